//! What HotSpot fails on before it reaches the bytes of a `StackMapTable` that do not decode.

use super::failure::Failure;
use super::run::Run;
use crate::flow::{Fault, Op};
use crate::format::{
    Attribute, AttributeKind, Opcode, VerificationType, stack_map_frame, verification_type_info,
};
use crate::validate::Rule;

/// `row` is the first frame of `table` that could not be read.
#[cold]
pub(super) fn earlier_failure(run: &Run<'_, '_>, table: &[u8], row: usize) -> Option<Failure> {
    if splits_variable(run) {
        return Some(Failure::Malformed(Rule::LocalVariable, "a variable's range splits an instruction"));
    }
    Some(Fault::BrokenFrame(row as u16, fault_of_locals(run, table, row)?).into())
}

/// HotSpot looks at the `LocalVariableTable` before it reads a frame.
fn splits_variable(run: &Run<'_, '_>) -> bool {
    let code = run.code.bytes();
    let bounds = Vec::from_iter(Op::all(code).map(|op| op.offset).chain([code.len() as u32]));
    let tables = run.code.attributes().filter(|it| it.kind() == Some(AttributeKind::LocalVariableTable));
    tables.filter_map(|it| it.decode().ok()).any(|table| {
        let Attribute::LocalVariableTable(rows) = table else { return false };
        let mut ends =
            rows.iter().flat_map(|it| [0, it.length].map(|by| u32::from(it.start_pc) + u32::from(by)));
        ends.any(|end| bounds.binary_search(&end).is_err())
    })
}

/// HotSpot judges the locals of a `full_frame` before it reads the stack.
fn fault_of_locals(run: &Run<'_, '_>, table: &[u8], row: usize) -> Option<&'static str> {
    let (_, frames) =
        table.split_first_chunk().filter(|(count, _)| row < u16::from_be_bytes(**count).into())?;
    let frame = (0..row).try_fold(frames, |rest, _| Some(stack_map_frame(rest).ok()?.0))?;
    let (&[255, _, _, high, low], mut rest) = frame.split_first_chunk()? else { return None };
    let news =
        Vec::from_iter(Op::all(run.code.bytes()).filter(|op| op.opcode == Opcode::New).map(|op| op.offset));
    let (mut slots, mut lacks_new) = (0, false);
    for _ in 0..u16::from_be_bytes([high, low]) {
        let item;
        (rest, item) = verification_type_info(rest).ok()?;
        match item {
            VerificationType::Long | VerificationType::Double => slots += 1,
            VerificationType::Object(class) => _ = run.pool.class_name(class).ok()?,
            VerificationType::Uninitialized(offset) => {
                lacks_new |= news.binary_search(&offset.into()).is_err()
            }
            _ => {}
        }
        slots += 1;
    }
    if lacks_new {
        Some("has an uninitialized local whose offset is not that of a new")
    } else {
        (slots > run.machine.max_locals).then_some("does not fit max_locals")
    }
}
