//! Queries over the fixtures. The expected values are in `tests/fixtures/src`.

use classnom::classpath::ClassPath;
use classnom::find::{AnnotationUse, Place, Problem, Query};
use classnom::format::*;

use crate::support::fixtures;
use crate::support::shapes::{Shape, texts};

fn classes(query: Query) -> Vec<String> {
    let (matches, problems) = query.run(&ClassPath::new().path(fixtures::folder()));
    assert!(problems.is_empty(), "{problems:?}");
    matches.into_iter().map(|it| it.class).collect()
}

fn uses(annotation: &str, class: &str) -> Vec<AnnotationUse> {
    let (matches, _) = Query::new().annotation(annotation).run(&ClassPath::new().path(fixtures::path(class)));
    matches.into_iter().flat_map(|it| it.uses).collect()
}

fn places(uses: &[AnnotationUse]) -> Vec<(Place, &str, Option<usize>)> {
    uses.iter().map(|it| (it.place, it.member.as_ref().map_or("", |it| &*it.name), it.parameter)).collect()
}

#[test]
fn an_invisible_annotation_on_each_kind_of_declaration() {
    let found = uses("Hidden", "sample/Annotated");
    let expected = [
        (Place::Class, "", None),
        (Place::Field, "field", None),
        (Place::Method, "method", None),
        (Place::Parameter, "method", Some(2)),
    ];
    assert_eq!(places(&found), expected);
    assert_eq!(texts(found.iter().flat_map(|it| it.annotation.value("value"))), ["1", "2", "3", "4"]);
    assert_eq!(places(&uses("Hidden", "sample/Pair"))[0], (Place::RecordComponent, "second", None));
}

#[test]
fn a_parameters_index_counts_the_hidden_ones() {
    assert_eq!(places(&uses("Marker", "sample/Outer$Inner")), [(Place::Parameter, "<init>", Some(1))]);
    assert_eq!(places(&uses("B", "Params$Member")), [(Place::Type, "<init>", Some(1))]);
}

#[test]
fn repeated_annotations_are_found_in_their_container() {
    let found = uses("Tag", "sample/Annotated");
    assert_eq!(
        texts(found.iter().map(|it| &it.annotation)),
        ["@sample.Tag(\"first\")", "@sample.Tag(\"second\")"]
    );
    assert_eq!(found[0].container.as_deref(), Some("sample.Tag$List"));
}

#[test]
fn a_type_annotation_comes_with_its_whole_type_also_in_code() {
    let types = texts(uses("G", "Targets").iter().flat_map(|it| &it.type_text));
    assert_eq!(types, ["java.util.@F AbstractList<@G T>", "java.lang.@F String @G []"]);
    assert!(uses("C", "Targets").iter().any(|it| it.type_text.as_deref() == Some("java.io.@C Reader")));
}

#[test]
fn a_name_is_simple_or_wholly_qualified() {
    for name in ["Invisible", "@Typed.Invisible", "sample.Typed.Invisible", "sample.Typed$Invisible"] {
        assert_eq!(classes(Query::new().annotation(name)), ["sample.Pair"], "{name}");
    }
    for name in ["visible", "other.Typed.Invisible", "sample.Invisible"] {
        assert_eq!(classes(Query::new().annotation(name)), [""; 0], "{name}");
    }
}

#[test]
fn subtypes_are_transitive_and_filters_combine() {
    let operators = ["sample.Operator$1", "sample.Operator$2", "sample.Operator"];
    assert_eq!(classes(Query::new().subtype_of("Enum")), [&["Params$Kind"][..], &operators].concat());
    assert_eq!(
        classes(Query::new().subtype_of("sample.Shape").records()),
        ["sample.Shape$Circle", "sample.Shape$Empty"]
    );
    assert_eq!(
        classes(Query::new().records().annotation("Marker").subtype_of("Comparable")),
        ["sample.Pair"]
    );
}

#[test]
fn a_cyclic_hierarchy_ends_and_a_broken_class_stops_nothing() {
    let class = |name, parent| {
        let mut shape = Shape::new(61);
        (shape.0.this_class, shape.0.super_class) =
            (shape.pool().add_class(name).unwrap(), shape.pool().add_class(parent).ok());
        shape.bytes()
    };
    let path = ClassPath::new()
        .bytes("a", class("A", "B"))
        .bytes("cut", &class("C", "A")[..20])
        .bytes("b", class("B", "A"));
    let (matches, problems) = Query::new().subtype_of("A").run(&path);
    assert_eq!(texts(matches.iter().map(|it| &it.class)), ["A", "B"]);
    assert!(matches!(&problems[..], [Problem::Class(source, _)] if source == "cut"), "{problems:?}");
}

