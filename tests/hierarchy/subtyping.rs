//! Supertypes, subtype tests and common superclasses.

use std::sync::Arc;

use classnom::hierarchy::{Error, Header, Hierarchy};

use crate::{hierarchy, missing, sketch};

const OBJECT: &str = "java/lang/Object";
const CLASSES: &str = "interface I
    interface J implements I
    interface K implements I
    class A implements J
    class B extends A implements K
    class C extends A
    class D
    class Orphan extends Gone implements K
    class Sibling extends Gone
    class Partial extends A implements Lost K";

fn names(steps: impl Iterator<Item = Result<Arc<Header>, Error>>) -> String {
    let name = |step: Result<Arc<Header>, Error>| {
        step.map_or_else(|error| format!("?{}", error.class()), |class| class.name().to_string())
    };
    steps.map(name).collect::<Vec<_>>().join(" ")
}

#[test]
fn walks_give_each_supertype_once_and_name_the_missing() {
    let hierarchy = hierarchy(CLASSES);
    assert_eq!(names(hierarchy.superclasses("B")), "A java/lang/Object");
    assert_eq!(names(hierarchy.superclasses("Orphan")), "?Gone");
    assert_eq!(names(hierarchy.superclasses("Gone")), "?Gone");
    assert_eq!(names(hierarchy.superclasses(OBJECT)), "");
    assert_eq!(names(hierarchy.supertypes("B")), "A java/lang/Object J I K");
    assert_eq!(names(hierarchy.supertypes("Orphan")), "?Gone K java/lang/Object I");
    assert_eq!(names(hierarchy.supertypes("Gone")), "?Gone");
}

#[test]
fn subtypes_are_those_of_checkcast() {
    let hierarchy = hierarchy(CLASSES);
    let yes = "B<B B<A B<I J<I J<java/lang/Object [LB;<[LI; [[LB;<[[LA; [I<[I [I<java/lang/Object \
        [I<java/lang/Cloneable [LB;<java/io/Serializable [[I<[Ljava/lang/Object; [[I<[Ljava/lang/Cloneable;";
    let no = "A<B C<K I<J I<A java/lang/Object<I [LA;<[LB; [I<[J [B<[Z [I<[Ljava/lang/Object; [LB;<I B<[LB; \
        [[LB;<[LB; [LB;<[[LB; [I<[LI;";
    for (pairs, expected) in [(yes, true), (no, false)] {
        for (sub, sup) in pairs.split_whitespace().map(|pair| pair.split_once('<').unwrap()) {
            assert_eq!(hierarchy.is_subtype(sub, sup), Ok(expected), "{sub} {sup}");
        }
    }
}

#[test]
fn a_subtype_test_fails_only_if_the_missing_class_could_change_it() {
    let hierarchy = hierarchy(CLASSES);
    for (sub, sup, expected) in [
        ("Orphan", "I", Ok(true)),
        ("Orphan", "Gone", Ok(true)),
        ("Orphan", "J", missing("Gone")),
        ("Orphan", "A", missing("Gone")),
        ("Partial", "K", Ok(true)),
        ("Partial", "D", Ok(false)),
        ("Partial", "Unknown", missing("Lost")),
        ("B", "Unknown", Ok(false)),
        ("Gone", OBJECT, Ok(true)),
        ("Gone", "A", missing("Gone")),
        ("[LGone;", "[LA;", missing("Gone")),
    ] {
        assert_eq!(hierarchy.is_subtype(sub, sup), expected, "{sub} {sup}");
    }
}

#[test]
fn common_superclasses_are_never_guessed() {
    for hierarchy in [hierarchy(CLASSES), Hierarchy::new(sketch::classes(CLASSES))] {
        for (a, b, expected) in [
            ("B", "C", Ok("A")),
            ("B", "A", Ok("A")),
            ("J", "J", Ok("J")),
            ("B", "D", Ok(OBJECT)),
            ("J", "K", Ok(OBJECT)),
            ("Gone", "I", Ok(OBJECT)),
            ("Gone", OBJECT, Ok(OBJECT)),
            ("[I", "[I", Ok("[I")),
            ("[I", "A", Ok(OBJECT)),
            ("Partial", "B", Ok("A")),
            ("Orphan", "Sibling", Ok("Gone")),
            ("Orphan", "B", missing("Gone")),
            ("Gone", "D", missing("Gone")),
        ] {
            let expected = expected.map(String::from);
            assert_eq!(hierarchy.common_superclass(a, b), expected, "{a} {b}");
            assert_eq!(hierarchy.common_superclass(b, a), expected, "{b} {a}");
        }
    }
}
