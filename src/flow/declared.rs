//! The frames that a `StackMapTable` declares (JVMS 4.7.4), each in full.

use std::ops::Range;

use super::{Fault, FrameRef, Reused, Symbols, Type, reused};
use crate::format::{ConstantPool, FrameKind, VerificationType, stack_map_frame};

/// The frames of one method. Those with the same locals share them, and the memory is used again.
pub(crate) struct DeclaredFrames {
    rows: Reused<Stored>,
    locals: Reused<Type>,
    stacks: Reused<Type>,
    /// For each `Uninitialized` item, its row and the offset that it gives.
    uninitialized: Vec<(u16, u16)>,
}

/// A [`Row`] in less than half the room, since a table can have 65,535.
#[derive(Clone, Copy)]
struct Stored {
    offset: u32,
    locals: [u32; 2],
    stack: [u32; 2],
    this_uninitialized: bool,
}

/// The frame that is being read.
struct Row {
    offset: u32,
    locals: Range<usize>,
    stack: Range<usize>,
    /// The first local that is `uninitializedThis`, which sets the flag.
    this_slot: Option<usize>,
}

impl Default for DeclaredFrames {
    fn default() -> Self {
        Self {
            rows: reused!(Stored),
            locals: reused!(Type),
            stacks: reused!(Type),
            uninitialized: Vec::new(),
        }
    }
}

impl DeclaredFrames {
    /// Reads `table`, the body of the attribute, for a method that starts with the frame `entry`.
    /// A method without the attribute has the table `[0, 0]`. At most `max_slots` are stored.
    pub fn read(
        &mut self,
        symbols: &mut Symbols,
        pool: &ConstantPool<'_>,
        entry: FrameRef<'_>,
        table: &[u8],
        max_slots: usize,
    ) -> Result<(), Fault> {
        self.rows.clear();
        self.stacks.clear();
        self.uninitialized.clear();
        self.locals.clear();
        self.locals.extend_from_slice(entry.locals);
        let (count, mut rest) = table.split_first_chunk().ok_or(Fault::UndecodableFrame(0))?;
        let this_slot = entry.this_uninitialized.then_some(0);
        let mut row = Row { offset: u32::MAX, locals: 0..entry.locals.len(), stack: 0..0, this_slot };
        let count = u16::from_be_bytes(*count);
        for number in 0..count {
            let frame;
            (rest, frame) = stack_map_frame(rest).map_err(|_| Fault::UndecodableFrame(number))?;
            row.offset = row.offset.wrapping_add(1 + u32::from(frame.offset_delta));
            self.apply(&mut row, &frame.kind, |item| {
                verification_type(symbols, pool, item).map_err(|_| Fault::UndecodableFrame(number))
            })?;
            if self.locals.len() + self.stacks.len() > max_slots {
                return Err(Fault::OverBudget);
            }
            let [locals, stack] = [&row.locals, &row.stack].map(|it| [it.start as u32, it.end as u32]);
            let this_uninitialized = row.this_slot.is_some();
            self.rows.push(Stored { offset: row.offset, locals, stack, this_uninitialized });
        }
        // HotSpot looks for the end of a table only after a frame.
        if rest.is_empty() || count == 0 { Ok(()) } else { Err(Fault::UndecodableFrame(count)) }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The offset of the frame in this row. Offsets ascend.
    #[inline]
    pub fn offset(&self, row: usize) -> Option<u32> {
        self.rows.get(row).map(|row| row.offset)
    }

    #[inline]
    pub fn frame(&self, row: usize) -> FrameRef<'_> {
        let Stored { locals, stack, this_uninitialized, .. } = self.rows[row];
        let [locals, stack] = [locals, stack].map(|[start, end]| start as usize..end as usize);
        FrameRef { locals: &self.locals[locals], stack: &self.stacks[stack], this_uninitialized }
    }

