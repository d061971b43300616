//! Statements that exercise slots: subroutines, which share locals, and moves on the stack.

use arbitrary::{Result, Unstructured};

use super::{Body, Sort};
use crate::format::{Opcode, Operands, VerificationType};
use crate::generate::choice::{pick, up_to};

/// Each instruction with the slots that it copies or moves, and those that it passes.
const MOVES: [(Opcode, u8, u8); 7] = [
    (Opcode::Dup, 1, 0),
    (Opcode::DupX1, 1, 1),
    (Opcode::DupX2, 1, 2),
    (Opcode::Dup2, 2, 0),
    (Opcode::Dup2X1, 2, 1),
    (Opcode::Dup2X2, 2, 2),
    (Opcode::Swap, 1, 1),
];

const NARROW: [Sort; 3] = [Sort::Int, Sort::Float, Sort::Object];

impl Body<'_> {
    /// A `finally` block as it was compiled before there were stack maps. Each caller keeps a value
    /// of its own sort in one local, which has to survive the call.
    pub(super) fn subroutine(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let outer_locals = self.frames.locals.len();
        let kept = self.frames.declare(VerificationType::Top);
        let address = self.frames.declare(VerificationType::Top);
        let mut calls = vec![self.call_subroutine(u, kept)?];
        calls.extend(up_to::<_, Vec<_>>(u, 2, |u| self.call_subroutine(u, kept))?);
        let end = self.branch(Opcode::Goto, 0)?;

        self.frames.push(VerificationType::Top);
        let start = self.label()?;
        for (pc, opcode) in calls {
            self.write(pc, opcode, Operands::Branch((start - pc).into()))?;
        }
        self.local(u, Opcode::Istore, Sort::Object, address)?;
        self.block(u)?;
        self.emit(Opcode::Ret, Operands::Local { index: address, wide: address > 255 }, 0)?;
        self.frames.locals.truncate(outer_locals);
        self.land(end)
    }

    fn call_subroutine(&mut self, u: &mut Unstructured<'_>, kept: u16) -> Result<(u16, Opcode)> {
        let sort = pick(u, &NARROW)?;
        self.value(u, sort)?;
        self.local(u, Opcode::Istore, sort, kept)?;
        let call = self.branch(pick(u, &[Opcode::Jsr, Opcode::JsrW])?, 0)?;
        self.local(u, Opcode::Iload, sort, kept)?;
        self.plain(Opcode::Pop, 0)?;
        Ok(call)
    }

    /// One of the `dup`s or `swap`, in any of its forms. Each value that results is used by its sort.
    pub(super) fn stack_move(&mut self, u: &mut Unstructured<'_>) -> Result<()> {
        let (opcode, moved, passed) = pick(u, &MOVES)?;
        let (passed, moved) = (sorts_filling(u, passed)?, sorts_filling(u, moved)?);
        passed.iter().chain(&moved).try_for_each(|&sort| self.value(u, sort))?;
        self.plain(opcode, passed.len() + moved.len())?;
        let result = [&moved[..], &passed, if opcode == Opcode::Swap { &[] } else { &moved }].concat();
        result.iter().for_each(|&sort| self.frames.push(self.frames.type_of(sort)));
        for &sort in result.iter().rev() {
            if sort == Sort::Object {
                self.plain(pick(u, &[Opcode::Pop, Opcode::Monitorenter, Opcode::Monitorexit])?, 1)?;
            } else {
                self.plain(sort.opcode(Opcode::Ineg), 0)?;
                self.discard(sort)?;
            }
        }
        Ok(())
    }
}

fn sorts_filling(u: &mut Unstructured<'_>, slots: u8) -> Result<Vec<Sort>> {
    if slots == 2 && u.arbitrary()? {
        return Ok(vec![pick(u, &[Sort::Long, Sort::Double])?]);
    }
    (0..slots).map(|_| pick(u, &NARROW)).collect()
}
