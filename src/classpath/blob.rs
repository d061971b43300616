//! Bytes on disk or in memory that several threads read at once.

use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::error::Fault;
use super::handles::{Handles, PooledFile};
use super::limits::Limits;

/// Up to this size, one read of a whole file is cheaper than several of its parts.
const SMALL_FILE: u64 = 64 << 10;

/// The most that a [`Window`] reads beyond what it is asked for.
const READ_AHEAD: u64 = 256 << 10;

/// The capacity to give a buffer of `len` bytes. An allocator sets fresh memory aside for each size of block,
/// and the system has to clear that, so a short run gains from using few sizes.
pub(super) fn common_capacity(len: usize) -> usize {
    if len <= 1 << 20 { len.next_power_of_two() } else { len }
}

/// A range of a file or a buffer. Clones share the storage.
#[derive(Clone)]
pub(super) struct Blob {
    storage: Arc<Storage>,
    start: u64,
    len: u64,
}

enum Storage {
    File(File),
    Pooled(PooledFile),
    Memory(Vec<u8>),
}

impl From<Vec<u8>> for Blob {
    fn from(bytes: Vec<u8>) -> Self {
        Blob { start: 0, len: bytes.len() as u64, storage: Arc::new(Storage::Memory(bytes)) }
    }
}

impl fmt::Debug for Blob {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{} bytes]", self.len)
    }
}

impl Blob {
    pub fn open(path: &Path, limits: &Limits) -> Result<Self, Fault> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Blob::drain(file, limits);
        }
        Ok(Blob { storage: Arc::new(Storage::File(file)), start: 0, len: metadata.len() })
    }

    /// The same file, which is closed when others need its place among `handles`, and then opened again.
    pub fn pooled(self, path: &Path, handles: &Arc<Handles>) -> Result<Self, Fault> {
        let Storage::File(file) = &*self.storage else { return Ok(self) };
        let storage = Arc::new(Storage::Pooled(handles.adopt(path, file.try_clone()?)?));
        Ok(Blob { storage, ..self })
    }

    pub fn is_in_memory(&self) -> bool {
        self.memory().is_some()
    }

    /// Reads a stream that cannot seek.
    pub fn drain(stream: impl Read, limits: &Limits) -> Result<Self, Fault> {
        let mut bytes = Vec::new();
        stream.take(limits.archive_size.saturating_add(1)).read_to_end(&mut bytes)?;
        limits.check_archive(bytes.len() as u64)?;
        Ok(Blob::from(bytes))
    }

    /// The same bytes, in memory if they are few.
    pub fn loaded_if_small(self) -> Result<Self, Fault> {
        if self.len > SMALL_FILE || self.memory().is_some() {
            return Ok(self);
        }
        Ok(Blob::from(self.read(0, self.len as usize)?.into_owned()))
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// How much memory is freed when this blob is dropped.
    pub fn memory_owned(&self) -> u64 {
        if self.memory().is_some() && Arc::strong_count(&self.storage) == 1 { self.len } else { 0 }
    }

    pub fn slice(&self, offset: u64, len: u64) -> Result<Self, Fault> {
        self.check(offset, len)?;
        Ok(Blob { storage: Arc::clone(&self.storage), start: self.start + offset, len })
    }

    /// The first `len` bytes, or all if there are fewer.
    pub fn head(&self, len: usize) -> Result<Cow<'_, [u8]>, Fault> {
        self.read(0, self.len.min(len as u64) as usize)
    }

    /// All the bytes, as one class file.
    pub fn read_as_entry(&self, limits: &Limits) -> Result<Vec<u8>, Fault> {
        Ok(self.read(0, limits.check_entry(self.len)?)?.into_owned())
    }

    pub fn read(&self, offset: u64, len: usize) -> Result<Cow<'_, [u8]>, Fault> {
        self.check(offset, len as u64)?;
        let offset = self.start + offset;
        match &*self.storage {
            Storage::Memory(bytes) => Ok(Cow::Borrowed(&bytes[offset as usize..][..len])),
            storage => {
                let mut bytes = vec![0; len];
                storage.read_exact_at(&mut bytes, offset)?;
                Ok(Cow::Owned(bytes))
            }
        }
    }

    fn memory(&self) -> Option<&[u8]> {
        match &*self.storage {
            Storage::Memory(bytes) => Some(&bytes[self.start as usize..][..self.len as usize]),
            _ => None,
        }
    }

    fn check(&self, offset: u64, len: u64) -> Result<(), Fault> {
        match offset.checked_add(len) {
            Some(end) if end <= self.len => Ok(()),
            _ => Err(Fault::truncated("the archive ends before the data that it lists")),
        }
    }
}

/// A reusable buffer that serves neighbouring reads of one blob with one system call.
#[derive(Default)]
pub(super) struct Window {
    buffer: Vec<u8>,
    start: u64,
    filled: usize,
    ahead_to: u64,
}

impl Window {
    /// Forgets the last blob. The reads that follow are expected to end near `ahead_to`.
    pub fn reset(&mut self, ahead_to: u64) {
        self.filled = 0;
        self.ahead_to = ahead_to;
        if self.buffer.len() as u64 > 4 * READ_AHEAD {
            self.buffer = Vec::new();
        }
    }

    pub fn read<'a>(&'a mut self, blob: &'a Blob, offset: u64, len: usize) -> Result<&'a [u8], Fault> {
        blob.check(offset, len as u64)?;
        if let Some(bytes) = blob.memory() {
            return Ok(&bytes[offset as usize..][..len]);
        }
        if offset < self.start || offset + len as u64 > self.start + self.filled as u64 {
            let ahead = self.ahead_to.min(blob.len).saturating_sub(offset);
            // A distant end means that the entries are scattered, and what lies between is of no use.
            let fill = if ahead <= READ_AHEAD { len.max(ahead as usize) } else { len };
            if self.buffer.len() < fill {
                self.buffer.reserve_exact(common_capacity(fill) - self.buffer.len());
                self.buffer.resize(fill, 0);
            }
            self.filled = 0;
            blob.storage.read_exact_at(&mut self.buffer[..fill], blob.start + offset)?;
            (self.start, self.filled) = (offset, fill);
        }
        Ok(&self.buffer[(offset - self.start) as usize..][..len])
    }
}

impl Storage {
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        match self {
            Storage::File(file) => read_exact_at(file, buffer, offset),
            Storage::Pooled(file) => read_exact_at(&*file.open()?, buffer, offset),
            Storage::Memory(bytes) => (&bytes[offset as usize..]).read_exact(buffer),
        }
    }
}

#[cfg(unix)]
fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

/// Each call names its own offset, so threads do not disturb each other, though it moves the file's position.
#[cfg(windows)]
fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    struct At<'a>(&'a File, u64);

    impl Read for At<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let length = std::os::windows::fs::FileExt::seek_read(self.0, buffer, self.1)?;
            self.1 += length as u64;
            Ok(length)
        }
    }

    At(file, offset).read_exact(buffer)
}

#[cfg(not(any(unix, windows)))]
fn read_exact_at(mut file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    use std::io::{Seek, SeekFrom};
    use std::sync::Mutex;

    // Threads share the file's position.
    static POSITION: Mutex<()> = Mutex::new(());
    let _held = POSITION.lock();
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(buffer)
}
