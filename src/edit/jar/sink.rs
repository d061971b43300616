//! What the zip writer writes to.

use std::fs::File;
use std::io::{self, Seek, Write};

/// A file that keeps its first error for later. The zip writer would try again when it is dropped, and
/// print the second error. This also tells the output's errors from the input's.
pub(super) struct Sink<'f> {
    file: &'f mut File,
    error: Option<io::Error>,
    position: u64,
    end: u64,
}

impl<'f> Sink<'f> {
    pub fn new(file: &'f mut File) -> Self {
        Self { file, error: None, position: 0, end: 0 }
    }

    pub fn finish(self) -> io::Result<&'f mut File> {
        self.error.map_or(Ok(self.file), Err)
    }
}

impl Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.error.is_none() {
            self.error = self.file.write_all(bytes).err();
        }
        self.position += bytes.len() as u64;
        self.end = self.end.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Sink<'_> {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        let position = match to {
            io::SeekFrom::Start(position) => position,
            io::SeekFrom::End(distance) => self.end.saturating_add_signed(distance),
            io::SeekFrom::Current(distance) => self.position.saturating_add_signed(distance),
        };
        if self.error.is_none() && position != self.position {
            self.error = self.file.seek(io::SeekFrom::Start(position)).err();
        }
        self.position = position;
        Ok(position)
    }
}
