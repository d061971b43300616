//! A few neighbouring classes that are found but not yet read: the unit of work for a thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::vec;

use super::archive::Archive;
use super::blob::Blob;
use super::entry::Label;
use super::member::{Member, Reader};
use super::{Entry, Error};

/// Enough classes to make the cost of sharing out a batch vanish, and few enough to keep results small.
pub(super) const MOST_CLASSES: usize = 16;
/// A batch ends early at this many bytes, so that batches take similar times.
pub(super) const MOST_BYTES: u64 = 128 << 10;

pub(super) enum Batch {
    Members { archive: Arc<Archive>, members: vec::IntoIter<Member>, is_started: bool },
    Files(vec::IntoIter<(Label, PathBuf)>),
    Ready(Option<Result<Entry, Error>>),
}

impl Batch {
    pub const EMPTY: Batch = Batch::Ready(None);

    pub fn members(archive: &Arc<Archive>, members: Vec<Member>) -> Self {
        Batch::Members { archive: Arc::clone(archive), members: members.into_iter(), is_started: false }
    }

    pub fn error(error: Error) -> Self {
        Batch::Ready(Some(Err(error)))
    }

    pub fn len(&self) -> usize {
        match self {
            Batch::Members { members, .. } => members.len(),
            Batch::Files(files) => files.len(),
            Batch::Ready(entry) => entry.iter().len(),
        }
    }

    /// The size of its largest class, as far as that is known before reading.
    pub fn largest_class(&self) -> u64 {
        match self {
            Batch::Members { members, .. } => members.as_slice().iter().map(|it| it.size).max().unwrap_or(0),
            Batch::Ready(Some(Ok(entry))) => entry.bytes().len() as u64,
            _ => 0,
        }
    }

    /// Lets another reader go on with it.
    pub fn pause(&mut self) {
        if let Batch::Members { is_started, .. } = self {
            *is_started = false;
        }
    }

    /// Reads the next class. `reader` must serve no other batch until this one is done or paused.
    pub fn read_next(&mut self, reader: &mut Reader) -> Option<Result<Entry, Error>> {
        match self {
            Batch::Members { archive, members, is_started } => {
                if !*is_started {
                    reader.window.reset(members.as_slice().last()?.likely_end());
                    *is_started = true;
                }
                let member = members.next()?;
                Some(Entry::checked(archive.label(&member), archive.read(&member, reader)))
            }
            Batch::Files(files) => {
                let (label, path) = files.next()?;
                let read =
                    Blob::open(&path, &reader.limits).and_then(|blob| blob.read_as_entry(&reader.limits));
                Some(Entry::checked(label, read.map(|bytes| (bytes, None))))
            }
            Batch::Ready(entry) => entry.take(),
        }
    }
}
