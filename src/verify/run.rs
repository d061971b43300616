//! One pass over one method: what type checking and inference share.

use super::failure::{Edge, Failure};
use super::handlers::{Cover, Handler};
use super::judge::Judge;
use crate::flow::{Fault, Frame, LocalMap, Machine, Op};
use crate::format::{ConstantPool, Opcode};
use crate::resolve::MethodCode;

/// The steps that a method may take for each byte of its code, handlers and frames.
const STEPS_PER_BYTE: usize = 1024;

/// The steps that any method may take, and the most that one may.
const MIN_STEPS: usize = 1 << 14;
const MAX_STEPS: usize = crate::limits::scaled(1 << 27);

/// The steps that it costs to keep four bytes in memory. Comparing or copying a slot costs one.
pub(super) const STORED: usize = 8;

/// The steps that an instruction costs.
const INSTRUCTION: usize = 16;

/// The steps that it costs to follow a branch or an exception, before any slot is compared.
pub(super) const EDGE: usize = 24;

/// Up to this many locals, a frame has a place for each.
const MAX_DENSE_LOCALS: u16 = 256;

/// Is shown the frame before each instruction, and gives the steps that this cost.
pub(super) type Observer<'r> = &'r mut dyn FnMut(u32, &Frame) -> usize;

pub(super) struct Run<'r, 'c> {
    pub pool: &'c ConstantPool<'c>,
    pub code: &'r MethodCode<'c>,
    pub machine: &'r mut Machine<Judge<'c>>,
    pub observer: Option<Observer<'r>>,
    pub budget: usize,
}

/// The steps that a method with this many bytes of code, handlers and frames may take.
pub(super) fn budget(size: usize) -> usize {
    size.saturating_mul(STEPS_PER_BYTE).clamp(MIN_STEPS, MAX_STEPS)
}

/// How the frame after an instruction, or at a handler, gets to where it leads.
pub(super) trait Paths {
    /// Follows an exception from the current locals.
    fn throw(
        &mut self,
        run: &mut Run<'_, '_>,
        handler: Handler,
        this_uninitialized: bool,
    ) -> Result<(), Failure>;

    /// Follows an edge from the current frame.
    fn follow(&mut self, run: &mut Run<'_, '_>, edge: Edge) -> Result<(), Failure>;
}

impl Run<'_, '_> {
    /// Sets the offset that failures and assumptions are reported at.
    #[inline]
    pub fn move_to(&mut self, offset: u32) {
        self.machine.policy.classes.place.offset = offset;
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Failure> {
        self.machine.work += steps;
        if self.spent() > self.budget { Err(Fault::OverBudget.into()) } else { Ok(()) }
    }

    #[inline]
    pub fn spent(&self) -> usize {
        self.machine.work + self.machine.policy.classes.work
    }

    /// Leaves out of frames the locals from `dense` on that no instruction uses.
    pub fn map_locals(&mut self, dense: usize) {
        if self.code.max_locals() > MAX_DENSE_LOCALS {
            let used = Op::all(self.code.bytes()).filter_map(Op::local);
            let used = used.flat_map(|index| [index, index.saturating_add(1)]).collect();
            self.machine.local_map = LocalMap::new(dense, used);
        }
    }

    /// Shows the observer the frame before the instruction at `offset`.
    #[inline(always)]
    pub fn arrive(&mut self, offset: u32) -> Result<(), Failure> {
        self.move_to(offset);
        let observing = self.observer.as_mut().map_or(0, |observer| observer(offset, &self.machine.frame));
        self.spend(INSTRUCTION + observing)
    }

    /// Runs an instruction, and follows its exceptions.
    ///
    /// A handler sees the locals before each instruction, so it is followed only when they or the
    /// handlers have changed. A constructor can throw before or after its object counts as
    /// initialized, so there a handler sees both.
    #[inline(always)]
    pub fn step(&mut self, paths: &mut impl Paths, op: Op, cover: Cover<'_>) -> Result<(), Failure> {
        let this_uninitialized = self.machine.frame.this_uninitialized;
        if !cover.handlers.is_empty() && std::mem::take(&mut self.machine.locals_changed) {
            self.throw(paths, cover, this_uninitialized)?;
        }
        self.machine.execute(self.pool, op)?;
        if !cover.handlers.is_empty() && self.machine.locals_changed && op.opcode == Opcode::Invokespecial {
            self.throw(paths, cover, this_uninitialized)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn throw(
        &mut self,
        paths: &mut impl Paths,
        cover: Cover<'_>,
        this_uninitialized: bool,
    ) -> Result<(), Failure> {
        cover.handlers.iter().try_for_each(|&handler| paths.throw(self, handler, this_uninitialized))
    }
}

/// The edge to a branch's target.
#[inline]
pub(super) fn branch_to(target: i64) -> Result<Edge, Failure> {
    u32::try_from(target).map(Edge::Branch).map_err(|_| Failure::BROKEN_TARGET)
}
