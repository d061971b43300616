//! What zip archives and runtime images have in common: an index of members, and a way to read one.

use super::blob::Blob;
use super::entry::{Label, Warning};
use super::error::Fault;
use super::limits::{Budget, Limits};
use super::lookalike::{self, Lookalike, lookalike};
use super::member::{Listing, Member, Reader};
use super::name::Promise;
use super::{image, magic, zip};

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

/// An archive that has just been opened.
pub(super) struct Opened {
    pub archive: Archive,
    pub members: Vec<Member>,
    /// A flaw that leaves these members readable, though others may be lost.
    pub flaw: Option<Fault>,
}

impl Archive {
    /// Lists the zip or the image that starts with `head`.
    pub fn open(
        source: &str,
        blob: Blob,
        head: &[u8],
        limits: &Limits,
        budget: &mut Budget,
    ) -> Result<Opened, Fault> {
        let (Listing { names, members, flaw }, format) =
            if let Some((listing, decoder)) = image::list(&blob, head, limits, budget)? {
                (listing, Format::Image(decoder))
            } else if let Some(listing) = zip::list(&blob, head, limits)? {
                (listing, if head.starts_with(magic::JMOD_MAGIC) { Format::Jmod } else { Format::Zip })
            } else {
                let found = lookalike(&blob.head(lookalike::SAMPLE)?).unwrap_or(Lookalike::Unknown);
                return Err(Fault::wrong_content("a class file or an archive", found));
            };
        Ok(Opened { archive: Archive { source: source.to_owned(), blob, format, names }, members, flaw })
    }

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
