//! Computes `max_stack`, `max_locals` and the `StackMapTable` of encoded code.
//!
//! [`layout`] finds the blocks, and [`inference`] runs them until their frames settle. Where two
//! classes meet, it only notes a merge, and how the merged value is used. [`solver`] then gives each
//! merge a class. That asks the hierarchy far less than merging on the spot would.

mod attribute;
mod dead_code;
mod depth;
mod inference;
mod layout;
mod merges;
mod old_frames;
mod solver;
mod stack_map;

use attribute::Tables;
use inference::States;
use layout::Layout;
use merges::Merges;
use solver::Solver;
use stack_map::StackMap;

use super::{Error, ErrorKind, Result};
use crate::ClassFile;
use crate::flow::{Fault, Machine};
use crate::format::{Code, ConstantPool, FieldFlags, MethodInfo, Utf8Index, Version, fit};
use crate::hierarchy::Hierarchy;

/// The first version whose methods have frames.
const FRAMES_SINCE: u16 = 50;

/// The work that is left for one class, in steps of about a nanosecond.
struct Budget(usize);

impl Budget {
    #[inline]
    fn spend(&mut self, steps: usize) -> Result<()> {
        let Some(left) = self.0.checked_sub(steps) else { return Err(ErrorKind::TooComplex.into()) };
        self.0 = left;
        Ok(())
    }
}

/// Completes the code of one class's methods. Its memory is used again from method to method.
pub(super) struct Framer<'h> {
    hierarchy: &'h Hierarchy<'h>,
    version: Version,
    has_strict_fields: bool,
    machine: Machine<Merges>,
    budget: Budget,
    layout: Layout,
    states: States,
    stack_map: StackMap,
    /// The greatest depth of the stack so far.
    max_stack: usize,
    /// Whether the last code came with a `StackMapTable`.
    had_frames: bool,
    /// The name of that attribute, which is found on first need.
    table_name: Option<Utf8Index>,
}

impl<'h> Framer<'h> {
    pub fn new(class: &ClassFile<'_>, hierarchy: &'h Hierarchy<'h>) -> Result<Self> {
        class.name()?;
        class.super_name()?;
        let is_strict = |flags: FieldFlags| {
            flags & (FieldFlags::STRICT_INIT | FieldFlags::STATIC) == FieldFlags::STRICT_INIT
        };
        Ok(Self {
            hierarchy,
            version: class.version,
            has_strict_fields: class.version.has_value_classes()
                && class.fields.iter().any(|field| is_strict(field.access_flags)),
            machine: Machine::new(class, Merges::default())
                .map_err(|_| Error::invalid("a class name is malformed"))?,
            budget: Budget(1 << 28),
            layout: Layout::default(),
            states: States::default(),
            stack_map: StackMap::default(),
            max_stack: 0,
            had_frames: false,
            table_name: None,
        })
    }

    /// Gives `code` its maxima, and finds its frames for [`Self::encode`]. Tells whether anything differs
    /// from before. `old` is what the method had before it was edited.
    pub fn complete(
        &mut self,
        pool: &mut ConstantPool<'_>,
        method: &MethodInfo<'_>,
        code: &mut Code<'_>,
        old: Option<&Code<'_>>,
    ) -> Result<bool> {
        self.budget.0 = self.budget.0.saturating_add(256 * code.code.len());
        self.stack_map.clear();
        self.enter(pool, method)?;
        let (tables, has_new_code) = if self.run_straight(pool, code).is_some() {
            (Tables::of(pool, code, self.machine.frame.locals.len())?, false)
        } else {
            self.complete_blocks(pool, method, code, old)?
        };
        let old_maxima = (code.max_stack, code.max_locals);
        (code.max_stack, code.max_locals) = (fit("max_stack", self.max_stack)?, tables.max_locals);
        self.had_frames = tables.frames.is_some();
        Ok(has_new_code
            || old_maxima != (code.max_stack, code.max_locals)
            || tables.frames.as_ref().map(|it| &*it.info) != self.stack_map.table())
    }

    /// The way for any code. Also tells whether that was changed.
    fn complete_blocks<'a>(
        &mut self,
        pool: &mut ConstantPool<'_>,
        method: &MethodInfo<'_>,
        code: &mut Code<'a>,
        old: Option<&Code<'_>>,
    ) -> Result<(Tables<'a>, bool)> {
        self.enter(pool, method)?;
        self.layout.scan(code)?;
        let tables = Tables::of(pool, code, self.layout.max_locals.max(self.machine.frame.locals.len()))?;
        match self.layout.first_subroutine_call {
            None if self.version.major >= FRAMES_SINCE => {
                Ok((tables, self.find_frames(pool, method, code, old)?))
            }
            Some(offset) if self.version.major > FRAMES_SINCE => {
                Err(Error::invalid("subroutines end with version 50").at_offset(&code.code, offset))
            }
            _ => {
                self.max_stack = self.depth_alone(pool, code)?;
                Ok((tables, false))
            }
        }
    }

    /// Tells whether replacing dead code has changed `code`.
    fn find_frames(
        &mut self,
        pool: &mut ConstantPool<'_>,
        method: &MethodInfo<'_>,
        code: &mut Code<'_>,
        old: Option<&Code<'_>>,
    ) -> Result<bool> {
        self.stack_map.start(&self.machine.frame.locals);
        self.infer(pool, code)?;
        if !self.machine.policy.is_empty() {
            Solver::new(self, pool, method, old.unwrap_or(code)).solve(&code.code)?;
            self.states.solve(&self.machine.policy);
        }
        let dead = self.dead_ranges(&code.code);
        self.encode_frames(pool, &code.code, &dead)?;
        if dead.is_empty() {
            return Ok(false);
        }
        self.max_stack = self.max_stack.max(1);
        dead_code::replace(pool, code, &dead, &mut self.budget)
    }

    fn enter(&mut self, pool: &ConstantPool<'_>, method: &MethodInfo<'_>) -> Result<()> {
        let entered =
            self.machine.enter(pool, method.access_flags, method.name_index, method.descriptor_index);
        entered.map_err(|_| Error::invalid("the descriptor is malformed, or has more than 255 slots"))
    }

    #[cold]
    fn error(&self, fault: Fault) -> Error {
        match fault {
            Fault::OverBudget => ErrorKind::TooComplex.into(),
            _ => Error::invalid(crate::verify::explain(&self.machine, fault)),
        }
    }
}
