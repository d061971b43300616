//! The offsets of old code that get a label.

use crate::edit::{Error, Label, Result};
use crate::flow;
use crate::format::Code;

#[derive(Clone, Copy, PartialEq)]
enum Position {
    WithinInstruction,
    Unlabelled,
    Labelled,
}

#[derive(Default)]
pub(super) struct Labels {
    /// For each offset up to the code's length, whether it has a label.
    positions: Vec<Position>,
    /// The offset of each jump, and where it leads.
    jumps: Vec<(u32, usize)>,
    /// Where each instruction starts, and then where the last ends. They are found on first need.
    starts: Vec<usize>,
}

impl Labels {
    /// Starts afresh, with labels where the jumps of `code` lead. Gives the number of instructions.
    pub fn start(&mut self, code: &Code<'_>) -> Result<usize> {
        let (bytes, mut end, mut count) = (&*code.code, 0, 0);
        self.positions.clear();
        self.positions.reserve(1000);
        self.positions.resize(bytes.len() + 1, Position::WithinInstruction);
        self.jumps.clear();
        self.starts.clear();
        for op in flow::Op::all(bytes) {
            self.positions[op.offset as usize] = Position::Unlabelled;
            op.try_each_target(bytes, |target| {
                self.jumps.push((op.offset, target as usize));
                Ok::<(), Error>(())
            })?;
            (end, count) = (op.next as usize, count + 1);
        }
        if end < bytes.len() {
            code.instructions().try_for_each(|instruction| instruction.map(drop))?;
        }
        self.positions[bytes.len()] = Position::Unlabelled;
        for jump in 0..self.jumps.len() {
            let (offset, target) = self.jumps[jump];
            self.exactly_at(target).map_err(|error| error.at_offset(bytes, offset))?;
        }
        Ok(count)
    }

    #[inline]
    pub fn exactly_at(&mut self, offset: usize) -> Result<Label> {
        match self.positions.get_mut(offset) {
            None | Some(Position::WithinInstruction) => {
                Err(Error::invalid(format_args!("no instruction starts at {}", offset.cast_signed())))
            }
            Some(position) => {
                *position = Position::Labelled;
                Ok(Label::at(offset))
            }
        }
    }

    /// The label of the first instruction that starts at `offset` or later.
    #[inline]
    pub fn at_or_after(&mut self, mut offset: usize) -> Option<Label> {
        if *self.positions.get(offset)? == Position::WithinInstruction {
            offset = self.start_after(offset);
        }
        self.positions[offset] = Position::Labelled;
        Some(Label::at(offset))
    }

    /// The ends of a variable's scope. That of a parameter takes in what is prepended.
    #[inline]
    pub fn scope(&mut self, start_pc: u16, length: u16) -> Option<(Label, Label)> {
        let start = if start_pc == 0 { Label::START } else { self.at_or_after(start_pc.into())? };
        Some((start, self.at_or_after(usize::from(start_pc) + usize::from(length))?))
    }

    #[inline]
    pub fn is_labelled(&self, offset: usize) -> bool {
        self.positions[offset] == Position::Labelled
    }

    #[cold]
    fn start_after(&mut self, offset: usize) -> usize {
        if self.starts.is_empty() {
            let is_start = |&offset: &usize| self.positions[offset] != Position::WithinInstruction;
            self.starts.extend((0..self.positions.len()).filter(is_start));
        }
        self.starts[self.starts.partition_point(|&start| start < offset)]
    }
}
