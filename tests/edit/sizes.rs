//! Methods and pools at the limits of the format.

use classnom::edit::{Body, ErrorKind, Op};
use classnom::format::Constant;
use classnom::format::Opcode::{self, *};
use classnom::hierarchy::Hierarchy;
use classnom::{ClassFile, EncodeError};

use crate::shapes::*;

/// `static int m(int n) { int steps = 0; while (n > 0) { n--; steps++; } return steps; }`, with `padding`
/// bytes put into the loop by an edit.
pub fn padded_loop(padding: usize) -> Result<ClassFile<'static>, classnom::edit::Error> {
    let [test, done] = labels();
    let mut body = Body::from_iter([Op::push(0), Op::Local(Istore, 1), Op::Label(test), Op::Local(Iload, 0)]);
    body.ops.extend([Op::Jump(Ifle, done), Op::Increment(0, -1), Op::Increment(1, 1), Op::Jump(Goto, test)]);
    body.ops.extend([Op::Label(done), Op::Local(Iload, 1), Op::Plain(Ireturn)]);
    let mut class = with_method(52, "(I)I", &body)?;
    let before = class.clone();
    let pad = |_: &_, body: &mut Body| {
        body.insert_before(|op| *op == Op::Increment(1, 1), || vec![Op::Plain(Nop); padding])
    };
    class.edit_code(&Hierarchy::empty(), pad).inspect_err(|_| assert_eq!(class, before))?;
    Ok(class)
}

#[test]
fn jumps_widen_when_a_method_grows_past_32_kb() {
    // `ifle` jumps over itself, two `iinc` and `goto`: 12 bytes. `goto` jumps back over 10.
    let jumps = |padding| {
        let class = padded_loop(padding).unwrap();
        assert_valid(&class);
        mnemonics(&class)
            .split(' ')
            .filter(|it| it.starts_with(['g']) || it.starts_with("if"))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(jumps(32_767 - 12), "ifle goto");
    // Widening the first puts the second out of reach.
    assert_eq!(jumps(32_768 - 12), "ifgt goto_w goto_w");
}

#[test]
fn a_far_condition_becomes_its_opposite() {
    let pairs = [
        (Ifeq, Ifne),
        (Iflt, Ifge),
        (Ifgt, Ifle),
        (IfIcmpeq, IfIcmpne),
        (IfIcmplt, IfIcmpge),
        (IfIcmpgt, IfIcmple),
    ];
    let pairs = pairs.into_iter().chain([(IfAcmpeq, IfAcmpne), (Ifnull, Ifnonnull)]);
    let (conditions, opposites): (Vec<Opcode>, Vec<Opcode>) =
        pairs.flat_map(|(a, b)| [(a, b), (b, a)]).unzip();
    let [far] = labels();
    let mut body = Body::default();
    for &condition in &conditions {
        let operand = Op::Plain(if condition < IfAcmpeq { Iconst0 } else { AconstNull });
        body.ops.extend(vec![operand; if (IfIcmpeq..=IfAcmpne).contains(&condition) { 2 } else { 1 }]);
        body.ops.push(Op::Jump(condition, far));
    }
    body.ops.extend(vec![Op::Plain(Nop); 33_000].into_iter().chain([Op::Label(far), Op::Plain(Return)]));
    let class = with_method(52, "()V", &body).unwrap();
    assert_valid(&class);
    let written =
        first_code(&class).instructions().map(|it| it.unwrap().opcode).filter(|it| conditions.contains(it));
    assert_eq!(written.collect::<Vec<_>>(), opposites);
}

#[test]
fn a_method_cannot_grow_past_64_kb() {
    // The loop takes 17 bytes, and 7 more once both jumps are far.
    assert_eq!(first_code(&padded_loop(65_535 - 24).unwrap()).bytes().len(), 65_535);
    let error = padded_loop(65_536 - 24).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::CodeTooLong(65_536)), "{error}");
    assert_eq!(error.method(), Some("T.m(I)I"));
}

#[test]
fn a_pool_that_fills_up_is_left_as_it_was() {
    let mut class = with_method(52, "()V", &Body::from_iter([Op::Plain(Return)])).unwrap();
    for value in i32::from(class.constant_pool.count())..65_535 - 3 {
        class.constant_pool.add(Constant::Integer(value)).unwrap();
    }
    let before = class.to_bytes().unwrap();
    let mut push = |texts: &[&'static str]| {
        let edit = class
            .edit_code(&Hierarchy::empty(), |_, body| body.prepend(texts.iter().map(|&it| Op::push(it))));
        (edit, class.to_bytes().unwrap())
    };
    let (edit, after) = push(&["one", "two"]);
    let error = edit.unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Encode(EncodeError::PoolFull)));
    assert_eq!(error.to_string(), "T.m()V: op 1 (push \"two\"): the constant pool is full");
    assert!(after == before);
    push(&["two"]).0.unwrap();
    assert_eq!(bodies(&class)[0].ops[0], Op::push("two"));
}

#[test]
fn frames_out_of_all_proportion_are_refused() {
    let mut body = Body::from_iter([Op::push(0), Op::Local(Istore, 65_000)]);
    for [next] in std::iter::repeat_with(labels).take(3000) {
        body.ops.extend([Op::Jump(Goto, next), Op::Label(next)]);
    }
    body.ops.push(Op::Plain(Return));
    assert!(matches!(with_method(52, "()V", &body).unwrap_err().kind(), ErrorKind::TooComplex));
}
