//! A member of a zip or an image, and what it takes to read one.

use std::ops::Range;

use super::blob::Window;
use super::error::Fault;
use super::inflate::Inflater;
use super::limits::{Budget, Limits};
use super::options::Predicate;

/// What an archive's directory says.
#[derive(Default)]
pub(super) struct Listing {
    pub names: Vec<u8>,
    pub members: Vec<Member>,
    /// A flaw that leaves these members readable, though others may be lost.
    pub flaw: Option<Fault>,
    pub refusal: Option<Refusal>,
}

/// The first reason why the JVM would not open an archive that can be read all the same.
pub(super) struct Refusal {
    pub offset: u64,
    pub cause: String,
}

#[derive(Clone)]
pub(super) struct Member {
    pub name: Range<usize>,
    /// Where the local header starts in a zip, and the data in an image.
    pub offset: u64,
    pub stored_size: u64,
    pub size: u64,
    pub packing: Packing,
    /// Images have none.
    pub checksum: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Packing {
    Stored,
    /// Deflated in a zip, and behind compression headers in an image.
    Compressed,
    Encrypted,
    Unknown {
        method: u16,
    },
}

impl Member {
    /// The most bytes that reading it handles at once.
    pub fn weight(&self) -> u64 {
        self.size.max(self.stored_size)
    }

    /// Pays for reading `size` bytes of it.
    pub fn charge(&self, size: u64, budget: &mut Budget) -> Result<(), Fault> {
        if self.packing == Packing::Compressed {
            budget.spend_on_inflating(self.stored_size.min(size))?;
        }
        budget.spend(size)
    }

    /// A guess, for reading ahead, at where its data ends. Only the local header knows exactly.
    pub fn likely_end(&self) -> u64 {
        self.offset.saturating_add(self.stored_size).saturating_add(self.name.len() as u64 + 128)
    }
}

/// One thread's reusable state for reading members.
pub(super) struct Reader {
    pub limits: Limits,
    pub window: Window,
    pub inflater: Inflater,
    /// If there is one, the classes that it is false of may be cut after their header.
    pub needs_members: Option<Predicate<[u8]>>,
}

impl Reader {
    pub fn new(limits: Limits) -> Self {
        Reader { limits, window: Window::default(), inflater: Inflater::default(), needs_members: None }
    }
}
