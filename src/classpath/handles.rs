//! Keeps a few of many files open.

use std::fs::File;
use std::io;
use std::path::{self, Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

/// A quarter of the 256 files that macOS lets a process open.
const MOST_OPEN: usize = 64;

/// An open file and its number.
type Slot = Option<(usize, Arc<File>)>;

/// Each file has one slot, by its number, so threads that read different files seldom meet.
pub(super) struct Handles {
    slots: [Mutex<Slot>; MOST_OPEN],
    count: AtomicUsize,
}

pub(super) struct PooledFile {
    handles: Arc<Handles>,
    number: usize,
    path: PathBuf,
    stamp: Stamp,
}

#[derive(PartialEq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    fn of(file: &File) -> io::Result<Self> {
        file.metadata().map(|metadata| Stamp { length: metadata.len(), modified: metadata.modified().ok() })
    }
}

impl Handles {
    pub fn new() -> Arc<Self> {
        Arc::new(Handles { slots: [const { Mutex::new(None) }; MOST_OPEN], count: AtomicUsize::new(0) })
    }

    pub fn adopt(self: &Arc<Self>, path: &Path, file: File) -> io::Result<PooledFile> {
        let (number, path, stamp) =
            (self.count.fetch_add(1, Relaxed), path::absolute(path)?, Stamp::of(&file)?);
        *self.slot(number) = Some((number, Arc::new(file)));
        Ok(PooledFile { handles: Arc::clone(self), number, path, stamp })
    }

    fn slot(&self, number: usize) -> MutexGuard<'_, Slot> {
        self.slots[number % MOST_OPEN].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PooledFile {
    pub fn open(&self) -> io::Result<Arc<File>> {
        let mut slot = self.handles.slot(self.number);
        if let Some((_, file)) = slot.as_ref().filter(|(number, _)| *number == self.number) {
            return Ok(Arc::clone(file));
        }
        let file = Arc::new(File::open(&self.path)?);
        if Stamp::of(&file)? != self.stamp {
            return Err(io::Error::other("the file has changed since it was indexed"));
        }
        *slot = Some((self.number, Arc::clone(&file)));
        Ok(file)
    }
}
