//! What the old code and its frames show about classes that the hierarchy lacks.
//!
//! Wherever that code lets one class pass as another, the verifier agreed. That holds after any edit.

use super::layout::covers;
use super::{Framer, MethodInfo};
use crate::flow::{DeclaredFrames, FrameRef, Name, Op, Type, falls_through};
use crate::format::{AttributeKind, Code, ConstantPool};

/// The slots of all old frames of one method.
const MAX_SLOTS: usize = 1 << 22;

impl Framer<'_> {
    /// Each class that `code` uses as another, with that other, sorted. Code that its frames do not fit
    /// shows nothing.
    pub(super) fn old_assignments(
        &mut self,
        pool: &ConstantPool<'_>,
        method: &MethodInfo<'_>,
        code: &Code<'_>,
    ) -> Vec<(Name, Name)> {
        self.machine.policy.assignments = Some(Vec::new());
        let fits = self.check(pool, method, code);
        let mut assignments = fits.and(self.machine.policy.assignments.take()).unwrap_or_default();
        assignments.sort_unstable();
        assignments.dedup();
        assignments
    }

    fn check(&mut self, pool: &ConstantPool<'_>, method: &MethodInfo<'_>, code: &Code<'_>) -> Option<()> {
        let table = code.attributes.of_kind(pool, AttributeKind::StackMapTable)?;
        self.enter(pool, method).ok()?;
        let (mut frames, machine) = (DeclaredFrames::default(), &mut self.machine);
        frames.read(&mut machine.symbols, pool, machine.frame.as_ref(), &table.info, MAX_SLOTS).ok()?;
        let (mut is_reached, mut end) = (true, 0);
        for op in Op::all(&code.code) {
            let declared = frames.at(op.offset);
            if let Some(frame) = declared {
                if is_reached {
                    self.assign(frame, None)?;
                }
                self.machine.frame.set(frame);
            } else if !is_reached {
                return None;
            }
            self.check_instruction(pool, code, &frames, op)?;
            (is_reached, end) = (falls_through(op.opcode), op.next);
        }
        (end as usize == code.code.len()).then_some(())
    }

    fn check_instruction(
        &mut self,
        pool: &ConstantPool<'_>,
        code: &Code<'_>,
        frames: &DeclaredFrames,
        op: Op,
    ) -> Option<()> {
        self.budget.spend(20 + code.exception_table.len() + std::mem::take(&mut self.machine.work)).ok()?;
        for handler in code.exception_table.iter().filter(|handler| covers(handler, op.offset)) {
            let class = handler.catch_type.map(|class| self.machine.symbols.class(pool, class));
            let caught = class.unwrap_or(Ok(Type::THROWABLE)).ok()?;
            self.machine.is_assignable(caught, Type::THROWABLE);
            self.assign(frames.at(handler.handler_pc.into())?, Some(caught))?;
        }
        self.machine.execute(pool, op).ok()?;
        let assign =
            |target: i64| frames.at(target as u32).and_then(|frame| self.assign(frame, None)).ok_or(());
        op.try_each_target(&code.code, assign).ok()
    }

    /// Lets the machine's frame pass as `declared`. An exception that is `caught` replaces the stack.
    fn assign(&mut self, declared: FrameRef<'_>, caught: Option<Type>) -> Option<()> {
        self.budget.spend(8 * (1 + declared.locals.len() + declared.stack.len())).ok()?;
        let machine = &mut self.machine;
        let mut locals = declared.locals.iter().enumerate();
        let mut stack = declared.stack.iter().enumerate();
        let fits = declared.stack.len() == caught.map_or(machine.frame.stack.len(), |_| 1)
            && locals.all(|(slot, &wanted)| machine.is_assignable(machine.frame.local(slot), wanted))
            && stack.all(|(slot, &wanted)| {
                machine.is_assignable(caught.unwrap_or_else(|| machine.frame.stack[slot]), wanted)
            });
        fits.then_some(())
    }
}
