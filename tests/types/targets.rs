//! Every target type, from `tests/fixtures/src/typeuse/Targets.java`.

use std::collections::BTreeSet;

use classnom::format::TargetType::{self, *};
use classnom::resolve::Unplaced::{self, *};

use crate::support::shapes::{fixture, method, texts};

/// A place in a body with its text, and the annotations that stayed off it.
type Place = (TargetType, String, Vec<(String, Unplaced)>);

fn places(name: &str) -> Vec<Place> {
    let method = method(&fixture("Targets"), name);
    let places = method.code_types.iter().map(|place| {
        let entries = place.entries.iter().map(|&index| &method.code_type_annotations[index]);
        let unplaced = entries.filter_map(|it| Some((it.annotation.name.clone(), it.unplaced?))).collect();
        (place.target_type, [texts(&place.ty), texts(&place.variable)].concat().join(" "), unplaced)
    });
    let mut places: Vec<_> = places.collect();
    places.sort();
    places
}

fn placed(target: TargetType, text: &str) -> Place {
    (target, text.into(), vec![])
}

fn partly(target: TargetType, text: &str, name: &str, reason: Unplaced) -> Place {
    (target, text.into(), vec![(name.into(), reason)])
}

#[test]
fn the_fixture_has_all_22() {
    let found: BTreeSet<_> = fixture("Targets").all_type_annotations().map(|it| it.target_type).collect();
    assert_eq!(found.len(), 22);
}

#[test]
fn class_head_and_field() {
    let class = fixture("Targets");
    let first = "@A T extends java.lang.@B Number & java.lang.@C Comparable<@D T>";
    assert_eq!(texts(&class.type_parameters), [first, "U extends java.lang.@E Runnable"]);
    assert_eq!(texts(&class.extends), ["java.util.@F AbstractList<@G T>"]);
    assert_eq!(texts(&class.implements), ["java.lang.Cloneable", "java.io.@H Serializable"]);
    assert_eq!(class.fields[0].to_string(), "java.util.Map.@A Entry<T, @B U> field");
}

#[test]
fn method_head_and_constructor() {
    let class = fixture("Targets");
    assert_eq!(
        method(&class, "method").to_string(),
        "<@A X extends java.lang.@B Exception> java.lang.@C String method(@D Targets<@E T, U> this, int first, \
         java.lang.@F String @G ... rest) throws java.io.IOException, @H X"
    );
    assert_eq!(method(&class, "<init>").to_string(), "@A <X> Targets(X seed)");
}

#[test]
fn record_components() {
    let text = fixture("Targets$Data").to_string();
    let head = "record Targets$Data(java.util.@A List<java.lang.@B String> names, @C int @D ... sizes) {";
    assert_eq!(text.lines().next(), Some(head));
}

#[test]
fn variables_and_handlers() {
    assert_eq!(
        places("variables"),
        [
            placed(LocalVariable, "java.util.@A List<java.lang.@B String> names"),
            placed(ResourceVariable, "java.io.@C Reader reader"),
            placed(ExceptionParameter, "java.lang.@D IllegalStateException"),
            placed(ExceptionParameter, "java.lang.@E IllegalArgumentException"),
        ]
    );
}

#[test]
fn instanceof_and_new() {
    assert_eq!(places("test"), [placed(Instanceof, "java.lang.@A String @B []")]);
    assert_eq!(places("create"), [partly(New, "java.util.@A ArrayList", "B", ErasedType)]);
}

#[test]
fn an_array_creation_is_told_from_one_within_its_length() {
    assert_eq!(places("array"), [placed(New, "@A int @B [] @C []")]);
    assert_eq!(places("ambiguous"), [partly(New, "", "A", TypeNotRecorded)]);
}

#[test]
fn casts() {
    assert_eq!(
        places("cast"),
        [
            partly(Cast, "", "D", TypeNotRecorded),
            partly(Cast, "", "E", TypeNotRecorded),
            placed(Cast, "java.lang.@C Runnable"),
            partly(Cast, "java.util.@A List", "B", ErasedType),
        ]
    );
}

#[test]
fn references_and_explicit_type_arguments_have_an_instruction_but_no_type() {
    let expected = [
        (ConstructorReference, "A"),
        (MethodReference, "C"),
        (ConstructorInvocationTypeArgument, "E"),
        (MethodInvocationTypeArgument, "F"),
        (ConstructorReferenceTypeArgument, "B"),
        (MethodReferenceTypeArgument, "D"),
    ];
    assert_eq!(
        places("references"),
        expected.map(|(target, name)| partly(target, "", name, TypeNotRecorded))
    );
}
