//! Where execution goes after an instruction, exceptions apart.

use crate::format::{Instruction, Opcode, Operands};

/// Whether the next instruction can follow directly. After `jsr` it follows only by a `ret`.
#[inline]
pub(crate) fn falls_through(opcode: Opcode) -> bool {
    use Opcode::*;
    !((Goto..=Return).contains(&opcode) || matches!(opcode, Athrow | GotoW | JsrW))
}

/// Gives `visit` the offset of each branch target, which in broken code can be outside it.
#[inline(always)]
pub(crate) fn try_each_target<E>(
    instruction: &Instruction<'_>,
    mut visit: impl FnMut(i64) -> Result<(), E>,
) -> Result<(), E> {
    let mut visit = |distance: i32| visit(i64::from(instruction.offset) + i64::from(distance));
    match &instruction.operands {
        Operands::Branch(distance) => visit(*distance),
        Operands::TableSwitch(switch) => {
            visit(switch.default)?;
            switch.jump_offsets.iter().try_for_each(visit)
        }
        Operands::LookupSwitch(switch) => {
            visit(switch.default)?;
            switch.pairs.iter().try_for_each(|pair| visit(pair.offset))
        }
        _ => Ok(()),
    }
}
