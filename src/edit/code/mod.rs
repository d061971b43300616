//! Between a `Code` attribute and a [`Body`](super::Body).

mod annotations;
mod assemble;
mod constants;
mod labels;
mod originals;
mod read;
mod symbols;
mod write;

pub(super) use constants::{Bootstraps, Constants};
use originals::Originals;
pub(super) use read::Reader;
pub(super) use write::Draft;

use super::Value;
use crate::format::Opcode::{self, Dconst0, Fconst0, Iconst0, Lconst0};

/// What one of the opcodes from `iconst_m1` to `dconst_1` pushes.
#[inline]
fn pushed_value<'a>(opcode: Opcode) -> Value<'a> {
    let above = |zero: Opcode| opcode as i8 - zero as i8;
    match opcode {
        _ if opcode < Lconst0 => Value::Integer(above(Iconst0).into()),
        _ if opcode < Fconst0 => Value::Long(above(Lconst0).into()),
        _ if opcode < Dconst0 => f32::from(above(Fconst0)).into(),
        _ => f64::from(above(Dconst0)).into(),
    }
}

/// The byte of the opcode that pushes `value` without an operand, if there is one.
#[inline]
fn push_opcode(value: &Value<'_>) -> Option<u8> {
    let (zero, above) = match *value {
        Value::Integer(value @ -1..=5) => (Iconst0, value as i8),
        Value::Long(value @ 0..=1) => (Lconst0, value as i8),
        Value::Float(bits) => (Fconst0, (0..=2).find(|&it| f32::from(it).to_bits() == bits)?),
        Value::Double(bits) => (Dconst0, (0..=1).find(|&it| f64::from(it).to_bits() == bits)?),
        _ => return None,
    };
    Some((zero as u8).wrapping_add_signed(above))
}
