//! Between a `Code` attribute and a [`Body`](super::Body).

mod annotations;
mod assemble;
mod constants;
mod read;
mod symbols;
mod write;

pub(super) use annotations::Anchored;
pub(super) use constants::{Bootstraps, Constants};
pub(super) use read::read_body;
pub(super) use write::write_body;

use super::Value;
use crate::format::Opcode;

/// The opcodes that push a number without an operand.
const PUSH_OPCODES: [(Opcode, Value<'static>); 14] = [
    (Opcode::IconstM1, Value::Integer(-1)),
    (Opcode::Iconst0, Value::Integer(0)),
    (Opcode::Iconst1, Value::Integer(1)),
    (Opcode::Iconst2, Value::Integer(2)),
    (Opcode::Iconst3, Value::Integer(3)),
    (Opcode::Iconst4, Value::Integer(4)),
    (Opcode::Iconst5, Value::Integer(5)),
    (Opcode::Lconst0, Value::Long(0)),
    (Opcode::Lconst1, Value::Long(1)),
    (Opcode::Fconst0, Value::Float(0f32.to_bits())),
    (Opcode::Fconst1, Value::Float(1f32.to_bits())),
    (Opcode::Fconst2, Value::Float(2f32.to_bits())),
    (Opcode::Dconst0, Value::Double(0f64.to_bits())),
    (Opcode::Dconst1, Value::Double(1f64.to_bits())),
];

fn push_opcode_value<'a>(opcode: Opcode) -> Option<Value<'a>> {
    let row = (opcode as usize).checked_sub(Opcode::IconstM1 as usize)?;
    const { &PUSH_OPCODES }.get(row).map(|(_, value)| value.clone())
}

fn push_opcode(value: &Value<'_>) -> Option<Opcode> {
    const { &PUSH_OPCODES }.iter().find(|(_, pushed)| pushed == value).map(|&(opcode, _)| opcode)
}
