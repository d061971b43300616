//! A method's body.

use std::borrow::Cow;
use std::fmt;

use super::Attributes;
use crate::ClassFile;
use crate::format::{AttributeKind, Code, ExceptionHandler, Instructions, LineNumber, Location, Table};

/// The `Code` attribute of a method, from [`Method::code`](super::Method::code).
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?;
/// let code = class.methods().next().unwrap().code()?.unwrap();
/// for instruction in code.instructions() {
///     let instruction = instruction?;
///     assert_eq!(code.line_at(instruction.offset), Some(3));
///     if let Some(index) = instruction.constant() {
///         println!("{} {}", instruction.opcode, class.constant(index)?);
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct MethodCode<'c> {
    class: &'c ClassFile<'c>,
    /// Always as parsed, so all its parts borrow from the attribute's body.
    code: Code<'c>,
}

impl<'c> MethodCode<'c> {
    #[inline]
    pub(super) fn new(class: &'c ClassFile<'c>, code: Code<'c>) -> Self {
        Self { class, code }
    }

    /// The greatest depth of the operand stack.
    pub fn max_stack(&self) -> u16 {
        self.code.max_stack
    }

    /// The number of local variable slots.
    pub fn max_locals(&self) -> u16 {
        self.code.max_locals
    }

    /// The instructions, undecoded.
    #[inline]
    pub fn bytes(&self) -> &'c [u8] {
        if let Cow::Borrowed(bytes) = self.code.code { bytes } else { &[] }
    }

    /// Where its first instruction stands in the class file, unless it was added after parsing.
    pub fn offset(&self) -> Option<usize> {
        self.class.offset_of(self.bytes())
    }

    /// The instructions. [`ClassFile::constant`] resolves their operands.
    #[inline]
    pub fn instructions(&self) -> Instructions<'c> {
        Instructions::with_origin(self.bytes(), self.class.origin_of(self.bytes()))
    }

    /// The exception handlers.
    #[inline]
    pub fn exception_table(&self) -> &Table<'c, ExceptionHandler> {
        &self.code.exception_table
    }

    /// Its attributes, such as `LineNumberTable`.
    #[inline]
    pub fn attributes(&self) -> Attributes<'c> {
        Attributes::from_rows(self.class, self.code.attributes.parsed(), Location::Code)
    }

    /// The rows of all its `LineNumberTable`s, sorted by offset. A broken table is left out.
    pub fn line_numbers(&self) -> Vec<LineNumber> {
        let mut lines = Vec::from_iter(self.line_rows());
        lines.sort_by_key(|line| line.start_pc);
        lines
    }

    /// The source line of the instruction at `offset`, as a stack trace would have it.
    ///
    /// Each call reads all the rows. For many offsets, search [`MethodCode::line_numbers`].
    pub fn line_at(&self, offset: u32) -> Option<u16> {
        let before = self.line_rows().filter(|row| u32::from(row.start_pc) <= offset);
        let start = before.clone().map(|row| row.start_pc).max()?;
        self.line_of(before.filter(|row| row.start_pc == start), offset)
    }

    /// As [`Self::line_at`], by a search in what [`Self::line_numbers`] gave.
    pub(crate) fn line_among(&self, sorted: &[LineNumber], offset: u32) -> Option<u16> {
        let before = &sorted[..sorted.partition_point(|row| u32::from(row.start_pc) <= offset)];
        let start = before.last()?.start_pc;
        self.line_of(before[before.partition_point(|row| row.start_pc < start)..].iter().copied(), offset)
    }

    /// `nearest` are the rows that start last, up to `offset`. HotSpot takes the first of them where they
    /// start, and the last after that.
    fn line_of(&self, mut nearest: impl Iterator<Item = LineNumber>, offset: u32) -> Option<u16> {
        let first = nearest.next().filter(|_| offset < self.bytes().len() as u32)?;
        let row = if u32::from(first.start_pc) == offset { first } else { nearest.last().unwrap_or(first) };
        Some(row.line_number)
    }

    fn line_rows(&self) -> impl Iterator<Item = LineNumber> + Clone + use<'c> {
        const KIND: AttributeKind = AttributeKind::LineNumberTable;
        let attributes = self.attributes().filter(|attribute| attribute.kind() == Some(KIND));
        attributes.filter_map(|it| it.body::<Table<'c, _>>(KIND).ok()?).flat_map(|table| table.parsed())
    }
}

impl fmt::Debug for MethodCode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code.fmt(f)
    }
}
