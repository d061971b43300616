//! Verification by type checking (JVMS 4.10.1): one pass, against the frames that the method declares.

use super::failure::{Difference, Edge, Failure};
use super::handlers::{Cover, Handler, Handlers};
use super::run::{EDGE, Paths, Run, STORED, branch_to};
use super::undecodable;
use crate::flow::{DeclaredFrames, Fault, FrameRef, Op, Type, falls_through};
use crate::format::Opcode;

const MISPLACED: &str = "stands where no instruction starts";

/// `table` is the body of the method's `StackMapTable`.
pub(super) fn check(
    run: &mut Run<'_, '_>,
    handlers: &Handlers,
    frames: &mut DeclaredFrames,
    table: &[u8],
) -> Result<(), Failure> {
    read_frames(run, frames, table)?;
    let mut frames = &*frames;
    let (mut row, mut next_frame) = (0, frames.offset(0).unwrap_or(u32::MAX));
    let mut cover = Cover::default();
    let mut is_reached = true;
    let (code, mut offset) = (run.code.bytes(), 0);
    while (offset as usize) < code.len() {
        let op = Op::at(code, offset).ok_or(Failure::BROKEN_INSTRUCTION)?;
        if offset == next_frame {
            adopt(run, frames.frame(row), offset, is_reached)?;
            row += 1;
            next_frame = frames.offset(row).unwrap_or(u32::MAX);
        } else if offset > next_frame {
            break;
        } else if !is_reached {
            run.move_to(offset);
            return Err(Failure::NoFrameAfterJump);
        }
        if offset >= cover.end {
            cover = handlers.cover(offset);
            run.machine.locals_changed = true;
        }
        run.arrive(offset)?;
        if matches!(op.opcode, Opcode::Jsr | Opcode::JsrW | Opcode::Ret) {
            return Err(Failure::SUBROUTINE);
        }
        run.step(&mut frames, op, cover)?;
        op.try_each_target(code, |target| frames.follow(run, branch_to(target)?))?;
        (is_reached, offset) = (falls_through(op.opcode), op.next);
    }
    if row < frames.len() {
        return Err(Fault::BrokenFrame(row as u16, MISPLACED).into());
    }
    if is_reached { Err(Failure::CodeEnd) } else { Ok(()) }
}

fn read_frames(run: &mut Run<'_, '_>, frames: &mut DeclaredFrames, table: &[u8]) -> Result<(), Failure> {
    let machine = &mut *run.machine;
    let outcome =
        frames.read(&mut machine.symbols, run.pool, machine.frame.as_ref(), table, run.budget / STORED);
    machine.work += frames.stored_slots() * STORED;
    let mut most_locals = machine.frame.locals.len();
    for row in 0..frames.len() {
        let frame = frames.frame(row);
        if frame.locals.len() > machine.max_locals || frame.stack.len() > machine.max_stack {
            return Err(Fault::BrokenFrame(row as u16, "does not fit max_locals and max_stack").into());
        }
        most_locals = most_locals.max(frame.locals.len());
    }
    if !frames.uninitialized().is_empty() {
        check_uninitialized(run, frames)?;
    }
    if let Err(fault) = outcome {
        // In version 50 it matters which comes first, since only one of them allows a second try.
        let earlier = undecodable::earlier_failure(run, table, frames.len());
        return Err(earlier.unwrap_or_else(|| misplaced_frame(run, frames).unwrap_or(fault).into()));
    }
    run.map_locals(most_locals);
    Ok(())
}

/// `validate` has this rule too, but in version 50 it decides which verifier has the last word.
fn check_uninitialized(run: &Run<'_, '_>, frames: &DeclaredFrames) -> Result<(), Fault> {
    let news = Op::all(run.code.bytes()).filter(|op| op.opcode == Opcode::New);
    let news = Vec::from_iter(news.map(|op| op.offset));
    match frames.uninitialized().iter().find(|&&(_, offset)| news.binary_search(&offset.into()).is_err()) {
        Some(&(row, _)) => Err(Fault::BrokenFrame(row, "has an uninitialized object that no new makes")),
        None => Ok(()),
    }
}

