//! Where a method's blocks start, and which locals it uses.

use std::sync::LazyLock;

use crate::edit::{Error, ErrorKind, Result};
use crate::flow::Op;
use crate::format::{Code, ExceptionHandler, Form, Opcode};

const INSTRUCTION: u8 = 1;
/// A jump or a handler leads here.
const TARGET: u8 = 2;
/// What a handler covers starts here.
const TRY: u8 = 4;

/// What an opcode alone tells of its instruction.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct Shape {
    /// Zero if the instruction has to be decoded.
    length: u8,
    /// All ones if its last byte is the index of a local.
    operand_mask: u8,
    /// The locals that it needs, on top of that index.
    locals: u8,
}

/// Taken from the decoder, by giving it each opcode with operands of zero.
static SHAPES: LazyLock<[Shape; 256]> = LazyLock::new(|| {
    std::array::from_fn(|opcode| {
        let bytes = [opcode as u8, 0, 0, 0, 0];
        let Some(op) = Op::at(&bytes, 0) else { return Shape::default() };
        match op.opcode.form() {
            Form::Branch | Form::WideBranch | Form::Increment => Shape::default(),
            _ if op.opcode == Opcode::Ret => Shape::default(),
            form => Shape {
                length: op.next as u8,
                operand_mask: if form == Form::Local { u8::MAX } else { 0 },
                locals: locals_needed(op) as u8,
            },
        }
    })
});

#[inline]
fn locals_needed(op: Op) -> usize {
    let is_wide = || matches!(op.opcode.mnemonic().as_bytes(), [b'l' | b'd', ..]);
    op.local().map_or(0, |slot| usize::from(slot) + 1 + usize::from(is_wide()))
}

#[derive(Default)]
pub(super) struct Layout {
    /// For each offset up to the code's length.
    marks: Vec<u8>,
    /// The offset of each jump, and where it leads.
    jumps: Vec<(u32, i64)>,
    /// Offset 0 and all targets, in order.
    pub block_starts: Vec<u32>,
    /// By offset, the block that starts there. What it has for other offsets means nothing.
    blocks: Vec<u16>,
    pub handlers: Vec<ExceptionHandler>,
    pub max_locals: usize,
    pub first_subroutine_call: Option<u32>,
}

impl Layout {
    pub fn scan(&mut self, code: &Code<'_>) -> Result<()> {
        let length = code.code.len();
        if length == 0 {
            return Err(Error::invalid("there is no instruction"));
        } else if length > u16::MAX.into() {
            return Err(ErrorKind::CodeTooLong(length).into());
        }
        self.marks.clear();
        self.marks.reserve(1000);
        self.marks.resize(length + 1, 0);
        self.jumps.clear();
        self.jumps.reserve(60);
        (self.max_locals, self.first_subroutine_call) = (0, None);
        self.scan_instructions(code)?;
        self.block_starts.clear();
        self.block_starts.reserve(60);
        self.block_starts.push(0);
        for jump in 0..self.jumps.len() {
            let (offset, target) = self.jumps[jump];
            self.mark(target, TARGET).map_err(|error| error.at_offset(&code.code, offset))?;
        }
        self.handlers.clear();
        for handler in &code.exception_table {
            self.mark(handler.handler_pc.into(), TARGET)?;
            self.mark(handler.start_pc.into(), TRY)?;
            if usize::from(handler.end_pc) != length {
                self.mark(handler.end_pc.into(), INSTRUCTION)?;
            }
            self.handlers.push(handler);
        }
        self.block_starts.sort_unstable();
        self.blocks.resize(self.blocks.len().max(length + 1).max(500), 0);
        for (block, &start) in self.block_starts.iter().chain(&[length as u32]).enumerate() {
            self.blocks[start as usize] = block as u16;
        }
        Ok(())
    }

