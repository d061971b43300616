//! What the edits put into a body.

use classnom::edit::{Body, Handler, Label, Method, Op, Value};
use classnom::format::Opcode::{self, *};
use classnom::grammar::BaseType;
use fastrand::Rng;

/// The text of each op that names something, which does not depend on labels.
pub fn symbolic_texts(body: &Body<'_>) -> impl Iterator<Item = String> {
    let is_symbolic =
        |op: &&Op<'_>| matches!(op, Op::Push(_) | Op::Member(..) | Op::InvokeDynamic(_) | Op::Class(..));
    body.ops.iter().filter(is_symbolic).map(Op::to_string)
}

/// Inserts code that leaves the stack and the method's own locals as they were.
pub fn harmless(method: &Method<'_>, body: &mut Body<'_>, rng: &mut Rng) {
    let Some(free) = Some(method.max_locals).filter(|&slot| slot < u16::MAX - 300) else { return };
    let mut places = rng.fork();
    let is_wanted = |op: &Op<'_>| !matches!(op, Op::Label(_) | Op::Line(_)) && places.u8(..8) == 0;
    body.insert_before(is_wanted, || neutral_ops(free, rng));
    if rng.bool() {
        // The stack is empty only here, as a handler leaves it.
        let [start, end, target, after] = [(); 4].map(|()| Label::new());
        let tried = [Op::Label(start), Op::Plain(Nop), Op::Label(end), Op::Jump(Goto, after)];
        body.prepend(tried.into_iter().chain([Op::Label(target), Op::Plain(Pop), Op::Label(after)]));
        let catch_type = rng.bool().then(|| "java/lang/Exception".into());
        body.handlers.push(Handler { start, end, target, catch_type });
    }
}

fn neutral_ops(free: u16, rng: &mut Rng) -> Vec<Op<'static>> {
    let (label, slot) = (Label::new(), free + rng.choice([0, 0, 1, 256]).unwrap());
    let zero = Op::push(0);
    match rng.u8(..32) {
        0..6 => vec![zero, Op::Jump(Ifeq, label), Op::Plain(Nop), Op::Label(label)],
        6..10 => vec![Op::Jump(Goto, label), Op::Plain(Athrow), Op::Label(label)],
        10..14 => vec![
            Op::push(rng.i32(..) >> rng.u8(..32)),
            Op::Local(Istore, slot),
            Op::Increment(slot, rng.i16(..) >> rng.u8(..16)),
        ],
        14..17 => vec![Op::push(i64::from(rng.i8(-1..3))), Op::Local(Lstore, slot)],
        17..19 => vec![
            Op::push(f64::from(rng.i8(-1..3))),
            Op::Plain(Pop2),
            Op::push(f32::from(rng.i8(-1..4))),
            Op::Plain(Pop),
        ],
        19..22 => vec![Op::push("text"), Op::member(Invokestatic, "p/Log", "log", "(Ljava/lang/String;)V")],
        22..24 => {
            vec![zero, Op::TableSwitch { low: -1, targets: vec![label; 2], default: label }, Op::Label(label)]
        }
        24..26 => vec![
            zero,
            Op::LookupSwitch { cases: vec![(9, label), (-9, label)], default: label },
            Op::Label(label),
        ],
        26..28 => vec![zero, Op::NewArray(BaseType::Long), Op::Local(Astore, slot)],
        28..31 => vec![Op::Push(Value::Class("p/Log".into())), Op::Plain(Pop), Op::Line(rng.u16(..))],
        // Puts the ends of a branch too far apart for its short form.
        _ => vec![Op::Plain(Nop); if rng.u8(..8) == 0 { 33_000 } else { 64 }],
    }
}

/// Changes a body with no regard for its types or labels.
pub fn reckless(body: &mut Body<'_>, rng: &mut Rng) {
    for _ in 0..rng.u8(1..4) {
        let Some(at) = rng.choice(0..body.ops.len()) else { return };
        let other = rng.usize(..body.ops.len());
        let opcode = Opcode::from_byte(rng.u8(..0xCA)).unwrap();
        let label = rng.choice([Label::START, Label::END, Label::new()]).unwrap();
        match rng.u8(..12) {
            0 => drop(body.ops.remove(at)),
            1 => body.ops.swap(at, other),
            2 => body.ops.insert(at, body.ops[other].clone()),
            3 => body.ops[at] = Op::Plain(opcode),
            4 => body.ops[at] = Op::Local(opcode, rng.u16(..) >> rng.u8(..16)),
            5 => body.ops[at] = Op::Jump(rng.choice([opcode, Goto, Jsr, Ifeq]).unwrap(), label),
            6 => body.ops[at] = Op::Class(opcode, "p/Log".into()),
            7 => body.ops[at] = Op::member(opcode, "p/Log", "log", rng.choice(["I", "()V", "("]).unwrap()),
            8 => body.ops[at] = Op::MultiANewArray("[[I".into(), rng.u8(..4)),
            9 => {
                body.ops[at] =
                    Op::TableSwitch { low: i32::MAX, targets: vec![label; rng.usize(..3)], default: label }
            }
            10 => body.ops[at] = Op::LookupSwitch { cases: vec![(1, label); rng.usize(..3)], default: label },
            _ => body.handlers.push(Handler {
                start: Label::START,
                end: Label::END,
                target: label,
                catch_type: None,
            }),
        }
    }
}
