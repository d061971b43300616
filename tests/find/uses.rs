//! Who uses a class or a member. The expected lines are those of `tests/fixtures/compilers/src/Uses.java`.

use std::collections::HashMap;

use classnom::classpath::ClassPath;
use classnom::find::{Query, Use};
use classnom::hierarchy::Hierarchy;
use classnom::resolve::Usage;

const FOLDER: &str = "tests/fixtures/compilers/javac";

/// The uses in the class `Uses` itself.
fn uses(target: &str) -> Vec<Use> {
    let (matches, problems) = Query::new().uses(target).run(&ClassPath::new().path(FOLDER));
    assert!(problems.is_empty(), "{problems:?}");
    matches.into_iter().filter(|it| it.class == "Uses").flat_map(|it| it.references).collect()
}

fn lines(target: &str) -> Vec<u16> {
    uses(target).iter().filter_map(|it| it.line).collect()
}

#[test]
fn a_call_comes_with_its_method_and_line() {
    let [call] = &uses("java.lang.System#exit")[..] else { panic!() };
    assert_eq!((&*call.member.as_ref().unwrap().name, call.line), ("lambda$calls$0", Some(22)));
    assert_eq!(
        (&*call.target, &*call.target_member.as_ref().unwrap().descriptor),
        ("java.lang.System", "(I)V")
    );
}

#[test]
fn through_a_subclass_and_in_a_method_reference() {
    assert_eq!(lines("Base#stop"), [14, 15, 21]);
    assert_eq!(uses("Base#stop")[1].target, "Uses$Heir");
    assert_eq!(lines("Base#stop(I)"), [14, 21]);
    assert_eq!(lines("Thread#sleep"), [23]);
}

#[test]
fn what_overrides_or_hides_is_another_member() {
    assert_eq!(lines("Base#run"), [16]);
    assert_eq!(lines("Greeter#greet"), [18]);
    assert_eq!(lines("Base#count"), [20]);
    assert_eq!(lines("Greeter#run"), [0; 0]);
}

#[test]
fn a_class_is_used_once_in_each_place() {
    assert_eq!(lines("Uses.Base"), [14, 15, 16, 18, 20, 21]);
    let outside_code = uses("Uses.Base").into_iter().filter(|it| it.line.is_none());
    assert_eq!(
        Vec::from_iter(outside_code.map(|it| (it.member.unwrap().name, it.usage))),
        [("all".into(), Usage::Signature)]
    );
}

#[test]
fn consulted_classes_tell_supertypes_but_are_not_searched() {
    let file = |name: &str| format!("{FOLDER}/{name}.class");
    let files =
        ["Uses$Heir", "Uses$Base", "Uses$Greeter"].map(|name| (name, std::fs::read(file(name)).unwrap()));
    let consulted = Hierarchy::new(HashMap::from(files));
    let path = ClassPath::new().path(file("Uses")).path(file("Uses$Overrider"));
    let classes =
        |query: Query| Vec::from_iter(query.run_with(&path, &consulted).0.into_iter().map(|it| it.class));
    assert_eq!(classes(Query::new().subtype_of("Greeter")), ["Uses$Overrider"]);
    assert_eq!(classes(Query::new().uses("Greeter#greet")), ["Uses"]);
    assert_eq!(Query::new().uses("Greeter#greet").run(&path).0, []);
}

#[test]
fn the_tables_that_repeat_a_type_add_no_use() {
    let (matches, _) = Query::new().uses("Places.Box").run(&ClassPath::new().path(FOLDER));
    let places = |class: &str| {
        let uses = matches.iter().filter(|it| it.class == class).flat_map(|it| &it.references);
        Vec::from_iter(uses.map(|it| (it.member.as_ref().map(|it| &*it.name), it.usage, it.line)))
    };
    assert_eq!(
        places("Places"),
        [
            (Some("twice"), Usage::Descriptor, None),
            (Some("twice"), Usage::LocalVariable, Some(32)),
            (None, Usage::Signature, None)
        ]
    );
    // The field and its accessor. The component is the field over again.
    let outside_code = places("Places$Holder").into_iter().filter(|it| it.0 == Some("box") && it.2.is_none());
    assert_eq!(Vec::from_iter(outside_code.map(|it| it.1)), [Usage::Descriptor; 2]);
}

#[test]
fn an_annotation_may_be_named_with_its_sign() {
    let found = |name| Query::new().uses(name).run(&ClassPath::new().path(FOLDER)).0;
    assert!(!found("Prologue.T").is_empty() && found("@Prologue.T") == found("Prologue.T"));
}

#[cfg(feature = "cli")]
#[test]
fn the_command_explains_a_member_that_is_written_as_in_java() {
    let run = |target| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_classnom"));
        let output = command.args(["find", "--uses", target, FOLDER]).output().unwrap();
        (output.stdout.is_empty(), String::from_utf8(output.stderr).unwrap())
    };
    for target in ["System#exit(", "System#exit(I", "System#exit(I)", "System#exit(I)V", "Uses.Base"] {
        assert_eq!(run(target), (false, String::new()), "{target}");
    }
    for target in ["A#m([", "A#m(L", "A#m(Ljava/", "A#m(Ljava/la", "A#m()Ljava/", "A#m()["] {
        assert_eq!(run(target), (true, String::new()), "{target}");
    }
    for target in ["System.exit", "System.exit(I)", "System::exit"] {
        assert!(run(target).1.contains("System#exit"), "{target}");
    }
    assert!(run("System#exit(int)").1.contains("as in a descriptor"));
}
