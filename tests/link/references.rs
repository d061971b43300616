//! What each instruction and constant raises (JVMS 5.4.3 and 6.5), and what raises nothing.

use classnom::ClassFile;
use classnom::format::*;
use classnom::hierarchy::Hierarchy;
use classnom::link::Linker;

use crate::{findings, outcomes, sketch};

const LIBRARY: &str = "public class l/Base | public <init>()V | public up()V | public above:I
    public class l/A extends l/Base | public <init>()V | public m()V | public static s()V | private own()V \
        | public x:I | public static y:I | public final fixed:I | protected kin()V | public size()J \
        | public static boot()V
    public interface l/I | public abstract m()V | public static s()V
    public abstract class l/Abstract | public <init>()V | public abstract m()V
    class l/Closed";

fn of_step(step: &str) -> Vec<String> {
    outcomes(&format!("{LIBRARY}\n{}", sketch::OBJECT), &format!("class app/C | run()V = {step}"))
}

/// Each line is a step, and after `->` its error and target.
fn assert_steps(cases: &str) {
    for (step, expected) in cases.lines().map(|line| line.split_once(" -> ").unwrap()) {
        assert_eq!(of_step(step), [expected], "{step}");
    }
}

#[test]
fn instructions_raise_the_jvms_errors() {
    assert_steps(
        "new l/Gone -> NoClassDefFoundError l.Gone
        checkcast [[Ll/Gone; -> NoClassDefFoundError l.Gone
        multianewarray [[Ll/Gone; -> NoClassDefFoundError l.Gone
        invokestatic l/Gone.s()V -> NoClassDefFoundError l.Gone
        invokevirtual l/A.gone(I)V -> NoSuchMethodError l.A#gone(I)V
        invokeinterface l/I.clone()Ljava/lang/Object; -> NoSuchMethodError l.I#clone()Ljava/lang/Object;
        getfield l/A.x:J -> NoSuchFieldError l.A#x:J
        anewarray l/Closed -> IllegalAccessError l.Closed
        invokevirtual l/A.own()V -> IllegalAccessError l.A#own()V
        invokevirtual l/A.kin()V -> IllegalAccessError l.A#kin()V
        putfield l/A.fixed:I -> IllegalAccessError l.A#fixed:I
        new l/Abstract -> InstantiationError l.Abstract
        new l/I -> InstantiationError l.I
        getstatic l/A.x:I -> IncompatibleClassChangeError l.A#x:I
        putfield l/A.y:I -> IncompatibleClassChangeError l.A#y:I
        invokestatic l/A.m()V -> IncompatibleClassChangeError l.A#m()V
        invokevirtual l/A.s()V -> IncompatibleClassChangeError l.A#s()V
        invokevirtual l/I.m()V -> IncompatibleClassChangeError l.I
        invokestatic ~l/A.s()V -> IncompatibleClassChangeError l.A",
    );
}

#[test]
fn handles_call_sites_and_dynamic_constants_are_resolved() {
    assert_steps(
        "ldc invokestatic@l/A.gone()V -> NoSuchMethodError l.A#gone()V
        ldc getfield@l/A.gone:I -> NoSuchFieldError l.A#gone:I
        ldc invokevirtual@l/A.s()V -> IncompatibleClassChangeError l.A#s()V
        ldc getstatic@l/A.x:I -> IllegalAccessError l.A#x:I
        ldc new@l/Abstract.<init>()V -> InstantiationError l.Abstract
        ldc invokespecial@~l/I.m()V -> IncompatibleClassChangeError l.I#m()V
        ldc (Ll/Gone;)V -> NoClassDefFoundError l.Gone
        ldc ()[Ll/Closed; -> IllegalAccessError l.Closed
        invokedynamic run()V invokestatic@l/A.gone()V -> NoSuchMethodError l.A#gone()V
        invokedynamic run()Ll/Gone; invokestatic@l/A.boot()V -> NoClassDefFoundError l.Gone
        invokedynamic run()V invokestatic@l/A.boot()V ()V invokevirtual@l/A.gone()V -> NoSuchMethodError l.A#gone()V
        ldc dynamic k:Ll/Gone; invokestatic@l/A.boot()V -> NoClassDefFoundError l.Gone
        ldc dynamic k:I invokestatic@l/A.boot()V dynamic j:I invokestatic@l/A.boot()V l/Gone -> NoClassDefFoundError l.Gone",
    );
}

#[test]
fn what_the_jvm_never_resolves_or_always_finds_is_no_finding() {
    for step in [
        "unused l/Gone, unused invokestatic@l/A.gone()V, unused dynamic k:I invokestatic@l/Gone.boot()V",
        "invokevirtual l/A.up()V, getfield l/A.above:I, getfield l/A.fixed:I",
        "invokevirtual [I.clone()Ljava/lang/Object;, invokevirtual [Ll/A;.hashCode()I",
        "invokeinterface l/I.hashCode()I, invokestatic ~l/I.s()V",
        "anewarray l/Abstract, ldc [[I, invokevirtual l/Abstract.m()V",
    ] {
        assert_eq!(of_step(step), [""; 0], "{step}");
    }
    let only_named = "class C$In inside Gone signature LGone<LGone;>; host Gone permits Gone \
        | x:LGone; | static s(LGone;)V = invokestatic C$In.s(LGone;)V";
    assert_eq!(outcomes("", only_named), [""; 0]);
}

#[test]
fn signature_polymorphic_calls_need_only_their_types() {
    let library =
        "public class java/lang/invoke/VarHandle | public final native varargs set([Ljava/lang/Object;)V";
    let call = |types| {
        outcomes(
            library,
            &format!("class C | run()V = invokevirtual java/lang/invoke/VarHandle.set({types})V"),
        )
    };
    assert_eq!(call("[IIJ"), [""; 0]);
    assert_eq!(call("LGone;"), ["NoClassDefFoundError Gone"]);
}

#[test]
fn a_lambda_needs_an_interface_that_it_can_implement() {
    let site = "invokedynamic m()LI; invokestatic@java/lang/invoke/LambdaMetafactory.metafactory()V ()V invokestatic@C.run()V ()V";
    for (library, expected) in [
        ("interface I | public abstract m()V | public n()V | public abstract hashCode()I", None),
        ("interface J | public abstract n()V \n interface I implements J | public n()V", None),
        (
            "interface J | public abstract n()V \n interface I implements J",
            Some("AbstractMethodError J#n()V"),
        ),
        ("interface I | public abstract m(I)V", Some("AbstractMethodError I#m(I)V")),
        ("interface I permits A", Some("IncompatibleClassChangeError I")),
        ("class I", Some("BootstrapMethodError I")),
    ] {
        assert_eq!(outcomes(library, &format!("class C | static run()V = {site}")), expected.as_slice());
    }
}

#[test]
fn nestmates_use_private_members() {
    let client = "class In host Out | run()V = invokevirtual Out.own()V";
    assert_eq!(outcomes("class Out members In | private own()V", client), [""; 0]);
    assert_eq!(outcomes("class Out | private own()V", client), ["IllegalAccessError Out#own()V"]);
}

#[test]
fn a_final_field_is_set_only_by_its_initializer_from_java_9() {
    let class = |version| {
        format!(
            "class C version {version} | final x:I | <init>()V = putfield C.x:I | set()V = putfield C.x:I"
        )
    };
    assert_eq!(outcomes("", &class(52)), [""; 0]);
    let [finding] = &findings("", &class(53))[..] else { panic!() };
    assert_eq!((finding.throws, finding.member.as_deref()), (Some("IllegalAccessError"), Some("set()V")));
}

#[test]
fn a_finding_has_the_method_and_line_of_the_first_use() {
    let gone = "invokestatic l/A.gone()V";
    let client = format!("class app/C | a()V = new l/A, {gone}, {gone} | b(I)V = {gone}");
    let bytes = sketch::class(&client).1;
    let found = findings(LIBRARY, &client);
    let places: Vec<_> =
        found.iter().map(|it| (&*it.class, it.member.as_deref(), it.line, bytes[it.offset])).collect();
    assert_eq!(places, [("app.C", Some("a()V"), Some(2), 0xb8), ("app.C", Some("b(I)V"), Some(1), 0xb8)]);
}

#[test]
fn a_missing_member_names_its_nearest_candidate() {
    for (step, hint) in [
        ("invokevirtual l/A.size()I", "it now returns long"),
        ("getfield l/A.above:J", "its type is now int"),
        ("invokevirtual l/A.up(I)V", "l.Base.up()"),
        ("invokevirtual l/A.sizes()J", "l.A.size()"),
    ] {
        let message = &findings(LIBRARY, &format!("class C | run()V = {step}"))[0].message;
        assert!(message.ends_with(hint), "{message}");
    }
}

#[test]
fn without_a_jdk_its_classes_are_not_judged() {
    let client = "class C extends java/util/AbstractList | run()V = invokevirtual C.size()I, new java/util/Gone, new Gone";
    assert_eq!(outcomes("", client), ["NoClassDefFoundError Gone"]);
}

/// HotSpot's stack traces take the first of the rows that start together at their offset, and the last after it.
#[test]
fn the_line_is_that_of_a_stack_trace() {
    let mut class =
        ClassFile::new(Version::new(61, 0), ClassFlags::SUPER, "T", Some("java/lang/Object")).unwrap();
    let pool = &mut class.constant_pool;
    let loads = ["A", "B"].map(|name| [Opcode::Ldc as u8, pool.add_class(name).unwrap().0 as u8]);
    let code = [loads.as_flattened(), &[Opcode::Return as u8]].concat();
    let mut code = Code { max_stack: 2, code: code.into(), ..Code::default() };
    let lines = [20, 10, 30].map(|line_number| LineNumber { start_pc: 0, line_number });
    code.attributes.set(pool, &Attribute::LineNumberTable(lines.into())).unwrap();
    let mut method = MethodInfo::new(pool, MethodFlags::STATIC, "m", "()V").unwrap();
    method.attributes.set(pool, &Attribute::Code(code)).unwrap();
    class.methods.push(method);

    let findings = Linker::new(&Hierarchy::empty()).link(&class);
    assert_eq!(
        Vec::from_iter(findings.iter().map(|it| (&*it.target, it.line))),
        [("A", Some(20)), ("B", Some(30))]
    );
    let code = class.methods().next().unwrap().code().unwrap().unwrap();
    assert_eq!([0, 2].map(|offset| code.line_at(offset)), [Some(20), Some(30)]);
}

#[test]
fn a_handler_outside_the_code_gives_no_finding_outside_the_file() {
    let mut class =
        ClassFile::new(Version::new(61, 0), ClassFlags::SUPER, "T", Some("java/lang/Object")).unwrap();
    let pool = &mut class.constant_pool;
    let handler = ExceptionHandler {
        start_pc: 0,
        end_pc: 1,
        handler_pc: 9000,
        catch_type: pool.add_class("Gone").ok(),
    };
    let code = Code {
        code: vec![Opcode::Return as u8].into(),
        exception_table: [handler].into(),
        ..Code::default()
    };
    let mut method = MethodInfo::new(pool, MethodFlags::STATIC, "m", "()V").unwrap();
    method.attributes.set(pool, &Attribute::Code(code)).unwrap();
    class.methods.push(method);

    let bytes = class.to_bytes().unwrap();
    let findings = Linker::new(&Hierarchy::empty()).link(&ClassFile::parse(&bytes).unwrap());
    assert_eq!(
        Vec::from_iter(findings.iter().map(|it| (it.throws, it.offset < bytes.len()))),
        [(Some("VerifyError"), true)]
    );
}

#[test]
fn many_uses_of_a_long_missing_name_hide_no_later_finding() {
    let classes = sketch::classes("class User");
    let mut class = ClassFile::parse(&classes["User"]).unwrap();
    let pool = &mut class.constant_pool;
    let names = ["G".repeat(60_000), "Lost".into()];
    let [long, lost] = names.each_ref().map(|name| {
        let [high, low] = pool.add_class(name).unwrap().0.to_be_bytes();
        vec![Opcode::New as u8, high, low, Opcode::Pop as u8]
    });
    let code = [long.repeat(10_000), lost, vec![Opcode::Return as u8]].concat();
    let code = Code { max_stack: 1, code: code.into(), ..Code::default() };
    let mut method = MethodInfo::new(pool, MethodFlags::STATIC, "m", "()V").unwrap();
    method.attributes.set(pool, &Attribute::Code(code)).unwrap();
    class.methods.push(method);

    let bytes = class.to_bytes().unwrap();
    let findings = Linker::new(&Hierarchy::empty()).link(&ClassFile::parse(&bytes).unwrap());
    assert_eq!(Vec::from_iter(findings.into_iter().map(|it| it.target)), names);
}
