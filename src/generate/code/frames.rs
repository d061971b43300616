//! The types of the locals and the stack, and the `StackMapTable` that records them.

use super::Sort;
use crate::format::{ClassIndex, FrameKind, StackMapFrame, Table, VerificationType};

pub(super) struct Frames {
    pub locals: Vec<VerificationType>,
    pub max_locals: u16,
    pub max_stack: u16,
    pub table: Table<'static, StackMapFrame<'static>>,
    stack: Vec<VerificationType>,
    object: ClassIndex,
    last_pc: Option<u16>,
    last_locals: Vec<VerificationType>,
}

fn slots(types: &[VerificationType]) -> u16 {
    types
        .iter()
        .map(|it| 1 + u16::from(matches!(it, VerificationType::Long | VerificationType::Double)))
        .sum()
}

impl Frames {
    pub fn new(object: ClassIndex) -> Self {
        Self {
            locals: Vec::new(),
            max_locals: 0,
            max_stack: 0,
            table: Table::new(),
            stack: Vec::new(),
            object,
            last_pc: None,
            last_locals: Vec::new(),
        }
    }

    /// Takes the locals so far as the implicit first frame.
    pub fn start(&mut self) {
        self.last_locals.clone_from(&self.locals);
    }

    pub fn type_of(&self, sort: Sort) -> VerificationType {
        use VerificationType::*;
        [Integer, Long, Float, Double, Object(self.object)][sort as usize]
    }

    /// Adds a local, and gives its slot.
    pub fn declare(&mut self, local: VerificationType) -> u16 {
        let slot = slots(&self.locals);
        self.locals.push(local);
        self.max_locals = self.max_locals.max(slots(&self.locals));
        slot
    }

    pub fn slots_of(&self, sort: Sort) -> Vec<u16> {
        let positions = (0..self.locals.len()).filter(|&it| self.locals[it] == self.type_of(sort));
        positions.map(|position| slots(&self.locals[..position])).collect()
    }

    pub fn push(&mut self, item: VerificationType) {
        self.stack.push(item);
        self.max_stack = self.max_stack.max(slots(&self.stack));
    }

    pub fn pop(&mut self, count: usize) {
        self.stack.truncate(self.stack.len() - count);
    }

    pub fn has_frame_at(&self, pc: u16) -> bool {
        self.last_pc == Some(pc)
    }

    /// Adds the frame for `pc`, in its shortest form.
    pub fn record(&mut self, pc: u16) {
        let offset_delta = self.last_pc.map_or(pc, |last| pc - last - 1);
        let added = self.locals.strip_prefix(&self.last_locals[..]);
        let chopped = self.last_locals.strip_prefix(&self.locals[..]).map(<[_]>::len);
        let kind = match (&self.stack[..], added, chopped) {
            ([], Some([]), _) if offset_delta < 64 => FrameKind::Same,
            ([], Some([]), _) => FrameKind::SameExtended,
            (&[item], Some([]), _) if offset_delta < 64 => FrameKind::SameLocals1StackItem(item),
            (&[item], Some([]), _) => FrameKind::SameLocals1StackItemExtended(item),
            ([], Some(added), _) if added.len() <= 3 => FrameKind::Append(added.to_vec().into()),
            ([], _, Some(count @ ..=3)) => FrameKind::Chop(count as u8),
            _ => FrameKind::Full { locals: self.locals.clone().into(), stack: self.stack.clone().into() },
        };
        self.table.push(StackMapFrame { offset_delta, kind });
        self.last_pc = Some(pc);
        self.start();
    }
}
