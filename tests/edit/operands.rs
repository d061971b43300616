//! Operands that were read from a pool, and are then changed or moved.

use classnom::ClassFile;
use classnom::edit::{Body, Dynamic, Member, Op, Value};
use classnom::format::Opcode::*;
use classnom::format::ReferenceKind;
use classnom::hierarchy::Hierarchy;

use crate::shapes::*;

fn bytes_of(ops: &[Op]) -> Vec<u8> {
    let body = ops.iter().cloned().chain([Op::Plain(Return)]).collect();
    with_method(52, "()V", &body).unwrap().to_bytes().unwrap()
}

#[test]
fn a_changed_part_of_an_operand_is_written() {
    let call = |class, descriptor| Op::member(Invokestatic, class, "run", descriptor);
    let bytes = bytes_of(&[call("A", "()V"), call("A", "()V"), call("A", "()V"), Op::push("p/Q")]);
    let (mut class, mut expected) = (ClassFile::parse(&bytes).unwrap(), Body::default());
    let edit = class.edit_code(&Hierarchy::empty(), |_, body| {
        let [Op::Member(_, a), Op::Member(_, b), Op::Member(_, c), Op::Push(value), _] = &mut body.ops[..]
        else {
            panic!("{body:?}")
        };
        (a.class, b.descriptor, c.is_interface) = ("B".into(), "()I".into(), true);
        let Value::String(text) = value.clone() else { panic!("{value}") };
        *value = Value::Class(text);
        expected = body.clone();
    });
    edit.unwrap();
    assert_eq!(bodies(&class), [expected]);
}

#[test]
fn a_changed_part_of_a_call_site_is_written() {
    let changes: [fn(&mut Dynamic); 4] = [
        |site| site.name = "other".into(),
        |site| site.descriptor = "()I".into(),
        |site| site.bootstrap.class = "Other".into(),
        |site| site.arguments[0] = 2.into(),
    ];
    let bytes = bytes_of(&[Op::InvokeDynamic(Box::new(Dynamic {
        name: "site".into(),
        descriptor: "()V".into(),
        bootstrap_kind: ReferenceKind::INVOKE_STATIC,
        bootstrap: Member::new("Boot", "strap", "([Ljava/lang/Object;)Ljava/lang/Object;"),
        arguments: vec![1.into()],
    }))]);
    for change in changes {
        let (mut class, mut expected) = (ClassFile::parse(&bytes).unwrap(), Body::default());
        let edit = class.edit_code(&Hierarchy::empty(), |_, body| {
            let Op::InvokeDynamic(site) = &mut body.ops[0] else { panic!("{body:?}") };
            change(site);
            expected = body.clone();
        });
        edit.unwrap();
        assert_eq!(bodies(&class), [expected]);
    }
}

#[test]
fn ops_move_to_a_class_that_has_other_constants_at_their_indices() {
    let shape = |name: &str| {
        bytes_of(&[Op::push(name), Op::Class(Checkcast, name.into()), Op::member(Getstatic, name, name, "I")])
    };
    let (a, b) = (shape("a"), shape("b"));
    let (moved, mut class) = (bodies(&ClassFile::parse(&a).unwrap()), ClassFile::parse(&b).unwrap());
    class.edit_code(&Hierarchy::empty(), |_, body| *body = moved[0].clone()).unwrap();
    assert_eq!(bodies(&class), moved);
}

#[test]
fn a_long_string_can_be_pushed_any_number_of_times() {
    let text = "x".repeat(60_000);
    let bytes = bytes_of(&[Op::push(&text)]);
    let mut class = ClassFile::parse(&bytes).unwrap();
    let repeat = |_: &_, body: &mut Body| body.prepend(vec![body.ops[0].clone(); 5000]);
    class.edit_code(&Hierarchy::empty(), repeat).unwrap();
    rewrite(&mut class, &Hierarchy::empty()).unwrap();
    assert_eq!(first_code(&class).max_stack(), 5001);
}

#[test]
fn invokeinterface_counts_the_slots_of_its_arguments() {
    let null = Op::Plain(AconstNull);
    let mut ops = vec![null.clone(), Op::push(0i64), null.clone(), null.clone(), null, Op::push(0f64)];
    ops.push(Op::member(Invokeinterface, "I", "m", "(J[[DLJ)D;[LL;D)J"));
    let bytes = bytes_of(&ops);
    let class = ClassFile::parse(&bytes).unwrap();
    assert!(first_code(&class).bytes().ends_with(&[8, 0, Return as u8]));

    let malformed = Body::from_iter([Op::member(Invokeinterface, "I", "m", "(Lx"), Op::Plain(Return)]);
    assert_eq!(with_method(52, "()V", &malformed).unwrap_err().op_index(), Some(0));
}
