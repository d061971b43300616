//! Runs the blocks until the frame at the start of each has settled.

use super::layout::{covers, falls_off_the_end};
use super::merges::Merges;
use super::{FRAMES_SINCE, Framer};
use crate::edit::{Error, ErrorKind, Result};
use crate::flow::{FrameRef, Op, Type, falls_through};
use crate::format::{Code, ConstantPool, Opcode};

/// The slots of all frames of one method.
const MAX_SLOTS: usize = 1 << 24;

/// The frame at the start of each block.
#[derive(Default)]
pub(super) struct States {
    /// None for a block that nothing reaches.
    blocks: Vec<Option<State>>,
    /// The locals and then the stack of each frame.
    slots: Vec<Type>,
    /// No block before this one needs to be run.
    first_pending: usize,
}

#[derive(Clone, Copy)]
struct State {
    first_slot: usize,
    locals: usize,
    stack: usize,
    this_uninitialized: bool,
    is_pending: bool,
    /// Where execution leaves the block. What follows within it is dead.
    live_end: u32,
}

impl States {
    /// The frame at the start of `block`, unless that is dead.
    #[inline]
    pub fn frame(&self, block: usize) -> Option<FrameRef<'_>> {
        let State { first_slot, locals, stack, this_uninitialized, .. } = self.blocks[block]?;
        let (locals, stack) = self.slots[first_slot..][..locals + stack].split_at(locals);
        Some(FrameRef { locals, stack, this_uninitialized })
    }

    pub fn live_end(&self, block: usize) -> Option<u32> {
        Some(self.blocks[block]?.live_end)
    }

    /// Puts the class of each merge in place of its placeholder.
    pub fn solve(&mut self, merges: &Merges) {
        self.slots.iter_mut().for_each(|ty| *ty = merges.solved(*ty));
    }

    fn take_pending(&mut self) -> Option<usize> {
        loop {
            let block = self.first_pending;
            let state = self.blocks.get_mut(block)?;
            self.first_pending += 1;
            if state.as_mut().is_some_and(|state| std::mem::take(&mut state.is_pending)) {
                return Some(block);
            }
        }
    }
}

