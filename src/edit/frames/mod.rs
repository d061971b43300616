//! Computes `max_stack`, `max_locals` and the `StackMapTable` of encoded code.
//!
//! [`layout`] finds the blocks, and [`inference`] runs them until their frames settle. Where two
//! classes meet, it only notes a merge, and how the merged value is used. [`solver`] then gives each
//! merge a class. That asks the hierarchy far less than merging on the spot would.

mod dead_code;
mod depth;
mod inference;
mod layout;
mod merges;
mod old_frames;
mod solver;
mod stack_map;

use inference::States;
use layout::Layout;
use merges::Merges;
use solver::Solver;
use stack_map::StackMap;

use super::{Error, ErrorKind, Result};
use crate::ClassFile;
use crate::flow::{Fault, Machine};
use crate::format::{
    Attribute, AttributeKind, Code, ConstantPool, FieldFlags, MethodInfo, Utf8Index, Version, fit,
};
use crate::hierarchy::Hierarchy;

/// The first version whose methods have frames.
const FRAMES_SINCE: u16 = 50;

/// The work that is left for one class, in steps of about a nanosecond.
struct Budget(usize);

impl Budget {
    #[inline]
    fn spend(&mut self, steps: usize) -> Result<()> {
        self.0 = self.0.checked_sub(steps).ok_or(ErrorKind::TooComplex)?;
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
        })
    }

    /// Gives `code` its maxima and frames, and tells whether that changed it. `old` is what the method
    /// had before it was edited.
    pub fn complete(
        &mut self,
        pool: &mut ConstantPool<'_>,
        method: &MethodInfo<'_>,
        code: &mut Code<'_>,
        old: Option<&Code<'_>>,
    ) -> Result<bool> {
        self.budget.0 = self.budget.0.saturating_add(256 * code.code.len());
        self.enter(pool, method)?;
        self.layout.scan(code)?;
        let max_locals = self.layout.max_locals.max(self.machine.frame.locals.len());
        let max_locals = fit("max_locals", max_locals.max(named_slots(pool, code)))?;
        let old_maxima = (code.max_stack, code.max_locals);
        let (max_stack, is_changed) = match self.layout.first_subroutine_call {
            None if self.version.major >= FRAMES_SINCE => self.set_frames(pool, method, code, old)?,
            Some(offset) if self.version.major > FRAMES_SINCE => {
                return Err(Error::invalid("subroutines end with version 50").at_offset(&code.code, offset));
            }
            _ => (self.depth_alone(pool, code)?, self.stack_map.store(pool, code, None)?),
        };
        (code.max_stack, code.max_locals) = (fit("max_stack", max_stack)?, max_locals);
        Ok(is_changed || old_maxima != (code.max_stack, code.max_locals))
    }

    /// Gives `max_stack`, and whether `code` has changed.
    fn set_frames(
        &mut self,
        pool: &mut ConstantPool<'_>,
        method: &MethodInfo<'_>,
        code: &mut Code<'_>,
        old: Option<&Code<'_>>,
    ) -> Result<(usize, bool)> {
        self.stack_map.start(&self.machine.frame.locals);
        let max_stack = self.infer(pool, code)?;
        if !self.machine.policy.is_empty() {
            Solver::new(self, pool, method, old.unwrap_or(code)).solve(&code.code)?;
        }
        let dead = self.dead_ranges(&code.code);
        let table = self.encode_frames(pool, &code.code, &dead)?;
        let is_changed = self.stack_map.store(pool, code, table)?;
        if dead.is_empty() {
            return Ok((max_stack, is_changed));
        }
        Ok((max_stack.max(1), dead_code::replace(pool, code, &dead, &mut self.budget)? || is_changed))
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

/// The slots that the tables of local variables name. The JVM wants them within `max_locals`, used or not.
fn named_slots(pool: &ConstantPool<'_>, code: &Code<'_>) -> usize {
    let mut slots = 0;
    let mut count = |index: u16, descriptor: Utf8Index| {
        if usize::from(index) + 2 > slots {
            let is_wide = pool.text(descriptor).is_some_and(|text| matches!(text.as_bytes(), b"J" | b"D"));
            slots = usize::from(index) + 1 + usize::from(is_wide);
        }
    };
    for attribute in &code.attributes {
        use AttributeKind::{LocalVariableTable, LocalVariableTypeTable};
        if !matches!(attribute.kind(pool), Some(LocalVariableTable | LocalVariableTypeTable)) {
            continue;
        }
        match attribute.decode_with(pool) {
            Ok(Attribute::LocalVariableTable(rows)) => {
                rows.iter().for_each(|it| count(it.index, it.descriptor_index))
            }
            Ok(Attribute::LocalVariableTypeTable(rows)) => {
                rows.iter().for_each(|it| count(it.index, it.signature_index));
            }
            _ => {}
        }
    }
    slots
}
