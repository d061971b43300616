//! JVMS tables 4.7.20.2-B to F: from source to each row's path, and back to the source's text.

use std::collections::BTreeMap;

use classnom::ClassFile;
use classnom::format::PathStep;

use crate::support::fixtures;
use crate::support::shapes::fixture;

fn check(field: &str, text: &str, rows: &[(&str, &[(u8, u8)])]) {
    let class = fixture("Paths");
    let field = class.fields.iter().find(|it| it.name == field).unwrap();
    let pairs = |path: &[PathStep]| {
        path.iter().map(|it| (it.type_path_kind, it.type_argument_index)).collect::<Vec<_>>()
    };
    let expected: BTreeMap<_, _> = rows.iter().map(|&(name, path)| (name, path.to_vec())).collect();

    let written = field.type_annotations.iter().map(|it| (&*it.annotation.name, pairs(&it.path)));
    assert_eq!(written.collect::<BTreeMap<_, _>>(), expected);
    assert_eq!(field.ty.to_string(), text);

    // Taken apart, the type gives the same rows, and they put it together again.
    let parts = field.ty.annotation_paths();
    assert_eq!(parts.iter().map(|(path, it)| (&*it.name, pairs(path))).collect::<BTreeMap<_, _>>(), expected);
    let signature = field.ty.to_signature().unwrap();
    assert_eq!(&signature.to_string(), field.signature.as_ref().unwrap_or(&field.descriptor));
    let mut rebuilt = ClassFile::parse(&fixtures::load("Paths")).unwrap().resolve_type(&signature);
    parts.into_iter().for_each(|(path, annotation)| rebuilt.annotate(&path, annotation.clone()).unwrap());
    assert_eq!(rebuilt, field.ty);
}

#[test]
fn table_b_type_arguments_and_wildcards() {
    let text = "java.util.@A Map<@B ? extends java.lang.@C String, java.util.@D List<java.lang.@E Object>>";
    check(
        "tableB",
        text,
        &[("A", &[]), ("B", &[(3, 0)]), ("C", &[(3, 0), (2, 0)]), ("D", &[(3, 1)]), ("E", &[(3, 1), (3, 0)])],
    );
}

#[test]
fn table_c_arrays() {
    let rows = [("F", &[][..]), ("G", &[(0, 0)]), ("H", &[(0, 0); 2]), ("I", &[(0, 0); 3])];
    check("tableC", "java.lang.@I String @F [] @G [] @H []", &rows);
}

#[test]
fn table_d_arrays_within_type_arguments() {
    let path = [(3, 0), (3, 0), (0, 0), (0, 0), (0, 0)];
    let rows: Vec<_> = ["A", "B", "C", "D", "E", "F"]
        .into_iter()
        .enumerate()
        .map(|(at, name)| (name, &path[..at]))
        .collect();
    check(
        "tableD",
        "java.util.@A List<java.lang.@B Comparable<java.lang.@F Object @C [] @D [] @E []>>",
        &rows,
    );
}

#[test]
fn table_e_nested_types() {
    check("tableE", "@C Outer.@B Middle.@A Inner", &[("A", &[(1, 0); 2]), ("B", &[(1, 0)]), ("C", &[])]);
}

#[test]
fn table_f_nested_types_with_arguments() {
    check(
        "tableF",
        "Generic.Middle<@D Foo.@C Bar>.Inner<java.lang.@B String @A []>",
        &[
            ("A", &[(1, 0), (1, 0), (3, 0)]),
            ("B", &[(1, 0), (1, 0), (3, 0), (0, 0)]),
            ("C", &[(1, 0), (3, 0), (1, 0)]),
            ("D", &[(1, 0), (3, 0)]),
        ],
    );
}