impl Framer<'_> {
    /// Runs code that goes from its start to its end without a jump, as that of most methods does. It
    /// needs no layout and no frames. All else is left to [`Self::infer`], and so is any fault.
    #[inline]
    pub(super) fn run_straight(&mut self, pool: &ConstantPool<'_>, code: &Code<'_>) -> Option<()> {
        let end = u16::try_from(code.code.len()).ok()?.into();
        if self.version.major < FRAMES_SINCE || !code.exception_table.is_empty() {
            return None;
        }
        self.machine.policy.clear();
        self.max_stack = 0;
        let steps = 9 * self.machine.frame.locals.len() + 8 * code.code.len();
        let last = self.advance(pool, &code.code, &mut 0, end, false).ok()?;
        if last.next != end || last.branches() || falls_through(last.opcode) {
            return None;
        }
        self.budget.spend(steps + self.machine.work).ok()
    }

    /// Finds the frames and `max_stack`, from the frame that the machine has.
    pub(super) fn infer(&mut self, pool: &ConstantPool<'_>, code: &Code<'_>) -> Result<()> {
        self.machine.policy.clear();
        self.max_stack = 0;
        self.states.slots.clear();
        self.states.slots.reserve(250);
        self.states.blocks.clear();
        self.states.blocks.reserve(32);
        self.states.blocks.resize(self.layout.block_starts.len(), None);
        self.flow_into(0, None)?;
        while let Some(block) = self.states.take_pending() {
            let mut offset = self.layout.block_starts[block];
            self.run(pool, &code.code, block, &mut offset)
                .map_err(|error| error.at_offset(&code.code, offset))?;
        }
        Ok(())
    }

    /// Runs instructions from `offset` until one can jump, ends the method or reaches `end`, or changes the
    /// locals while a handler `may_see` them. Gives that one, and leaves `offset` at it.
    #[inline(never)]
    fn advance(
        &mut self,
        pool: &ConstantPool<'_>,
        code: &[u8],
        offset: &mut u32,
        end: u32,
        may_see: bool,
    ) -> Result<Op> {
        let mut next = *offset;
        loop {
            let Some(op) = Op::at(code, next) else { return Err(falls_off_the_end()) };
            *offset = next;
            self.machine.execute(pool, op).map_err(|fault| self.error(fault))?;
            self.max_stack = self.max_stack.max(self.machine.frame.stack.len());
            let is_seen = may_see & self.machine.locals_changed;
            if op.branches() | !falls_through(op.opcode) | (op.next >= end) | is_seen {
                return Ok(op);
            }
            next = op.next;
        }
    }

    /// Runs one block. `offset` follows the instructions, for an error.
    fn run(&mut self, pool: &ConstantPool<'_>, code: &[u8], block: usize, offset: &mut u32) -> Result<()> {
        let Some(frame) = self.states.frame(block) else { return Ok(()) };
        self.machine.frame.set(frame);
        self.machine.locals_changed = true;
        let (end, has_handlers) = (self.layout.block_end(block), !self.layout.handlers.is_empty());
        self.budget.spend(8 * (end - *offset) as usize + frame.locals.len() + frame.stack.len())?;
        self.max_stack = self.max_stack.max(frame.stack.len());
        let mut next_try = if has_handlers { 0 } else { end };
        let live_end = loop {
            if has_handlers && (self.machine.locals_changed || self.layout.starts_try(*offset)) {
                self.flow_into_handlers(pool, *offset)?;
                self.machine.locals_changed = false;
            }
            if next_try <= *offset {
                next_try = (*offset + 1..end).find(|&later| self.layout.starts_try(later)).unwrap_or(end);
            }
            let op = self.advance(pool, code, offset, next_try, has_handlers)?;
            // A constructor can fail before or after its object counts as initialized.
            if has_handlers && self.machine.locals_changed && op.opcode == Opcode::Invokespecial {
                self.flow_into_handlers(pool, *offset)?;
            }
            op.try_each_target(code, |target| self.flow_into(self.layout.block_at(target as u32), None))?;
            if !falls_through(op.opcode) {
                break op.next;
            } else if op.next == end {
                self.flow_into(block + 1, None)?;
                break op.next;
            }
            *offset = op.next;
        };
        if let Some(state) = &mut self.states.blocks[block] {
            state.live_end = live_end;
        }
        self.budget.spend(std::mem::take(&mut self.machine.work) + self.machine.policy.take_work())
    }

    fn flow_into_handlers(&mut self, pool: &ConstantPool<'_>, offset: u32) -> Result<()> {
        self.budget.spend(self.layout.handlers.len())?;
        for row in 0..self.layout.handlers.len() {
            let handler = self.layout.handlers[row];
            if covers(&handler, offset) {
                let class = handler.catch_type.map(|class| self.machine.symbols.class(pool, class));
                let caught = class.unwrap_or(Ok(Type::THROWABLE)).map_err(|fault| self.error(fault))?;
                self.flow_into(self.layout.block_at(handler.handler_pc.into()), Some(caught))?;
            }
        }
        Ok(())
    }

    /// Merges the machine's frame into that of `block`. An exception that is `caught` replaces the stack.
    fn flow_into(&mut self, block: usize, caught: Option<Type>) -> Result<()> {
        let mut frame = self.machine.frame.as_ref();
        if caught.is_some() {
            frame.stack = caught.as_slice();
        }
        let States { blocks, slots, first_pending } = &mut self.states;
        let state = match blocks.get_mut(block).ok_or_else(falls_off_the_end)? {
            Some(state) => state,
            unreached => {
                let (locals, stack) = (frame.locals.len(), frame.stack.len());
                let (first_slot, this_uninitialized) = (slots.len(), frame.this_uninitialized);
                if first_slot > MAX_SLOTS {
                    return Err(ErrorKind::TooComplex.into());
                }
                *unreached = Some(State {
                    first_slot,
                    locals,
                    stack,
                    this_uninitialized,
                    is_pending: true,
                    live_end: 0,
                });
                slots.extend_from_slice(frame.locals);
                slots.extend_from_slice(frame.stack);
                *first_pending = block.min(*first_pending);
                // Each of these slots may end up in the output.
                return self.budget.spend(8 * (locals + stack));
            }
        };
        let start = self.layout.block_starts[block];
        if state.stack != frame.stack.len() {
            return Err(unequal_depths(frame.stack.len(), state.stack));
        }
        let mut is_changed = frame.this_uninitialized && !state.this_uninitialized;
        state.this_uninitialized |= is_changed;
        let (merges, names) = (&mut self.machine.policy, &mut self.machine.symbols.names);
        let (locals, stack) =
            slots[state.first_slot..][..state.locals + state.stack].split_at_mut(state.locals);
        is_changed |= merges.merge_slots(names, locals, frame.locals, start, state.first_slot)?;
        is_changed |=
            merges.merge_slots(names, stack, frame.stack, start, state.first_slot + state.locals)?;
        if is_changed {
            // Finding the next pending block walks from here.
            self.budget.spend(first_pending.saturating_sub(block))?;
            (state.is_pending, *first_pending) = (true, block.min(*first_pending));
        }
        self.budget.spend(4 + state.locals + state.stack + merges.take_work())
    }
}

#[cold]
pub(super) fn unequal_depths(here: usize, elsewhere: usize) -> Error {
    Error::invalid(format_args!(
        "it goes on with {here} slots on the stack, to where another path comes with {elsewhere}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ClassFile;
    use crate::format::{AttributeKind, code_attribute, parse_all};
    use crate::hierarchy::Hierarchy;

    #[test]
    fn what_runs_straight_has_the_same_maxima_by_blocks_and_no_frames() {
        let (hierarchy, mut rng, mut runs) = (Hierarchy::empty(), fastrand::Rng::with_seed(1), 0);
        for entry in std::fs::read_dir("tests/fixtures/classes/sample").unwrap() {
            let bytes = std::fs::read(entry.unwrap().path()).unwrap();
            let class = ClassFile::parse(&bytes).unwrap();
            let (mut framer, mut pool) =
                (Framer::new(&class, &hierarchy).unwrap(), class.constant_pool.clone());
            for (method, round) in class.methods.iter().flat_map(|it| (0..50).map(move |n| (it.clone(), n))) {
                let Some(info) = method.attributes.of_kind(&pool, AttributeKind::Code) else { continue };
                let mut code = parse_all(code_attribute, &info.info).unwrap();
                let at = rng.usize(..code.code.len());
                code.code.to_mut()[at] ^= if round == 0 { 0 } else { rng.u8(..) };
                code.attributes.to_mut().clear();
                framer.enter(&pool, &method).unwrap();
                if framer.run_straight(&pool, &code).is_some() {
                    let straight = (framer.max_stack, framer.machine.frame.locals.len(), None);
                    let (tables, _) = framer.complete_blocks(&mut pool, &method, &mut code, None).unwrap();
                    assert_eq!(
                        (framer.max_stack, tables.max_locals.into(), framer.stack_map.table()),
                        straight
                    );
                    runs += 1;
                }
            }
        }
        assert!(runs > 100, "only {runs} methods ran straight");
    }
}
