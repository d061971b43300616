//! The form of stack map frames (JVMS 4.7.4). Whether their types are right is for a type checker.

use super::Rule;
use super::checker::Checker;
use super::code::Layout;
use super::member::Entry;
use super::pool::MAX_PARAMETER_SLOTS;
use crate::format::{ConstantKind, FrameKind, Opcode, StackMapFrame, Table, VerificationType};

const RULE: Rule = Rule::StackMapFrame;

/// The slots that the first one, two, three and so on of some values take together.
pub(super) struct Slots(Vec<u32>);

impl Slots {
    #[inline]
    pub fn total(&self) -> u32 {
        self.0.last().copied().unwrap_or(0)
    }

    #[inline]
    pub fn push(&mut self, width: u8) {
        self.0.push(self.total() + u32::from(width));
    }

    /// Drops the last values, unless there are too few.
    #[inline]
    pub fn chop(&mut self, count: u8) -> Option<()> {
        self.0.len().checked_sub(count.into()).map(|kept| self.0.truncate(kept))
    }

    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

impl<'a> Checker<'a> {
    pub fn check_frames(
        &mut self,
        frames: &Table<'a, StackMapFrame<'a>>,
        layout: &Layout<'_>,
        entry: Option<Entry>,
    ) {
        self.with_first_locals(entry, |this, locals| this.check_each_frame(frames, layout, locals));
    }

    /// Runs `check` with the locals of the first frame. With a broken descriptor, which is an error
    /// already, those are unknown.
    pub fn with_first_locals<T>(
        &mut self,
        entry: Option<Entry>,
        check: impl FnOnce(&mut Self, &mut Slots) -> T,
    ) -> Option<T> {
        let entry = entry.filter(|entry| entry.slots() <= MAX_PARAMETER_SLOTS)?;
        let mut locals = Slots(std::mem::take(&mut *self.buffers.locals));
        locals.clear();
        let receiver = entry.has_receiver.then_some(&1);
        receiver.into_iter().chain(self.texts.widths(entry.parameters)).for_each(|&width| locals.push(width));
        let result = check(self, &mut locals);
        *self.buffers.locals = locals.0;
        Some(result)
    }

    fn check_each_frame(
        &mut self,
        frames: &Table<'a, StackMapFrame<'a>>,
        layout: &Layout<'_>,
        locals: &mut Slots,
    ) {
        let mut next = 0;
        for (at, frame) in self.rows(frames) {
            let pc = next + usize::from(frame.offset_delta);
            next = pc + 1;
            if pc >= layout.len() || layout.splits(pc) {
                // Each later frame counts from this one, so it would only repeat the finding.
                return self.error(
                    RULE,
                    at,
                    format_args!("a frame stands at {pc}, where no instruction starts"),
                );
            }
            let mut stack = 0;
            let (at, kind) = self.base_frame(at, frame.kind);
            match kind {
                FrameKind::Same | FrameKind::SameExtended | FrameKind::EarlyLarval { .. } => continue,
                FrameKind::SameLocals1StackItem(item) => stack = self.check_type(at + 1, item, layout).into(),
                FrameKind::SameLocals1StackItemExtended(item) => {
                    stack = self.check_type(at + 3, item, layout).into()
                }
                FrameKind::Chop(count) => {
                    let present = locals.0.len();
                    if locals.chop(count).is_none() {
                        return self.error(
                            RULE,
                            at,
                            format_args!("the frame at {pc} drops {count} locals; there are {present}"),
                        );
                    }
                }
                FrameKind::Append(added) => self.push_types(&added, locals, layout),
                FrameKind::Full { locals: all, stack: items } => {
                    locals.clear();
                    self.push_types(&all, locals, layout);
                    stack = self
                        .rows(&items)
                        .map(|(at, item)| u32::from(self.check_type(at, item, layout)))
                        .sum();
                }
            }
            let code = layout.code;
            for (slots, item, max) in
                [(locals.total(), "max_locals", code.max_locals), (stack, "max_stack", code.max_stack)]
            {
                if slots > max.into() {
                    return self.error(
                        RULE,
                        at,
                        format_args!("the frame at {pc} needs {item} to be {slots}; it is {max}"),
                    );
                }
            }
        }
    }

    /// Checks the fields of an `early_larval` frame, and gives the frame within it and its offset.
    #[inline]
    fn base_frame(&mut self, at: usize, kind: FrameKind<'a>) -> (usize, FrameKind<'a>) {
        let FrameKind::EarlyLarval { unset_fields, base } = kind else { return (at, kind) };
        for (at, field) in self.rows(&unset_fields) {
            if self.expect(RULE, at, "an unset field", field, &[ConstantKind::NameAndType])
                && self.member_of(field.into()).is_some_and(|member| self.is_for_method(member))
            {
                self.error(RULE, at, format_args!("the unset field {field} has a method descriptor"));
            }
        }
        (self.start(&unset_fields) + 2 * unset_fields.len(), *base)
    }

    fn push_types(&mut self, types: &Table<'a, VerificationType>, slots: &mut Slots, layout: &Layout<'_>) {
        for (at, item) in self.rows(types) {
            slots.push(self.check_type(at, item, layout));
        }
    }

    /// Gives the slots that it takes.
    #[inline]
    fn check_type(&mut self, at: usize, item: VerificationType, layout: &Layout<'_>) -> u8 {
        match item {
            VerificationType::Object(class) => {
                _ = self.expect(RULE, at + 1, "cpool_index", class, &[ConstantKind::Class])
            }
            VerificationType::Uninitialized(pc)
                if layout.splits(pc)
                    || layout.code.code.get(usize::from(pc)) != Some(&(Opcode::New as u8)) =>
            {
                self.error(
                    RULE,
                    at + 1,
                    format_args!("an uninitialized object comes from {pc}, where there is no new"),
                );
            }
            VerificationType::Long | VerificationType::Double => return 2,
            _ => {}
        }
        1
    }
}
