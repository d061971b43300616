//! Code that nothing reaches still needs a frame, and none can be inferred for it. It becomes
//! `nop … athrow`, which is valid with a `Throwable` on the stack, and leaves the handlers' ranges.

use std::ops::Range;

use super::{Budget, Framer};
use crate::edit::Result;
use crate::format::{Attribute, Code, ConstantPool, Encode, ExceptionHandler, Opcode, TargetInfo, fit};

impl Framer<'_> {
    /// The dead code, in order. A range ends at each `athrow`, so that replacing it again changes nothing.
    pub(super) fn dead_ranges(&self, code: &[u8]) -> Vec<Range<u16>> {
        let mut ranges: Vec<Range<u16>> = Vec::new();
        let is_athrow = |offset: u16| {
            code[usize::from(offset)] == Opcode::Athrow as u8 && self.layout.starts_instruction(offset.into())
        };
        for (block, &start) in self.layout.block_starts.iter().enumerate() {
            for offset in
                self.states.live_end(block).unwrap_or(start) as u16..self.layout.block_end(block) as u16
            {
                match ranges.last_mut() {
                    Some(last) if last.end == offset && !is_athrow(offset - 1) => last.end += 1,
                    _ => ranges.push(offset..offset + 1),
                }
            }
        }
        ranges
    }
}

/// Tells whether that changed `code`.
pub(super) fn replace(
    pool: &ConstantPool<'_>,
    code: &mut Code<'_>,
    dead: &[Range<u16>],
    budget: &mut Budget,
) -> Result<bool> {
    let mut bytes = code.code.to_vec();
    for range in dead {
        bytes[range.start.into()..range.end.into()].fill(Opcode::Nop as u8);
        bytes[usize::from(range.end) - 1] = Opcode::Athrow as u8;
    }
    let (mut handlers, mut new_rows) = (Vec::new(), Vec::new());
    for handler in &code.exception_table {
        budget.spend(16 * dead.len())?;
        let row: u16 = fit("exception_table_length", handlers.len())?;
        let mut start_pc = handler.start_pc;
        let within = dead.iter().filter(|range| range.start < handler.end_pc && range.end > handler.start_pc);
        for gap in within.chain([&(handler.end_pc..handler.end_pc)]) {
            handlers.extend((start_pc < gap.start).then_some(ExceptionHandler {
                start_pc,
                end_pc: gap.start,
                ..handler
            }));
            start_pc = gap.end;
        }
        new_rows.push((usize::from(row) < handlers.len()).then_some(row));
    }
    if *code.code == bytes && code.exception_table.iter().eq(handlers.iter().copied()) {
        return Ok(false);
    }
    (code.code, code.exception_table) = (bytes.into(), handlers.into());
    renumber_catch_targets(pool, code, &new_rows)?;
    Ok(true)
}

/// Lets the type annotations on exception parameters follow their rows, or go with them.
fn renumber_catch_targets(
    pool: &ConstantPool<'_>,
    code: &mut Code<'_>,
    new_rows: &[Option<u16>],
) -> Result<()> {
    use Attribute::{RuntimeInvisibleTypeAnnotations, RuntimeVisibleTypeAnnotations};
    for attribute in code.attributes.to_mut() {
        let Ok(
            RuntimeVisibleTypeAnnotations(mut annotations) | RuntimeInvisibleTypeAnnotations(mut annotations),
        ) = attribute.decode_with(pool)
        else {
            continue;
        };
        annotations.to_mut().retain_mut(|annotation| match &mut annotation.target.target_info {
            TargetInfo::Catch(row) => {
                new_rows.get(usize::from(*row)).copied().flatten().map(|new| *row = new).is_some()
            }
            _ => true,
        });
        let bytes = annotations.to_bytes()?;
        drop(annotations);
        attribute.info = bytes.into();
    }
    Ok(())
}
