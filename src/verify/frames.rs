//! The types of the locals and the stack before each instruction of a method.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::ops::Range;
use std::sync::Arc;

use super::Type;
use super::run::STORED;
use super::types::values;
use crate::Mutf8;
use crate::flow::{self, LocalMap, Name};
use crate::validate::Finding;

/// The most locals, and the most values of the stack, that the text of a frame lists.
const MAX_LISTED: usize = 64;

/// The frame before each instruction of one method, from [`Verifier::frames`](super::Verifier::frames).
#[derive(Clone, Debug, Default)]
pub struct Frames {
    /// By offset.
    rows: BTreeMap<u32, Row>,
    types: Vec<flow::Type>,
    last_locals: Range<usize>,
    local_map: LocalMap,
    names: BTreeMap<Name, Arc<[u8]>>,
    pub(super) failure: Option<Finding>,
}

#[derive(Clone, Debug)]
struct Row {
    locals: Range<usize>,
    stack: Range<usize>,
}

/// The types before one instruction.
///
/// `Display` gives `locals: [0: Box, 1: long, 3: int[]], stack: [java.lang.String, int]`, with at most 64 of
/// each. `{:#}` leaves packages out.
#[derive(Clone, Copy)]
pub struct Frame<'f> {
    frames: &'f Frames,
    row: &'f Row,
}

impl Frames {
    /// The frame before the instruction at `offset`. There is none past a [failure](Self::failure), nor in
    /// dead code that no declared frame describes.
    pub fn before(&self, offset: u32) -> Option<Frame<'_>> {
        self.rows.get(&offset).map(|row| Frame { frames: self, row })
    }

    /// Each instruction's offset with its frame, in the order of the code.
    pub fn iter(&self) -> impl Iterator<Item = (u32, Frame<'_>)> + Clone {
        self.rows.iter().map(|(&offset, row)| (offset, Frame { frames: self, row }))
    }

    /// Why the method does not pass. The frames are then those that were known at that point.
    pub fn failure(&self) -> Option<&Finding> {
        self.failure.as_ref()
    }

    /// Keeps `frame`, and gives the steps that this cost. Most frames share the locals of the one before.
    pub(super) fn record(&mut self, offset: u32, frame: flow::FrameRef<'_>) -> usize {
        let start = self.types.len();
        if self.types[self.last_locals.clone()] != *frame.locals {
            self.types.extend_from_slice(frame.locals);
            self.last_locals = start..self.types.len();
        }
        let stack = self.types.len()..self.types.len() + frame.stack.len();
        self.types.extend_from_slice(frame.stack);
        self.rows.insert(offset, Row { locals: self.last_locals.clone(), stack });
        frame.locals.len() / 8 + STORED * (self.types.len() - start)
    }

    /// Takes what it needs to outlive the verifier.
    pub(super) fn finish(&mut self, local_map: &LocalMap, mut text: impl FnMut(Name) -> Arc<[u8]>) {
        self.local_map = local_map.clone();
        for name in self.types.iter().filter_map(|ty| ty.element().name()) {
            self.names.entry(name).or_insert_with(|| text(name));
        }
    }

    fn public(&self, ty: flow::Type) -> Type<'_> {
        Type::new(ty, |name| self.names.get(&name).map(|text| Mutf8::new(text)).unwrap_or_default())
    }
}

impl<'f> Frame<'f> {
    /// The local variables that hold a value, each with its index. A `long` or `double` comes once.
    pub fn locals(self) -> impl Iterator<Item = (u16, Type<'f>)> + Clone {
        let Self { frames, row } = self;
        let usable = values(&frames.types[row.locals.clone()]).filter(|&(_, ty)| ty != flow::Type::TOP);
        usable.map(|(slot, ty)| (frames.local_map.index(slot), frames.public(ty)))
    }

    /// The type of the local variable at `index`.
    pub fn local(self, index: u16) -> Type<'f> {
        let Self { frames, row } = self;
        let slot = frames.local_map.slot(index);
        let rest =
            frames.types[row.locals.clone()].get(slot..).filter(|_| frames.local_map.index(slot) == index);
        rest.and_then(|rest| values(rest).next()).map_or(Type::Top, |(_, ty)| frames.public(ty))
    }

    /// The values on the stack, from the bottom up. A `long` or `double` comes once.
    pub fn stack(self) -> impl Iterator<Item = Type<'f>> + Clone {
        values(&self.frames.types[self.row.stack.clone()]).map(|(_, ty)| self.frames.public(ty))
    }
}

impl Display for Frame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("locals: [")?;
        for (position, (index, ty)) in self.locals().take(MAX_LISTED + 1).enumerate() {
            f.write_str(if position > 0 { ", " } else { "" })?;
            match position {
                MAX_LISTED => f.write_str("...")?,
                _ => write!(f, "{index}: ").and_then(|()| ty.fmt(f))?,
            }
        }
        let hidden = values(&self.frames.types[self.row.stack.clone()]).count().saturating_sub(MAX_LISTED);
        f.write_str(if hidden > 0 { "], stack: [..., " } else { "], stack: [" })?;
        for (position, ty) in self.stack().skip(hidden).enumerate() {
            f.write_str(if position > 0 { ", " } else { "" })?;
            ty.fmt(f)?;
        }
        f.write_str("]")
    }
}

impl fmt::Debug for Frame<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Frame({self})")
    }
}