#[cold]
fn misplaced_frame(run: &Run<'_, '_>, frames: &DeclaredFrames) -> Option<Fault> {
    let mut starts = Op::all(run.code.bytes()).map(|op| op.offset);
    let row = (0..frames.len()).find(|&row| !starts.any(|start| Some(start) == frames.offset(row)))?;
    Some(Fault::BrokenFrame(row as u16, MISPLACED))
}

/// Goes on from a declared frame, which the instruction before must match if it leads here.
fn adopt(
    run: &mut Run<'_, '_>,
    declared: FrameRef<'_>,
    offset: u32,
    is_reached: bool,
) -> Result<(), Failure> {
    if is_reached {
        match_frame(run, if offset == 0 { Edge::Entry } else { Edge::Next(offset) }, declared)?;
    }
    run.machine.frame.set(declared);
    run.machine.locals_changed = true;
    run.spend(declared.locals.len() + declared.stack.len())
}

impl Paths for &DeclaredFrames {
    fn throw(
        &mut self,
        run: &mut Run<'_, '_>,
        handler: Handler,
        this_uninitialized: bool,
    ) -> Result<(), Failure> {
        let edge = Edge::Handler(handler.target);
        let declared = self.at(handler.target).ok_or(Failure::NoFrame(edge))?;
        run.spend(EDGE + declared.locals.len())?;
        let difference = match *declared.stack {
            [wanted] if run.machine.is_assignable(handler.caught, wanted) => {
                difference_in_locals(run, declared, this_uninitialized)
            }
            [wanted] => Some(Difference::Stack { slot: 0, found: handler.caught, wanted }),
            _ => Some(Difference::Depth { found: 1, wanted: declared.stack.len() as u32 }),
        };
        difference.map_or(Ok(()), |difference| Err(Failure::Mismatch(edge, difference)))
    }

    fn follow(&mut self, run: &mut Run<'_, '_>, edge: Edge) -> Result<(), Failure> {
        match_frame(run, edge, self.at(edge.target()).ok_or(Failure::NoFrame(edge))?)
    }
}

fn match_frame(run: &mut Run<'_, '_>, edge: Edge, declared: FrameRef<'_>) -> Result<(), Failure> {
    run.spend(EDGE + declared.locals.len() + declared.stack.len())?;
    let this_uninitialized = run.machine.frame.this_uninitialized;
    difference_in_stack(run, declared.stack)
        .or_else(|| difference_in_locals(run, declared, this_uninitialized))
        .map_or(Ok(()), |difference| Err(Failure::Mismatch(edge, difference)))
}

#[inline]
fn difference_in_stack(run: &mut Run<'_, '_>, declared: &[Type]) -> Option<Difference> {
    let depth = run.machine.frame.stack.len();
    if depth != declared.len() {
        return Some(Difference::Depth { found: depth as u32, wanted: declared.len() as u32 });
    }
    declared.iter().enumerate().find_map(|(slot, &wanted)| {
        let found = run.machine.frame.stack[slot];
        (!run.machine.is_assignable(found, wanted)).then_some(Difference::Stack {
            slot: slot as u16,
            found,
            wanted,
        })
    })
}

#[inline]
fn difference_in_locals(
    run: &mut Run<'_, '_>,
    declared: FrameRef<'_>,
    this_uninitialized: bool,
) -> Option<Difference> {
    let difference = declared.locals.iter().enumerate().find_map(|(slot, &wanted)| {
        let found = run.machine.frame.local(slot);
        (!run.machine.is_assignable(found, wanted)).then_some(Difference::Local {
            index: slot as u16,
            found,
            wanted,
        })
    });
    difference
        .or((this_uninitialized && !declared.this_uninitialized).then_some(Difference::ThisUninitialized))
}
