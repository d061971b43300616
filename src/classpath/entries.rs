//! Reading a class path on one thread.

use std::fmt;
use std::iter::FusedIterator;

use super::batch::Batch;
use super::member::Reader;
use super::walk::Walk;
use super::{Entry, Error};

/// The iterator of [`ClassPath::entries`](super::ClassPath::entries). It goes on after an error.
#[must_use = "nothing is read until the iterator is consumed"]
pub struct Entries {
    walk: Walk,
    batch: Batch,
    reader: Reader,
}

impl Entries {
    pub(super) fn new(walk: Walk) -> Self {
        Entries { reader: walk.class_reader(), walk, batch: Batch::EMPTY }
    }
}

impl Iterator for Entries {
    type Item = Result<Entry, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(entry) = self.batch.read_next(&mut self.reader) {
                return Some(entry);
            }
            // Lets go of one archive before the next is opened.
            self.batch = Batch::EMPTY;
            self.batch = self.walk.step()?;
        }
    }
}

impl FusedIterator for Entries {}

impl fmt::Debug for Entries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entries").finish_non_exhaustive()
    }
}
