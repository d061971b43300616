//! `max_stack` alone, for code that has no frames: that of old versions, and that with subroutines.
//!
//! Depth does not depend on classes, so the machine is told that each local holds what is loaded from
//! it, and that each reference is null. One visit to each block is then enough.

use super::Framer;
use super::inference::unequal_depths;
use super::layout::falls_off_the_end;
use crate::edit::Result;
use crate::flow::{Op, Type, falls_through};
use crate::format::{Code, ConstantPool, Opcode};

/// The blocks that were reached, with the stacks of those that are still to run.
struct Pending {
    depths: Vec<Option<usize>>,
    stacks: Vec<(usize, Vec<Type>)>,
}

impl Pending {
    fn reach(&mut self, block: usize, stack: &[Type]) -> Result<()> {
        match self.depths.get_mut(block).ok_or_else(falls_off_the_end)?.replace(stack.len()) {
            None => self.stacks.push((block, stack.to_vec())),
            Some(depth) if depth != stack.len() => return Err(unequal_depths(stack.len(), depth)),
            Some(_) => {}
        }
        Ok(())
    }
}

impl Framer<'_> {
    pub(super) fn depth_alone(&mut self, pool: &ConstantPool<'_>, code: &Code<'_>) -> Result<usize> {
        self.machine.policy.clear();
        self.machine.frame.this_uninitialized = false;
        self.machine.frame.locals.resize(self.layout.max_locals + 1, Type::TOP);
        let mut pending = Pending { depths: vec![None; self.layout.block_starts.len()], stacks: Vec::new() };
        pending.reach(0, &[])?;
        for handler in &self.layout.handlers {
            pending.reach(self.layout.block_at(handler.handler_pc.into()), &[Type::NULL])?;
        }
        let mut max_stack = 0;
        while let Some((block, stack)) = pending.stacks.pop() {
            max_stack = max_stack.max(stack.len());
            self.machine.frame.stack = stack;
            let mut next = Some(self.layout.block_starts[block]);
            while let Some(offset) = next {
                let step = self.follow(pool, &code.code, offset, &mut pending, &mut max_stack);
                next = step.map_err(|error| error.at_offset(&code.code, offset))?;
            }
        }
        Ok(max_stack)
    }

    /// Runs the instruction at `offset`, and gives the next one if that is in the same block.
    fn follow(
        &mut self,
        pool: &ConstantPool<'_>,
        code: &[u8],
        offset: u32,
        pending: &mut Pending,
        max_stack: &mut usize,
    ) -> Result<Option<u32>> {
        let op @ Op { next, .. } = Op::at(code, offset).ok_or_else(falls_off_the_end)?;
        self.provide_operands(pool, op);
        self.machine.execute(pool, op).map_err(|fault| self.error(fault))?;
        self.budget.spend(std::mem::take(&mut self.machine.work))?;
        let stack = &mut self.machine.frame.stack;
        if let Some(top) = stack.last_mut().filter(|top| top.is_reference_or_uninitialized()) {
            *top = Type::NULL;
        }
        *max_stack = stack.len().max(*max_stack);
        op.try_each_target(code, |target| {
            self.budget.spend(8 * stack.len())?;
            pending.reach(self.layout.block_at(target as u32), stack)
        })?;
        if matches!(op.opcode, Opcode::Jsr | Opcode::JsrW) && (next as usize) < code.len() {
            stack.pop();
        } else if !falls_through(op.opcode) {
            return Ok(None);
        }
        if next as usize == code.len() || self.layout.is_target(next) {
            self.budget.spend(8 * stack.len())?;
            return pending.reach(self.layout.block_at(next), stack).map(|()| None);
        }
        Ok(Some(next))
    }

    /// Puts into the frame what `op` expects of a local, or of a constructor's object.
    fn provide_operands(&mut self, pool: &ConstantPool<'_>, op: Op) {
        let frame = &mut self.machine.frame;
        if let Some(slot) = op.local() {
            let value = match op.opcode.mnemonic().as_bytes() {
                [b'i', ..] => Type::INT,
                [b'l', ..] => Type::LONG,
                [b'f', ..] => Type::FLOAT,
                [b'd', ..] => Type::DOUBLE,
                [b'a', ..] => Type::NULL,
                _ => Type::return_address(0),
            };
            frame.locals[slot.into()..][..2].copy_from_slice(&[value, Type::HALF]);
        } else if let (Opcode::Invokespecial, Some(index)) = (op.opcode, op.constant())
            && let Ok(method) = self.machine.symbols.member(pool, index)
            && method.is_constructor
            && let Some(object) = frame.stack.iter_mut().nth_back(method.descriptor.slots as usize)
            && *object == Type::NULL
        {
            *object = Type::uninitialized(0);
        }
    }
}
