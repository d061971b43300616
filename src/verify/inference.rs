//! Verification by type inference (JVMS 4.10.2): blocks run until their frames no longer change.

use std::collections::BTreeMap;

use super::blocks::Blocks;
use super::failure::{Edge, Failure};
use super::handlers::{Cover, Handlers};
use super::run::{Paths, Run, branch_to};
use crate::flow::{Fault, Kind, Op, Type, falls_through};
use crate::format::Opcode;

/// HotSpot limits the values that a call passes, not their slots, and only when it infers.
const MAX_ARGUMENTS: usize = 255;

struct Inference<'i, 'r, 'c> {
    run: &'i mut Run<'r, 'c>,
    handlers: &'i Handlers,
    blocks: &'i mut Blocks,
    /// The `ret` of each subroutine that has reached one.
    returns: BTreeMap<u16, u32>,
}

pub(super) fn infer(run: &mut Run<'_, '_>, handlers: &Handlers, blocks: &mut Blocks) -> Result<(), Failure> {
    run.map_locals(run.machine.frame.locals.len());
    blocks.divide(run, handlers)?;
    run.machine.policy.touched = (!blocks.call_sites.is_empty()).then(Vec::new);
    blocks.follow(run, Edge::Entry)?;
    let mut inference = Inference { run, handlers, blocks, returns: BTreeMap::new() };
    while let Some(start) = inference.blocks.resume(inference.run) {
        inference.run_block(start)?;
    }
    Ok(())
}

impl Inference<'_, '_, '_> {
    fn run_block(&mut self, mut offset: u32) -> Result<(), Failure> {
        let code = self.run.code.bytes();
        let mut cover = Cover::default();
        loop {
            let op = Op::at(code, offset).ok_or(Failure::BROKEN_INSTRUCTION)?;
            if offset >= cover.end {
                cover = self.handlers.cover(offset);
                self.run.machine.locals_changed = true;
            }
            self.run.arrive(offset)?;
            self.run_instruction(op, cover)?;
            offset = op.next;
            if !falls_through(op.opcode) {
                return Ok(());
            } else if offset as usize == code.len() {
                return Err(Failure::CodeEnd);
            } else if self.blocks.starts_at(offset) {
                return self.blocks.follow(self.run, Edge::Next(offset));
            }
        }
    }

    #[inline(always)]
    fn run_instruction(&mut self, op: Op, cover: Cover<'_>) -> Result<(), Failure> {
        if matches!(op.opcode, Opcode::Jsr | Opcode::JsrW | Opcode::Ret) {
            self.forget_uninitialized();
        }
        if self.run.machine.frame.stack.len() > MAX_ARGUMENTS {
            self.count_arguments(op)?;
        }
        self.run.step(self.blocks, op, cover)?;
        self.note_uses();
        match op.opcode {
            Opcode::Ret => return self.ret(op.offset, op.operand),
            Opcode::Jsr | Opcode::JsrW => self.jsr()?,
            _ => {}
        }
        op.try_each_target(self.run.code.bytes(), |target| self.blocks.follow(self.run, branch_to(target)?))
    }

    #[cold]
    fn count_arguments(&mut self, op: Op) -> Result<(), Failure> {
        let is_call = (Opcode::Invokevirtual..=Opcode::Invokeinterface).contains(&op.opcode);
        let Some(index) = op.constant().filter(|_| is_call) else { return Ok(()) };
        let symbols = &mut self.run.machine.symbols;
        let method = symbols.member(self.run.pool, index)?;
        let parameters = symbols.parameters(method.descriptor).iter().filter(|&&ty| ty != Type::HALF).count();
        let count = parameters + usize::from(op.opcode != Opcode::Invokestatic);
        if count > MAX_ARGUMENTS { Err(Fault::TooManyArguments(count as u32).into()) } else { Ok(()) }
    }

    /// Tells the open subroutines which locals the last instruction used.
    #[inline]
    fn note_uses(&mut self) {
        let machine = &mut *self.run.machine;
        let Some(touched) = &mut machine.policy.touched else { return };
        for slot in touched.drain(..) {
            machine.locals_changed |= self.blocks.subroutines.touch(slot, &mut machine.work);
        }
    }

    /// The object of a `new` cannot pass into or out of a subroutine before it is initialized.
    fn forget_uninitialized(&mut self) {
        let frame = &mut self.run.machine.frame;
        let types = frame.locals.iter_mut().chain(&mut frame.stack);
        types.filter(|ty| matches!(ty.kind(), Kind::Uninitialized(_))).for_each(|ty| *ty = Type::TOP);
    }

    /// Opens the call whose address was just pushed.
    fn jsr(&mut self) -> Result<(), Failure> {
        let address = self.run.machine.frame.stack.last().map(|ty| ty.kind());
        let Some(Kind::ReturnAddress(subroutine)) = address else { return Ok(()) };
        // What the `ret` gives back depends on the frame here, even if the subroutine's is unchanged.
        if let Some(&ret) = self.returns.get(&subroutine) {
            self.blocks.enqueue(ret);
        }
        let is_new = self.blocks.subroutines.enter(subroutine, &mut self.run.machine.work);
        if is_new { Ok(()) } else { Err(Failure::RecursiveCall(subroutine)) }
    }

    /// Returns to each call, with the locals that the subroutine used and the caller's other ones.
    fn ret(&mut self, offset: u32, index: u16) -> Result<(), Failure> {
        let machine = &mut *self.run.machine;
        let address = machine.frame.local(machine.local_map.slot(index));
        let Kind::ReturnAddress(subroutine) = address.kind() else { return Ok(()) };
        let first = *self.returns.entry(subroutine).or_insert(offset);
        if first != offset {
            return Err(Failure::SecondReturn(first as u16));
        }
        let used = self.blocks.subroutines.leave(subroutine, &mut machine.work);
        let used = used.ok_or(Failure::NotInSubroutine(subroutine))?;
        let own = machine.frame.clone();
        let start = self.blocks.call_sites.partition_point(|site| site.subroutine < subroutine);
        let end = self.blocks.call_sites.partition_point(|site| site.subroutine <= subroutine);
        // Last to first, as in HotSpot: whether a call counts as recursive can depend on the order.
        for row in (start..end).rev() {
            let site = self.blocks.call_sites[row];
            if site.next as usize == self.run.code.bytes().len() {
                return Err(Failure::CodeEnd);
            }
            self.run.spend(4)?;
            let Some(caller) = self.blocks.frame(site.offset) else { continue };
            let length = own.locals.len().max(caller.locals.len());
            let callers = |slot| caller.locals.get(slot).copied().unwrap_or(Type::TOP);
            let locals = &mut self.run.machine.frame.locals;
            locals.clear();
            locals.extend(
                (0..length).map(|slot| if used.contains(slot) { own.local(slot) } else { callers(slot) }),
            );
            self.run.spend(length)?;
            self.blocks.follow(self.run, Edge::Branch(site.next))?;
        }
        Ok(())
    }
}
