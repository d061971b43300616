//! The types of the local variables and the operand stack at one place in the code.

use super::Type;

/// Both lists have a type for each slot. Locals past the end of their list are [`Type::TOP`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Frame {
    pub locals: Vec<Type>,
    pub stack: Vec<Type>,
    /// The JVMS's `flagThisUninit`: the constructor has yet to call another.
    pub this_uninitialized: bool,
}

/// A frame that is stored elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameRef<'f> {
    pub locals: &'f [Type],
    pub stack: &'f [Type],
    pub this_uninitialized: bool,
}

impl Frame {
    pub fn as_ref(&self) -> FrameRef<'_> {
        FrameRef { locals: &self.locals, stack: &self.stack, this_uninitialized: self.this_uninitialized }
    }

    /// Becomes a copy of `other`, in the memory that it has.
    #[inline]
    pub fn set(&mut self, other: FrameRef<'_>) {
        self.locals.clear();
        self.locals.extend_from_slice(other.locals);
        self.stack.clear();
        self.stack.extend_from_slice(other.stack);
        self.this_uninitialized = other.this_uninitialized;
    }

    #[inline]
    pub fn local(&self, slot: usize) -> Type {
        self.locals.get(slot).copied().unwrap_or(Type::TOP)
    }
}

/// Where each local variable stands in [`Frame::locals`]. By default that is its index.
///
/// Five bytes of code can use local 65,534. With the unused indices left out, a frame is no
/// larger than the code that fills it.
#[derive(Clone, Debug, Default)]
pub(crate) struct LocalMap {
    /// Indices below this keep their place.
    dense: usize,
    /// The others that the code uses, in order.
    sparse: Vec<u16>,
}

impl LocalMap {
    /// `used` must have every index from `dense` on that the code uses, second slots included.
    pub fn new(dense: usize, mut used: Vec<u16>) -> Self {
        used.retain(|&index| usize::from(index) >= dense);
        used.sort_unstable();
        used.dedup();
        Self { dense, sparse: used }
    }

    #[inline]
    pub fn slot(&self, index: u16) -> usize {
        if self.sparse.is_empty() || usize::from(index) < self.dense {
            return index.into();
        }
        self.dense + self.sparse.partition_point(|&other| other < index)
    }

    pub fn index(&self, slot: usize) -> u16 {
        slot.checked_sub(self.dense).and_then(|row| self.sparse.get(row).copied()).unwrap_or(slot as u16)
    }
}
