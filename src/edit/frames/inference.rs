//! Runs the blocks until the frame at the start of each has settled.

use super::Framer;
use super::layout::{covers, falls_off_the_end, instruction_at};
use crate::edit::{Error, ErrorKind, Result};
use crate::flow::{FrameRef, Type, falls_through, try_each_target};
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
    /// Finds the frames, from the one that the machine has, and gives `max_stack`.
    pub(super) fn infer(&mut self, pool: &ConstantPool<'_>, code: &Code<'_>) -> Result<usize> {
        self.machine.policy.clear();
        self.states.slots.clear();
        self.states.blocks.clear();
        self.states.blocks.resize(self.layout.block_starts.len(), None);
        self.flow_into(0, None)?;
        let mut max_stack = 0;
        while let Some(block) = self.states.take_pending() {
            let mut offset = self.layout.block_starts[block];
            let depth = self.run(pool, &code.code, block, &mut offset);
            max_stack = max_stack.max(depth.map_err(|error| error.at_offset(&code.code, offset))?);
        }
        Ok(max_stack)
    }

    /// Runs one block and gives its greatest depth. `offset` follows the instructions, for an error.
    fn run(&mut self, pool: &ConstantPool<'_>, code: &[u8], block: usize, offset: &mut u32) -> Result<usize> {
        let Some(frame) = self.states.frame(block) else { return Ok(0) };
        self.machine.frame.set(frame);
        self.machine.locals_changed = true;
        let (end, has_handlers) = (self.layout.block_end(block), !self.layout.handlers.is_empty());
        self.budget.spend(8 * (end - *offset) as usize + frame.locals.len() + frame.stack.len())?;
        let mut depth = frame.stack.len();
        let live_end = loop {
            let (instruction, next) = instruction_at(code, *offset)?;
            if has_handlers && (self.machine.locals_changed || self.layout.starts_try(*offset)) {
                self.flow_into_handlers(pool, *offset)?;
                self.machine.locals_changed = false;
            }
            self.machine.step(pool, &instruction).map_err(|fault| self.error(fault))?;
            depth = depth.max(self.machine.frame.stack.len());
            // A constructor can fail before or after its object counts as initialized.
            if has_handlers && self.machine.locals_changed && instruction.opcode == Opcode::Invokespecial {
                self.flow_into_handlers(pool, *offset)?;
            }
            try_each_target(&instruction, |target| {
                self.flow_into(self.layout.block_at(target as u32), None)
            })?;
            if !falls_through(instruction.opcode) {
                break next;
            } else if next == end {
                self.flow_into(block + 1, None)?;
                break next;
            }
            *offset = next;
        };
        if let Some(state) = &mut self.states.blocks[block] {
            state.live_end = live_end;
        }
        self.budget.spend(std::mem::take(&mut self.machine.work) + self.machine.policy.take_work())?;
        Ok(depth)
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