#[test]
fn uses_survive_the_wait_for_the_hierarchy_and_an_unknown_supertype_is_named() {
    let path = ClassPath::new().path(fixtures::path("sample/Pair"));
    let (matches, _) = Query::new().annotation("Marker").subtype_of("Record").run(&path);
    assert_eq!(matches[0].uses, uses("Marker", "sample/Pair"));
    let (matches, problems) = Query::new().subtype_of("Collection").run(&path);
    assert!(matches.is_empty() && matches!(problems[..], [Problem::UnknownSupertype(_)]));
}

fn uses_in(shape: &Shape, annotation: &str) -> Vec<AnnotationUse> {
    let (matches, _) = Query::new().annotation(annotation).run(&ClassPath::new().bytes("T", shape.bytes()));
    matches.into_iter().flat_map(|it| it.uses).collect()
}

#[test]
fn an_annotation_is_found_at_any_depth_within_another() {
    let mut shape = Shape::new(61);
    let mut holding = |name, element, value| {
        let pair = ElementValuePair { element_name_index: shape.pool().add_utf8(element).unwrap(), value };
        Annotation { element_value_pairs: [pair].into(), ..shape.marker(name) }
    };
    let index = holding("Index", "columns", ElementValue::Array(Table::new()));
    let join = holding("Join", "index", ElementValue::Annotation(index));
    let table = holding("Table", "joins", ElementValue::Array([ElementValue::Annotation(join)].into()));
    shape.add(Attribute::RuntimeVisibleAnnotations([table].into()));
    let containers = |name| Vec::from_iter(uses_in(&shape, name).into_iter().map(|it| it.container));
    assert_eq!(containers("Index"), [Some("Join".into())]);
    assert_eq!(containers("Join"), [Some("Table".into())]);
}

#[test]
fn a_use_carries_the_doubt_about_its_parameter() {
    for (rows, is_uncertain) in [(1, true), (2, false)] {
        let mut shape = Shape::new(52);
        let parameters = vec![Table::from([shape.marker("A")]); rows].into();
        let table = Attribute::RuntimeVisibleParameterAnnotations(ParameterAnnotations { parameters });
        shape.method(MethodFlags::PUBLIC, "<init>", "(LP;I)V", vec![table]);
        assert_eq!(uses_in(&shape, "A")[0].parameters_uncertain, is_uncertain);
    }
}

#[test]
fn a_local_supertype_goes_by_its_source_name() {
    let mut shape = Shape::new(61);
    shape.0.super_class = shape.pool().add_class("p/Main$1Point").ok();
    let (matches, _) = Query::new().subtype_of("Point").run(&ClassPath::new().bytes("T", shape.bytes()));
    assert_eq!(matches.len(), 1);
}

#[test]
fn subtypes_are_those_that_a_plain_closure_gives() {
    let mut random = fastrand::Rng::with_seed(1);
    let name = |number: usize| format!("p/{}{number}", ["C", "É", "😀"][number % 3]);
    for _ in 0..40 {
        // With cycles, repeated interfaces, missing classes, and copies that differ.
        let mut numbers = |count| (0..count).map(|_| random.usize(..30)).collect::<Vec<_>>();
        let family: Vec<_> = (0..24).map(|it| numbers(2 + it % 3)).collect();
        let path = family.iter().enumerate().fold(ClassPath::new().jobs(1), |path, (position, numbers)| {
            let (own, parent) = (name(numbers[0]), name(numbers[1]));
            let mut class =
                ClassFile::new(Version::new(61, 0), ClassFlags::PUBLIC, &own, Some(&parent)).unwrap();
            for &interface in &numbers[2..] {
                let interface = class.constant_pool.add_class(&name(interface)).unwrap();
                class.interfaces.push(interface);
            }
            path.bytes(position.to_string(), class.to_bytes().unwrap())
        });
        let (root, mut below) = (family[0][1], [false; 30]);
        below[root] = true;
        for numbers in family.iter().cycle().take(family.len().pow(2)) {
            below[numbers[0]] |= numbers[1..].iter().any(|&it| below[it]);
        }
        let subtypes = family.iter().enumerate().filter(|(_, it)| it[1..].iter().any(|&it| below[it]));
        let expected: Vec<_> =
            subtypes.map(|(at, it)| (at.to_string(), name(it[0]).replace('/', "."))).collect();
        let (matches, _) = Query::new().subtype_of(&name(root)).run(&path);
        assert_eq!(matches.into_iter().map(|it| (it.source, it.class)).collect::<Vec<_>>(), expected);
    }
}
