//! The places where paths meet, each with the merge of the frames that have reached it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::failure::{Difference, Edge, Failure};
use super::handlers::{Handler, Handlers};
use super::judge::Judge;
use super::run::{EDGE, Paths, Run, STORED};
use super::subroutines::{Chain, Subroutines};
use crate::flow::{Fault, FrameRef, Machine, Op, Policy, Type};
use crate::format::Opcode;

/// What stands at an offset of the code.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Operand,
    Instruction,
    /// The start of a block that no path has reached.
    Leader,
    /// The start of the block with this number.
    Block(u16),
}

struct Block {
    locals: Range<usize>,
    stack: Range<usize>,
    this_uninitialized: bool,
    calls: Chain,
    is_queued: bool,
}

/// A `jsr`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CallSite {
    pub subroutine: u16,
    pub offset: u32,
    pub next: u32,
}

#[derive(Default)]
pub(super) struct Blocks {
    marks: Vec<Mark>,
    blocks: Vec<Block>,
    types: Vec<Type>,
    /// The offsets of the blocks that have changed. The code is swept from start to end, again and again.
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    /// The sweep and the offset of the block that is being run.
    position: (u32, u32),
    /// Sorted.
    pub call_sites: Vec<CallSite>,
    pub subroutines: Subroutines,
}

impl Blocks {
    /// Finds where blocks start, and makes the checks that hold in dead code too.
    pub fn divide(&mut self, run: &mut Run<'_, '_>, handlers: &Handlers) -> Result<(), Failure> {
        self.marks.clear();
        self.marks.resize(run.code.bytes().len(), Mark::Operand);
        self.blocks.clear();
        self.types.clear();
        self.queue.clear();
        self.call_sites.clear();
        self.subroutines.clear();
        self.position = (0, 0);
        let mut leaders = vec![(0, 0)];
        let (code, mut offset) = (run.code.bytes(), 0);
        while (offset as usize) < code.len() {
            let op = Op::at(code, offset).ok_or(Failure::BROKEN_INSTRUCTION)?;
            run.move_to(offset);
            self.marks[offset as usize] = Mark::Instruction;
            op.try_each_target(code, |target| {
                leaders.push((offset, target));
                Ok::<_, Failure>(())
            })?;
            self.note_subroutine(op, &mut leaders);
            check_call(run, op)?;
            offset = op.next;
        }
        self.call_sites.sort_unstable();
        for (source, target) in leaders {
            run.move_to(source);
            self.lead(target).ok_or(Failure::BROKEN_TARGET)?;
        }
        run.move_to(0);
        handlers.targets().try_for_each(|target| self.lead(target.into())).ok_or(Failure::BROKEN_HANDLER)
    }

    /// The frames before `jsr` and `ret` are needed again later, so each starts a block.
    fn note_subroutine(&mut self, op: Op, leaders: &mut Vec<(u32, i64)>) {
        let offset = op.offset;
        let next = match op.opcode {
            Opcode::Jsr => offset + 3,
            Opcode::JsrW => offset + 5,
            Opcode::Ret => return leaders.push((offset, offset.into())),
            _ => return,
        };
        let subroutine = leaders.last().map_or(0, |&(_, target)| target as u16);
        self.call_sites.push(CallSite { subroutine, offset, next });
        leaders.push((offset, offset.into()));
        leaders.extend(((next as usize) < self.marks.len()).then_some((offset, next.into())));
    }

    fn lead(&mut self, offset: i64) -> Option<()> {
        let mark =
            self.marks.get_mut(usize::try_from(offset).ok()?).filter(|mark| **mark != Mark::Operand)?;
        *mark = Mark::Leader;
        Some(())
    }

    #[inline]
    pub fn starts_at(&self, offset: u32) -> bool {
        self.marks[offset as usize] != Mark::Instruction
    }

