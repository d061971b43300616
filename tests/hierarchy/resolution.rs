//! Resolution and selection, by the steps of JVMS 5.4.3 and 5.4.6.

use classnom::hierarchy::{Hierarchy, Selection};

use crate::support::shapes::texts;
use crate::{hierarchy, member, resolve, sketch};

/// Each case is a reference and the class that declares its member, `-` for none, or `?` and a missing class.
fn assert_resolves(hierarchy: &Hierarchy, cases: &str) {
    for (reference, expected) in cases.split(',').map(|case| case.trim().split_once(' ').unwrap()) {
        let found = match resolve(hierarchy, reference) {
            Ok(member) => member.map_or("-".into(), |member| member.class().name().to_string()),
            Err(error) => format!("?{}", error.class()),
        };
        assert_eq!(found, expected, "{reference}");
    }
}

fn select(hierarchy: &Hierarchy, receiver: &str, reference: &str) -> String {
    match hierarchy.select_method(receiver, &member(hierarchy, reference)) {
        Ok(Selection::Method(method)) => method.class().name().to_string(),
        Ok(Selection::Abstract) => "abstract".into(),
        Ok(Selection::Ambiguous(methods)) => texts(methods.iter().map(|it| it.class().name())).join(" or "),
        Err(error) => format!("?{}", error.class()),
    }
}

#[test]
fn fields_are_sought_in_interfaces_before_the_superclass() {
    let hierarchy = hierarchy(
        "interface I | public static final x:I
        interface J implements I
        class A | x:I | private y:I | z:I
        class B extends A implements J | z:J
        class Orphan extends Gone implements I
        class Partial extends A implements Lost",
    );
    assert_resolves(&hierarchy, "B.x:I I, B.y:I A, B.z:I A, B.z:J B, B.w:I -, [I.length:I -");
    assert_resolves(&hierarchy, "Orphan.x:I I, Orphan.y:I ?Gone, Partial.y:I ?Lost, Gone.x:I ?Gone");
}

#[test]
fn methods_are_sought_in_superclasses_before_interfaces() {
    let hierarchy = hierarchy(
        "interface I | public abstract m()V | public abstract n()V | public static s()V | private p()V
        interface J implements I | public n()V
        class A | private static m()V | public <init>(I)V
        class B extends A implements I J
        class Orphan extends Gone implements J
        class Partial extends A implements Lost",
    );
    assert_resolves(
        &hierarchy,
        "B.m()V A, B.n()V J, B.n()I -, B.s()V -, B.p()V -, I.s()V I, J.s()V -, J.m()V I",
    );
    assert_resolves(&hierarchy, "A.<init>(I)V A, B.<init>(I)V -, A.<init>()V -");
    assert_resolves(&hierarchy, "Orphan.n()V ?Gone, Partial.m()V A, Partial.n()V ?Lost");
}

#[test]
fn interfaces_have_the_public_methods_of_object_and_arrays_have_all() {
    let sketch = "interface I | public abstract m()V \n interface J implements I \n class A implements J";
    assert_resolves(
        &hierarchy(sketch),
        "J.hashCode()I java/lang/Object, J.clone()Ljava/lang/Object; -, \
         [I.clone()Ljava/lang/Object; java/lang/Object, [LI;.m()V -",
    );
    assert_resolves(
        &Hierarchy::new(sketch::classes(sketch)),
        "J.m()V I, A.m()V I, A.n()V -, A.x:I -, J.hashCode()I ?java/lang/Object, A.wait()V ?java/lang/Object",
    );
}

#[test]
fn only_the_methods_of_handles_are_signature_polymorphic() {
    let invoke = "public final native varargs invoke([Ljava/lang/Object;)Ljava/lang/Object;";
    let hierarchy = hierarchy(&format!(
        "class java/lang/invoke/MethodHandle | {invoke} | public varargs with([Ljava/lang/Object;)V
        class Imitation | {invoke}"
    ));
    assert_resolves(
        &hierarchy,
        "java/lang/invoke/MethodHandle.invoke(IJ)V java/lang/invoke/MethodHandle, \
         java/lang/invoke/MethodHandle.with(I)V -, Imitation.invoke(IJ)V -",
    );
}

#[test]
fn a_package_private_method_is_overridden_only_through_its_package() {
    let hierarchy = hierarchy(
        "class a/A | m()V
        class b/Stranger extends a/A | public m()V
        class a/Back extends b/Stranger | m()V
        class a/Opener extends a/A | protected m()V
        class b/Heir extends a/Opener | public m()V
        class a/Private extends a/A | private m()V
        class a/Static extends a/A | static m()V",
    );
    let receivers = ["b/Stranger", "a/Back", "b/Heir", "a/Private", "a/Static"];
    assert_eq!(
        receivers.map(|it| select(&hierarchy, it, "a/A.m()V")),
        ["a/A", "a/Back", "b/Heir", "a/A", "a/A"]
    );
    assert_eq!(select(&hierarchy, "a/Private", "a/Private.m()V"), "a/Private");
    assert_eq!(select(&hierarchy, "[I", "[I.hashCode()I"), "java/lang/Object");
}

#[test]
fn a_default_is_selected_if_it_is_the_only_most_specific_one() {
    let hierarchy = hierarchy(
        "interface I | public m()V
        interface J implements I | public m()V
        interface K | public m()V
        interface Again implements I | public abstract m()V
        class Specific implements I J
        class Clash implements J K
        class Undone implements I Again
        class Mixed implements Again K
        abstract class Abstract implements I | public abstract m()V
        class Partial implements I Lost",
    );
    let receivers = ["Specific", "Clash", "Undone", "Mixed", "Abstract", "Partial", "Gone"];
    let expected = ["J", "J or K", "abstract", "K", "abstract", "?Lost", "?Gone"];
    assert_eq!(receivers.map(|it| select(&hierarchy, it, "I.m()V")), expected);
}
