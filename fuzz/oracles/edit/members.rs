//! A renamed member is renamed in each reference that resolves to it, and in no other.

use classnom::ClassFile;
use classnom::edit::{Body, Dynamic, ErrorKind, Member, Op, Renaming, Value};
use classnom::format::Opcode::*;
use classnom::format::{FieldFlags, FieldInfo, MethodFlags, ReferenceKind};
use fastrand::Rng;

use super::bodies;
use super::family::{self, BASE, CLASSES, OWN, TASK, is_subtype};

/// A class whose code names members through the classes that `rng` picks. `suffix` ends each name that is renamed.
fn class(suffix: &str, mut rng: Rng) -> ClassFile<'static> {
    let name = |old: &str, is_renamed: bool| format!("{old}{}", if is_renamed { suffix } else { "" });
    let site = |name: String, descriptor: &str, factory: &'static str, arguments| {
        let (bootstrap_kind, bootstrap) = (ReferenceKind::INVOKE_STATIC, Member::new(factory, "make", "()V"));
        let (name, descriptor) = (name.into(), descriptor.to_owned().into());
        vec![
            Op::InvokeDynamic(Dynamic { name, descriptor, bootstrap_kind, bootstrap, arguments }.into()),
            Op::Plain(Pop),
        ]
    };
    let mut body = Body::from_iter([Op::Plain(Return)]);
    for _ in 0..rng.u8(1..6) {
        let (class, _) = rng.choice(CLASSES).unwrap();
        let (inherits, null) = (is_subtype(class, BASE), Op::Plain(AconstNull));
        let ops = match rng.u8(..6) {
            // The cousin has a field of its own.
            0 => vec![
                null,
                Op::member(Getfield, class, name("count", inherits && class != "p/Cousin"), "I"),
                Op::Plain(Pop),
            ],
            1 => vec![null, Op::member(Invokevirtual, class, name("run", inherits), "()V")],
            2 => vec![null, Op::push(0), Op::member(Invokevirtual, class, "run", "(I)V")],
            3 => vec![
                null,
                Op::Member(Invokeinterface, Member::new(TASK, name("run", true), "()V").of_interface()),
            ],
            4 => {
                let arguments = vec![Value::MethodType("()V".into())];
                site(
                    name("run", true),
                    &format!("()L{TASK};"),
                    "java/lang/invoke/LambdaMetafactory",
                    arguments,
                )
            }
            _ => {
                let arguments =
                    vec![Value::Class(OWN.into()), format!("other;{}", name("part", true)).into()];
                site("toString".into(), "()Ljava/lang/String;", "java/lang/runtime/ObjectMethods", arguments)
            }
        };
        body.insert_before(Op::is_return, || ops.clone());
    }
    let mut class = family::class(OWN, BASE, 61);
    for field in ["other", &name("part", true)] {
        class.fields.push(FieldInfo::new(&mut class.constant_pool, FieldFlags::PRIVATE, field, "I").unwrap());
    }
    class.add_method(MethodFlags::STATIC, "m", "()V", &body, &family::hierarchy(0)).unwrap();
    class
}

pub fn check(rng: &mut Rng) {
    let (mut class, expected) = (class("", rng.clone()), class("2", rng.clone()));
    let known = if rng.bool() { u16::MAX } else { rng.u16(..) };
    let hierarchy = family::hierarchy(known);
    let renaming = Renaming::new().field(BASE, "count", "count2").method(TASK, "run", "()V", "run2");
    check_refusals(&class);
    match class.rename(&renaming.field(OWN, "part", "part2"), &hierarchy) {
        Ok(()) => {
            assert_eq!(class.declaration().to_string(), expected.declaration().to_string());
            assert_eq!(bodies(&class, &hierarchy).unwrap(), bodies(&expected, &hierarchy).unwrap());
        }
        Err(error) => {
            assert!(known != u16::MAX && matches!(error.kind(), ErrorKind::Hierarchy(_)), "{error}")
        }
    }
}

/// What would give a class that the JVM refuses is an error, and changes nothing.
fn check_refusals(original: &ClassFile<'_>) {
    let (mut class, none, body) =
        (original.clone(), family::hierarchy(0), Body::from_iter([Op::Plain(Return)]));
    let errors = [
        class.rename(&Renaming::new().field(OWN, "part", "other"), &none),
        class.add_method(MethodFlags::STATIC, "m", "()V", &body, &none),
        class.rename(&Renaming::new().class(OWN, "a;"), &none),
        class.add_method(MethodFlags::STATIC, "<m>", "()V", &body, &none),
        class.edit_method("m", "(I)V", &none, |_, _| {}),
    ];
    use ErrorKind::*;
    let errors = errors.map(Result::unwrap_err);
    let kinds = errors.each_ref().map(|it| it.kind());
    assert!(
        matches!(
            kinds,
            [DuplicateMember(_), DuplicateMember(_), InvalidName(_), InvalidName(_), NoSuchMethod]
        ),
        "{kinds:?}"
    );
    assert!(class == *original);
}
