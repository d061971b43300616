//! Classes that cannot be loaded (JVMS 5.3.5), do not verify, or lack a method.

use classnom::validate::Severity;

use crate::{findings, outcomes};

#[test]
fn supertypes_are_checked() {
    for (library, client, expected) in [
        ("", "extends l/A", "NoClassDefFoundError l.A"),
        ("public class l/A implements l/Gone", "extends l/A", "NoClassDefFoundError l.Gone"),
        ("public class l/A extends C", "extends l/A", "ClassCircularityError C"),
        ("class l/A", "extends l/A", "IllegalAccessError l.A"),
        ("interface l/A", "implements l/A", "IllegalAccessError l.A"),
        ("public interface l/A", "extends l/A", "IncompatibleClassChangeError l.A"),
        ("public class l/A", "implements l/A", "IncompatibleClassChangeError l.A"),
        ("public final class l/A", "extends l/A", "IncompatibleClassChangeError l.A"),
        ("public interface l/A permits l/B", "implements l/A", "IncompatibleClassChangeError l.A"),
        (
            "public class l/A | public final m()V",
            "extends l/A | public m()V",
            "IncompatibleClassChangeError l.A#m()V",
        ),
    ] {
        assert_eq!(outcomes(library, &format!("public class C {client}")), [expected], "{library}");
    }
    for library in [
        "public class l/A permits C",
        "public class l/A permits l/B version 60",
        "public class l/A | final m()V",
    ] {
        assert_eq!(outcomes(library, "public class C extends l/A | public m()V"), [""; 0], "{library}");
    }
}

#[test]
fn a_missing_supertype_is_one_finding() {
    let uses = "| a()V = invokevirtual C.m()V, getfield C.x:I | b()V = invokestatic C.s()V, new C";
    let class = format!("class C extends Gone implements Lost {uses}");
    assert_eq!(findings("", &class).len(), 1);
    assert_eq!(
        outcomes("class C extends Gone", &format!("class User {uses}")),
        ["NoClassDefFoundError Gone"]
    );
}

#[test]
fn a_changed_hierarchy_breaks_verification() {
    let client = "class C | static widen()LBase; = make A";
    assert_eq!(outcomes("class Base \n class A extends Base | <init>()V", client), [""; 0]);
    assert_eq!(outcomes("class Base \n class A | <init>()V", client), ["VerifyError C"]);
    assert_eq!(outcomes("class A | <init>()V", client), ["NoClassDefFoundError Base"]);
}

#[test]
fn an_abstract_method_is_an_error_for_super_and_a_warning_for_a_class() {
    let library = "abstract class A | public abstract m()V \n interface I | public abstract n()V";
    let summary =
        |client| findings(library, client).iter().map(|it| (it.severity, it.throws)).collect::<Vec<_>>();
    let error = Some("AbstractMethodError");
    assert_eq!(summary("class C extends A | public m()V = invokespecial A.m()V"), [(Severity::Error, error)]);
    assert_eq!(summary("class C extends A implements I"), [(Severity::Warning, error); 2]);
    assert_eq!(summary("abstract class C extends A implements I"), []);
    assert_eq!(summary("abstract class C extends A | public bridge b()V = invokespecial A.m()V"), []);
}

#[test]
fn defaults_clash_unless_one_is_more_specific_or_overridden() {
    let library =
        "interface I | public m()V \n interface J | public m()V \n interface K implements I | public m()V";
    assert_eq!(outcomes(library, "class C implements I J"), ["IncompatibleClassChangeError I#m()V"]);
    assert_eq!(outcomes(library, "class C implements I K \n class D implements I J | public m()V"), [""; 0]);
}

#[test]
fn deep_chains_and_long_cycles_end() {
    let chain: String = (0..10_000).map(|it| format!("class C{it} extends C{}\n", it + 1)).collect();
    let client = "class User extends C0";
    assert_eq!(outcomes(&format!("{chain}class C10000 extends C0"), client), ["ClassCircularityError C0"]);
    let [finding] = &findings(&format!("{chain}class C10000"), client)[..] else { panic!() };
    assert_eq!((finding.severity, finding.rule.to_string().as_str()), (Severity::Warning, "not-verified"));
}