    #[inline]
    pub fn at(&self, offset: u32) -> Option<FrameRef<'_>> {
        self.rows.binary_search_by_key(&offset, |row| row.offset).ok().map(|row| self.frame(row))
    }

    /// The offsets at which frames say that a `new` stands, each after the row of its frame.
    pub fn uninitialized(&self) -> &[(u16, u16)] {
        &self.uninitialized
    }

    pub fn stored_slots(&self) -> usize {
        self.locals.len() + self.stacks.len()
    }

    /// Turns `row` from one frame into the next.
    #[inline]
    fn apply(
        &mut self,
        row: &mut Row,
        kind: &FrameKind<'_>,
        mut convert: impl FnMut(VerificationType) -> Result<Type, Fault>,
    ) -> Result<(), Fault> {
        let mut add = |types: &mut Vec<Type>, item| {
            let ty = convert(item)?;
            if let VerificationType::Uninitialized(offset) = item {
                self.uninitialized.push((self.rows.len() as u16, offset));
            }
            types.push(ty);
            types.extend(ty.is_wide().then_some(Type::HALF));
            Ok(())
        };
        let stack_start = self.stacks.len();
        match kind {
            FrameKind::Same | FrameKind::SameExtended => {}
            FrameKind::SameLocals1StackItem(item) | FrameKind::SameLocals1StackItemExtended(item) => {
                add(&mut self.stacks, *item)?
            }
            FrameKind::EarlyLarval { base, .. } => return self.apply(row, base, convert),
            FrameKind::Chop(count) => self.chop(row, *count)?,
            FrameKind::Append(added) => {
                if row.locals.end != self.locals.len() {
                    let start = self.locals.len();
                    self.locals.extend_from_within(row.locals.clone());
                    row.locals = start..self.locals.len();
                }
                added.iter().try_for_each(|item| add(&mut self.locals, item))?;
                let known = row.locals.len();
                row.locals.end = self.locals.len();
                row.this_slot = row.this_slot.or_else(|| self.first_this(row, known));
            }
            FrameKind::Full { locals, stack } => {
                let start = self.locals.len();
                locals.iter().try_for_each(|item| add(&mut self.locals, item))?;
                stack.iter().try_for_each(|item| add(&mut self.stacks, item))?;
                row.locals = start..self.locals.len();
                row.this_slot = self.first_this(row, 0);
            }
        }
        row.stack = stack_start..self.stacks.len();

        Ok(())
    }

    fn chop(&self, row: &mut Row, count: u8) -> Result<(), Fault> {
        for _ in 0..count {
            row.locals.end -= match self.locals[row.locals.clone()] {
                [] => {
                    return Err(Fault::BrokenFrame(
                        self.rows.len() as u16,
                        "drops more locals than there are",
                    ));
                }
                [.., Type::HALF] => 2,
                _ => 1,
            };
        }
        row.this_slot = row.this_slot.filter(|&slot| slot < row.locals.len());
        Ok(())
    }

    fn first_this(&self, row: &Row, skipped: usize) -> Option<usize> {
        let locals = &self.locals[row.locals.clone()];
        (skipped..locals.len()).find(|&slot| locals[slot] == Type::UNINITIALIZED_THIS)
    }
}

#[inline]
fn verification_type(
    symbols: &mut Symbols,
    pool: &ConstantPool<'_>,
    item: VerificationType,
) -> Result<Type, Fault> {
    Ok(match item {
        VerificationType::Top => Type::TOP,
        VerificationType::Integer => Type::INT,
        VerificationType::Float => Type::FLOAT,
        VerificationType::Double => Type::DOUBLE,
        VerificationType::Long => Type::LONG,
        VerificationType::Null => Type::NULL,
        VerificationType::UninitializedThis => Type::UNINITIALIZED_THIS,
        VerificationType::Object(class) => symbols.class(pool, class)?,
        VerificationType::Uninitialized(offset) => Type::uninitialized(offset),
    })
}
