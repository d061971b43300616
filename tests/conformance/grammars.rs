//! The cases of JVMS 4.3 and 4.7.9.1.

use std::collections::BTreeSet;

use crate::cases::{rows, subjects};
use crate::tree::Goal;

const DESCRIPTORS: &str = "4.3-descriptors.txt";
const SIGNATURES: &str = "4.7.9.1-signatures.txt";

/// Each goal and text, with what is expected of it.
pub fn cases() -> Vec<(Goal, String, String)> {
    let case = |[_, goal, text, expected]: [String; 4]| {
        let goal = Goal::ALL.into_iter().find(|it| format!("{it:?}") == goal).unwrap();
        (goal, serde_json::from_str(&text).unwrap(), expected)
    };
    [DESCRIPTORS, SIGNATURES].into_iter().flat_map(rows).map(case).collect()
}

/// The tree or the error, as the data files write them. A tree must print back as `text`.
pub fn outcome(goal: Goal, text: &str) -> String {
    match goal.parse(text) {
        Ok(parsed) => {
            assert_eq!(parsed.printed, text);
            parsed.tree
        }
        Err(error) => format!("error {}", error.position),
    }
}

#[test]
fn each_text_gives_its_tree_or_its_error() {
    for (goal, text, expected) in cases() {
        assert_eq!(outcome(goal, &text), expected, "{goal:?} {text:?}");
    }
}

fn assert_covers(file: &str, productions: &str) {
    let productions = BTreeSet::from_iter(productions.split_whitespace());
    assert_eq!(subjects(&rows::<4>(file)), [productions.clone(), productions]);
}

#[test]
fn each_production_of_descriptors_is_accepted_and_rejected() {
    assert_covers(
        DESCRIPTORS,
        "FieldDescriptor FieldType BaseType ClassType ClassName ArrayType ComponentType
         MethodDescriptor ParameterDescriptor ReturnDescriptor VoidDescriptor",
    );
}

#[test]
fn each_production_of_signatures_is_accepted_and_rejected() {
    assert_covers(
        SIGNATURES,
        "JavaTypeSignature BaseType ReferenceTypeSignature ClassTypeSignature PackageSpecifier
         SimpleClassTypeSignature TypeArguments TypeArgument WildcardIndicator ClassTypeSignatureSuffix
         TypeVariableSignature ArrayTypeSignature Identifier ClassSignature TypeParameters TypeParameter
         ClassBound InterfaceBound SuperclassSignature SuperinterfaceSignature MethodSignature Result
         VoidDescriptor ThrowsSignature FieldSignature",
    );
}
