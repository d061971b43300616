//! Hierarchies that no compiler writes end in an answer or an error.

use classnom::hierarchy::{Error, Hierarchy, MAX_DEPTH};

use crate::{hierarchy, member, resolve};

const BYSTANDERS: &str = "class p/Other | protected static shared:I \n interface Face | public m()V \n";

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|it| line(it) + "\n").collect::<String>() + BYSTANDERS
}

/// The errors of the questions that have to pass every supertype of `C0`.
fn errors(hierarchy: &Hierarchy) -> Vec<Error> {
    let mut errors = vec![
        hierarchy.supertypes("C0").find_map(Result::err).unwrap(),
        hierarchy.is_subtype("C0", "Face").unwrap_err(),
        resolve(hierarchy, "C0.absent:I").unwrap_err(),
        resolve(hierarchy, "C0.absent()V").unwrap_err(),
        hierarchy.select_method("C0", &member(hierarchy, "Face.m()V")).unwrap_err(),
        hierarchy.inherited_methods("C0").unwrap_err(),
        hierarchy.inherited_fields("C0").unwrap_err(),
    ];
    if !hierarchy.header("C0").unwrap().is_interface() {
        errors.extend([
            hierarchy.superclasses("C0").find_map(Result::err).unwrap(),
            hierarchy.is_subtype("C0", "p/Other").unwrap_err(),
            hierarchy.common_superclass("C0", "p/Other").unwrap_err(),
            hierarchy.can_access_member("C0", "C0", &member(hierarchy, "p/Other.shared:I")).unwrap_err(),
        ]);
    }
    errors
}

#[test]
fn cycles_are_errors() {
    for (kind, clause) in [("class", "extends"), ("interface", "implements")] {
        for (length, entry) in [(1, 0), (2, 0), (3, 1), (100, 40), (500, 0)] {
            let next = |it| if it + 1 < length { it + 1 } else { entry };
            for error in
                errors(&hierarchy(&lines(length, |it| format!("{kind} C{it} {clause} C{}", next(it)))))
            {
                let Error::Circular(class) = &error else { panic!("{kind} {length}: {error}") };
                assert!(class[1..].parse::<usize>().unwrap() >= entry, "{class} is not in the cycle");
            }
        }
    }
}

#[test]
fn chains_and_cycles_10_000_deep_are_errors() {
    for (kind, clause) in [("class", "extends"), ("interface", "implements")] {
        let ring = hierarchy(&lines(10_000, |it| format!("{kind} C{it} {clause} C{}", (it + 1) % 10_000)));
        for hierarchy in [&ring, &ring.with_first(crate::sketch::classes(&format!("{kind} C9999")))] {
            for error in errors(hierarchy) {
                assert_eq!(error, Error::TooDeep(format!("C{}", MAX_DEPTH + 1)));
            }
        }
    }
}

#[test]
fn the_deepest_chain_is_followed() {
    let last = MAX_DEPTH - 1;
    let chain = lines(last, |it| format!("class C{it} extends C{} | public m()V | x:I", it + 1));
    let hierarchy = hierarchy(&format!("{chain}class C{last} | top()V"));
    assert_eq!(hierarchy.superclasses("C0").map(Result::unwrap).count(), MAX_DEPTH);
    assert_eq!(member(&hierarchy, "C0.top()V").class().name(), &*format!("C{last}"));
    assert_eq!(hierarchy.inherited_methods("C0").unwrap().len(), 2 + 4);
    assert_eq!(hierarchy.inherited_fields("C0").unwrap().len(), 1);
}

#[test]
fn diamonds_are_walked_once() {
    // There are 6^40 ways from the bottom to the top.
    let level = |level: usize| (0..6).map(|it| format!(" I{}", level * 6 + it)).collect::<String>();
    let line = |it| {
        let above = if it < 234 { level(it / 6 + 1) } else { String::new() };
        format!("interface I{it} implements{above} | public m()V | public static final x:I")
    };
    let hierarchy = hierarchy(&format!("{}class C implements I0", lines(240, line)));
    assert_eq!(hierarchy.supertypes("C").count(), 240 - 5 + 1);
    assert_eq!(hierarchy.is_subtype("C", "Face"), Ok(false));
    assert_eq!(resolve(&hierarchy, "C.absent:I"), Ok(None));
    assert_eq!(member(&hierarchy, "C.m()V").to_string(), "I0.m()V");
    assert_eq!(hierarchy.inherited_methods("C").unwrap().len(), 1 + 4);
    assert_eq!(hierarchy.inherited_fields("C").unwrap().len(), 1);
}

#[test]
fn types_that_grow_at_each_step_are_errors() {
    let chain = |count, argument| {
        let line = |it| {
            let next = it + 1;
            format!("class C{it} extends C{next} signature <T:LX;>LC{next}<{argument}>;")
        };
        let top = "signature <T:LX;>Ljava/lang/Object; | x:LX; TT;";
        hierarchy(&format!("{}class C{count} {top}", lines(count, line)))
    };
    assert_eq!(
        chain(2, "LP<TT;TT;>;").inherited_fields("C0").unwrap()[0].signature.to_java(),
        "P<P<T, T>, P<T, T>>"
    );
    for (count, argument) in [(64, "LP<TT;TT;>;"), (1000, "LP<TT;>;"), (1000, "[[[[[[[[TT;")] {
        assert!(matches!(chain(count, argument).inherited_fields("C0"), Err(Error::TooLarge(_))));
    }
}

#[test]
fn classes_inside_each_other_end() {
    let hierarchy = hierarchy("class A inside B | x:I \n class B inside A \n class C extends A");
    assert_eq!(hierarchy.inherited_fields("C").unwrap().len(), 1);
}
