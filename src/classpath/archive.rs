//! What zip archives and runtime images have in common: an index of members, and a way to read one.

use std::ops::Range;

use super::blob::{Blob, Window};
use super::entry::{Label, Warning};
use super::error::Fault;
use super::inflate::Inflater;
use super::name::Promise;
use super::{Limits, image, zip};

/// An open container, shared by the threads that read its members.
pub(super) struct Archive {
    pub source: String,
    pub blob: Blob,
    pub format: Format,
    /// The bytes that [`Member::name`] points into.
    pub names: Vec<u8>,
}

pub(super) enum Format {
    Zip,
    /// A zip whose nested archives are tools' data and no part of the module.
    Jmod,
    Image(image::Decoder),
}

/// What an archive's index says.
pub(super) struct Index {
    pub format: Format,
    pub names: Vec<u8>,
    pub members: Vec<Member>,
    /// A flaw that leaves these members readable, though others may be lost.
    pub flaw: Option<Fault>,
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
}

impl Reader {
    pub fn new(limits: Limits) -> Self {
        Reader { limits, window: Window::default(), inflater: Inflater::default() }
    }
}

impl Archive {
    pub fn name(&self, member: &Member) -> &[u8] {
        &self.names[member.name.clone()]
    }

    pub fn promise(&self, member: &Member) -> Promise {
        let name = self.name(member);
        match (Promise::of(name), &self.format) {
            (Promise::Class, _) => Promise::Class,
            // The JVM finds `T.class/` when it looks for `T.class`, which obfuscators make use of.
            _ if name.ends_with(b".class/") && member.size > 0 => Promise::Class,
            (promise, Format::Zip) => promise,
            _ => Promise::Metadata,
        }
    }

    pub fn label(&self, member: &Member) -> Label {
        let name = self.name(member);
        let name = str::from_utf8(name).map_or_else(|_| String::from_utf8_lossy(name), Into::into);
        Label { source: [&self.source, "!/", &name].concat(), name_start: self.source.len() + 2 }
    }

    /// Reads a class or a manifest. The reader's window must have been reset for this archive.
    pub fn read(&self, member: &Member, reader: &mut Reader) -> Result<(Vec<u8>, Option<Warning>), Fault> {
        reader.limits.check_entry(member.weight())?;
        let bytes = match &self.format {
            Format::Zip | Format::Jmod => zip::read(&self.blob, member, reader)?,
            Format::Image(decoder) => decoder.read(&self.blob, member, reader)?,
        };
        let warning = member.checksum.and_then(|recorded| {
            let actual = zlib_rs::crc32::crc32(0, &bytes);
            (actual != recorded).then_some(Warning::WrongChecksum { recorded, actual })
        });
        Ok((bytes, warning))
    }
}
