//! Maxima, handlers, dead code and subroutines.

use classnom::ClassFile;
use classnom::edit::{Body, Handler, Label, Op, Variable};
use classnom::format::Opcode::*;
use classnom::format::{AttributeKind, MethodFlags};
use classnom::hierarchy::Hierarchy;

use crate::shapes::*;
use crate::support::fixtures;

fn stack_map(class: &ClassFile) -> Option<Vec<u8>> {
    Some(first_code(class).attributes().of_kind(AttributeKind::StackMapTable)?.bytes().to_vec())
}

#[test]
fn erased_frames_come_back_with_the_compilers_maxima() {
    for (name, bytes) in fixtures::all() {
        let old = ClassFile::parse(&bytes).unwrap();
        let mut new = old.clone();
        erase_frames_and_maxima(&mut new);
        new.compute_frames(&Hierarchy::empty()).unwrap();
        assert_valid(&new);
        for (old, new) in old.methods().zip(new.methods()) {
            let (Some(old), Some(new)) = (old.code().unwrap(), new.code().unwrap()) else { continue };
            assert_eq!((new.max_stack(), new.max_locals()), (old.max_stack(), old.max_locals()), "{name}");
        }
    }
}

#[test]
fn frames_take_their_shortest_forms() {
    let [first, appended, chopped, with_item, full] = labels();
    let branch = |label| [Op::Local(Iload, 0), Op::Jump(Ifeq, label)];
    let ops = [
        &branch(first)[..],
        &[Op::Label(first)],
        &branch(chopped),
        &[Op::push(0i64), Op::Local(Lstore, 1)],
        &branch(appended),
        &[Op::Label(appended), Op::Plain(Nop), Op::Label(chopped), Op::push(0f32)],
        &branch(with_item),
        &[Op::Label(with_item), Op::Plain(AconstNull)],
        &branch(full),
        &[Op::Label(full), Op::Plain(Return)],
    ];
    let class = with_method(52, "(I)V", &Body::from_iter(ops.concat())).unwrap();
    // JVMS 4.7.4: same; append long; chop 1; one float on the stack; full with [int] and [float, null].
    let frames: [&[u8]; 6] =
        [&[0, 5], &[4], &[252, 0, 9, 4], &[250, 0, 0], &[64 + 4, 2], &[255, 0, 4, 0, 1, 1, 0, 2, 2, 5]];
    assert_eq!(stack_map(&class).unwrap(), frames.concat());
    assert_eq!(stack_map(&with_method(49, "(I)V", &Body::from_iter(ops.concat())).unwrap()), None);
}

/// A `try` that has dead code in its middle.
pub fn with_dead_code(major: u16) -> ClassFile<'static> {
    let [start, after, end] = labels();
    let mut body =
        Body::from_iter([Op::Label(start), Op::Jump(Goto, after), Op::push(1000), Op::Plain(Fneg)]);
    body.ops.extend([Op::Label(after), Op::Plain(Return), Op::Label(end), Op::Plain(Athrow)]);
    body.handlers.push(Handler { start, end, target: end, catch_type: None });
    with_method(major, "()V", &body).unwrap()
}

#[test]
fn dead_code_becomes_athrow_and_leaves_the_handlers() {
    let mut class = with_dead_code(52);
    assert_valid(&class);
    assert_eq!(first_code(&class).bytes()[3..7], [Nop, Nop, Nop, Athrow].map(|it| it as u8));
    let ranges: Vec<_> =
        first_code(&class).exception_table().iter().map(|it| it.start_pc..it.end_pc).collect();
    assert_eq!(ranges, [0..3, 7..8]);
    let before = class.clone();
    class.compute_frames(&Hierarchy::empty()).unwrap();
    assert_eq!(class, before);

    assert_eq!(mnemonics(&with_dead_code(49)), "goto sipush fneg return athrow");
}

/// The subroutine changes the type of a local that its caller then reads.
pub fn with_subroutine(major: u16) -> Result<ClassFile<'static>, classnom::edit::Error> {
    let [subroutine] = labels();
    let mut body =
        Body::from_iter([Op::push("text"), Op::Local(Astore, 0), Op::push(1i64), Op::Jump(Jsr, subroutine)]);
    body.ops.extend([
        Op::Local(Aload, 0),
        Op::push(0),
        Op::push(1i64),
        Op::Plain(Lastore),
        Op::Plain(Lreturn),
    ]);
    body.ops.extend([
        Op::Label(subroutine),
        Op::Local(Astore, 1),
        Op::push(1),
        Op::NewArray(classnom::grammar::BaseType::Long),
    ]);
    body.ops.extend([Op::Local(Astore, 0), Op::Local(Ret, 1)]);
    with_method(major, "()J", &body)
}

#[test]
fn subroutines_stay_in_the_versions_that_have_them() {
    for major in [45, 49, 50] {
        let class = with_subroutine(major).unwrap();
        assert_valid(&class);
        assert_eq!(
            (first_code(&class).max_stack(), first_code(&class).max_locals(), stack_map(&class)),
            (6, 2, None)
        );
    }
    assert_eq!(with_subroutine(51).unwrap_err().op_index(), Some(3));
}

#[test]
fn a_variable_that_is_only_named_counts_for_max_locals() {
    let mut body = Body::from_iter([Op::Plain(Return)]);
    let (name, descriptor) = ("unused".into(), "D".into());
    let variable =
        Variable { start: Label::START, end: Label::END, slot: 4, name, descriptor, signature: None };
    body.variables = vec![variable.clone(), variable];
    let class = with_method(52, "()V", &body).unwrap();
    assert_eq!(first_code(&class).max_locals(), 6);
    assert_valid(&class);
}

#[test]
fn equal_variables_are_written_once_among_few_and_among_many() {
    for count in [3, 100] {
        let mut body = Body::from_iter([Op::Plain(Return)]);
        let variable = |slot| {
            let (name, descriptor) = ("x".into(), "I".into());
            Variable { start: Label::START, end: Label::END, slot, name, descriptor, signature: None }
        };
        body.variables.extend((0..count).chain(0..count).map(variable));
        let written = bodies(&with_method(52, "()V", &body).unwrap()).remove(0).variables;
        assert!(written.iter().map(|it| it.slot).eq(0..count));
    }
}

#[test]
fn a_handler_around_the_call_of_super_is_refused() {
    let [after, handler] = labels();
    let mut body = Body::from_iter([Op::Local(Aload, 0), Op::member(Invokespecial, OBJECT, "<init>", "()V")]);
    body.ops.extend([Op::Label(after), Op::Plain(Return), Op::Label(handler), Op::Plain(Athrow)]);
    let constructor = |start| {
        let (mut class, mut body) = (class(52, "T", OBJECT), body.clone());
        body.handlers.push(Handler { start, end: handler, target: handler, catch_type: None });
        class.add_method(MethodFlags::PUBLIC, "<init>", "()V", &body, &Hierarchy::empty()).map(|()| class)
    };
    assert_valid(&constructor(after).unwrap());
    assert!(
        constructor(Label::START).unwrap_err().to_string().contains("before and after the call of super")
    );
}