    /// The frame of the block at `offset`, if a path has reached it.
    pub fn frame(&self, offset: u32) -> Option<FrameRef<'_>> {
        let block = &self.blocks[self.number(offset)?];
        let (locals, stack) = (&self.types[block.locals.clone()], &self.types[block.stack.clone()]);
        Some(FrameRef { locals, stack, this_uninitialized: block.this_uninitialized })
    }

    /// Puts the frame of the next block that has changed into the machine, and gives its offset.
    pub fn resume(&mut self, run: &mut Run<'_, '_>) -> Option<u32> {
        Reverse(self.position) = self.queue.pop()?;
        let (offset, number) = (self.position.1, self.number(self.position.1)?);
        let block = &mut self.blocks[number];
        block.is_queued = false;
        self.subroutines.current = block.calls;
        run.machine.work += 32 + block.locals.len() + block.stack.len();
        run.machine.frame.set(self.frame(offset)?);
        Some(offset)
    }

    /// Has the block at `offset` run again.
    pub fn enqueue(&mut self, offset: u32) {
        let Some(number) = self.number(offset) else { return };
        if !std::mem::replace(&mut self.blocks[number].is_queued, true) {
            let (sweep, current) = self.position;
            self.queue.push(Reverse((sweep + u32::from(offset <= current), offset)));
        }
    }

    fn number(&self, offset: u32) -> Option<usize> {
        if let Mark::Block(number) = self.marks[offset as usize] { Some(number.into()) } else { None }
    }

    /// Merges the machine's locals and `stack` into the block where `edge` leads.
    fn join(
        &mut self,
        run: &mut Run<'_, '_>,
        edge: Edge,
        stack: &[Type],
        this_uninitialized: bool,
    ) -> Result<(), Failure> {
        let offset = edge.target();
        let Some(number) = self.number(offset) else {
            let frame = FrameRef { locals: &run.machine.frame.locals, stack, this_uninitialized };
            let size = self.add(offset, frame);
            return run.spend(STORED * size);
        };
        let block = &mut self.blocks[number];
        let machine = &mut *run.machine;
        let mut changed = merge_stack(machine, &mut self.types[block.stack.clone()], stack)
            .map_err(|difference| Failure::Unmergeable(edge, difference))?;
        for (slot, old) in self.types[block.locals.clone()].iter_mut().enumerate() {
            let new = machine.frame.local(slot);
            if *old != new && *old != Type::TOP {
                let merged = machine.policy.merge(&mut machine.symbols.names, *old, new);
                changed |= std::mem::replace(old, merged) != merged;
            }
        }
        changed |= this_uninitialized && !std::mem::replace(&mut block.this_uninitialized, true);
        let calls = self.subroutines.merge(block.calls, &mut machine.work);
        changed |= std::mem::replace(&mut block.calls, calls) != calls;
        run.spend(EDGE + block.locals.len() + stack.len())?;
        if changed {
            self.enqueue(offset);
        }
        Ok(())
    }

    /// Gives the memory that the new block takes, in units of four bytes.
    fn add(&mut self, offset: u32, frame: FrameRef<'_>) -> usize {
        let used = frame.locals.iter().rposition(|&ty| ty != Type::TOP).map_or(0, |last| last + 1);
        let start = self.types.len();
        self.types.extend_from_slice(&frame.locals[..used]);
        self.types.extend_from_slice(frame.stack);
        self.marks[offset as usize] = Mark::Block(self.blocks.len() as u16);
        self.blocks.push(Block {
            locals: start..start + used,
            stack: start + used..self.types.len(),
            this_uninitialized: frame.this_uninitialized,
            calls: self.subroutines.current,
            is_queued: false,
        });
        self.enqueue(offset);
        frame.locals.len() + frame.stack.len() + size_of::<Block>() / 4
    }
}

impl Paths for Blocks {
    fn throw(
        &mut self,
        run: &mut Run<'_, '_>,
        handler: Handler,
        this_uninitialized: bool,
    ) -> Result<(), Failure> {
        self.join(run, Edge::Handler(handler.target), &[handler.caught], this_uninitialized)
    }

    fn follow(&mut self, run: &mut Run<'_, '_>, edge: Edge) -> Result<(), Failure> {
        let stack = std::mem::take(&mut run.machine.frame.stack);
        let result = self.join(run, edge, &stack, run.machine.frame.this_uninitialized);
        run.machine.frame.stack = stack;
        result
    }
}

/// Tells whether `old` changed.
fn merge_stack(machine: &mut Machine<Judge<'_>>, old: &mut [Type], new: &[Type]) -> Result<bool, Difference> {
    if old.len() != new.len() {
        return Err(Difference::Depth { found: new.len() as u32, wanted: old.len() as u32 });
    }
    let mut changed = false;
    for (slot, (old, &found)) in old.iter_mut().zip(new).enumerate().filter(|(_, (old, new))| **old != **new)
    {
        let merged = machine.policy.merge(&mut machine.symbols.names, *old, found);
        if merged == Type::TOP {
            return Err(Difference::Stack { slot: slot as u16, found, wanted: *old });
        }
        changed |= std::mem::replace(old, merged) != merged;
    }
    Ok(changed)
}

/// Inference checks the class that `invokespecial` names before it looks at any type.
fn check_call(run: &mut Run<'_, '_>, op: Op) -> Result<(), Failure> {
    let (Opcode::Invokespecial, Some(index)) = (op.opcode, op.constant()) else {
        return Ok(());
    };
    let machine = &mut *run.machine;
    let method = machine.symbols.member(run.pool, index)?;
    if method.is_constructor || machine.policy.may_call_special(&mut machine.symbols.names, &method) {
        return Ok(());
    }
    Err(Fault::SpecialCall.into())
}