    /// Steps over most instructions by a table, since decoding has a branch that no processor predicts.
    fn scan_instructions(&mut self, code: &Code<'_>) -> Result<()> {
        let (bytes, shapes): (&[u8], &[Shape; 256]) = (&code.code, &SHAPES);
        let (mut offset, mut max_locals) = (0, 0);
        while let Some(&opcode) = bytes.get(offset) {
            self.marks[offset] = INSTRUCTION;
            let Shape { length, operand_mask, locals } = shapes[usize::from(opcode)];
            let next = offset + usize::from(length);
            if length > 0 && next <= bytes.len() {
                let operand = bytes[next - 1] & operand_mask;
                max_locals = max_locals.max(usize::from(operand) + usize::from(locals));
                offset = next;
            } else if let Some(op) = Op::at(bytes, offset as u32) {
                self.note(op, bytes)?;
                offset = op.next as usize;
            } else {
                code.instructions().try_for_each(|instruction| instruction.map(drop))?;
                break;
            }
        }
        self.max_locals = self.max_locals.max(max_locals);
        Ok(())
    }

    #[inline]
    fn note(&mut self, op: Op, code: &[u8]) -> Result<()> {
        use Opcode::*;
        self.max_locals = self.max_locals.max(locals_needed(op));
        if matches!(op.opcode, Jsr | JsrW | Ret) {
            self.first_subroutine_call.get_or_insert(op.offset);
        }
        op.try_each_target(code, |target| {
            self.jumps.push((op.offset, target));
            Ok(())
        })
    }

    #[inline]
    fn mark(&mut self, offset: i64, mark: u8) -> Result<()> {
        let Some(marks) = self.marks.get_mut(offset as usize).filter(|marks| **marks != 0) else {
            return Err(Error::invalid(format_args!("no instruction starts at {offset}")));
        };
        if mark & !*marks == TARGET && offset != 0 {
            self.block_starts.push(offset as u32);
        }
        *marks |= mark;
        Ok(())
    }

    pub fn starts_instruction(&self, offset: usize) -> bool {
        self.marks[offset] != 0
    }

    pub fn is_target(&self, offset: u32) -> bool {
        self.marks[offset as usize] & TARGET != 0
    }

    #[inline]
    pub fn starts_try(&self, offset: u32) -> bool {
        self.marks[offset as usize] & TRY != 0
    }

    /// The block that starts at `target`. At the end of the code it is one past the last.
    #[inline]
    pub fn block_at(&self, target: u32) -> usize {
        self.blocks[target as usize].into()
    }

    #[inline]
    pub fn block_end(&self, block: usize) -> u32 {
        self.block_starts.get(block + 1).copied().unwrap_or(self.marks.len() as u32 - 1)
    }
}

#[inline]
pub(super) fn covers(handler: &ExceptionHandler, offset: u32) -> bool {
    (handler.start_pc.into()..handler.end_pc.into()).contains(&offset)
}

#[cold]
pub(super) fn falls_off_the_end() -> Error {
    Error::invalid("execution runs past the end of the code")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_steps_as_the_decoder_does() {
        for (opcode, operand) in (0..=u8::MAX).flat_map(|opcode| [0, 7, 255].map(|operand| (opcode, operand)))
        {
            let bytes = [opcode, operand, operand, operand, operand];
            let Some(op) = Op::at(&bytes, 0) else { continue };
            let code = Code { code: bytes[..op.next as usize].into(), ..Code::default() };
            let [mut quick, mut plain] = [(); 2].map(|()| Layout { marks: vec![0; 6], ..Layout::default() });
            quick.scan_instructions(&code).unwrap();
            plain.note(op, &code.code).unwrap();
            assert_eq!(quick.marks, [INSTRUCTION, 0, 0, 0, 0, 0], "{op:?}");
            let findings = |it: Layout| (it.max_locals, it.jumps, it.first_subroutine_call);
            assert_eq!(findings(quick), findings(plain), "{op:?}");
        }
    }
}
