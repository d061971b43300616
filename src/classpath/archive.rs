//! What zip archives and runtime images have in common: an index of members, and a way to read one.

use super::blob::Blob;
use super::entry::{Label, Role, Warning};
use super::error::{ErrorKind, Fault};
use super::image::Image;
use super::limits::Budget;
use super::lookalike::{self, Lookalike, lookalike};
use super::member::{Listing, Member, Packing, Reader, Refusal};
use super::name::{self, Promise};
use super::symbols::{self, Symbol};
use super::{inflate, magic, place, zip};

/// An open container, shared by the threads that read its members.
pub(super) struct Archive {
    pub source: String,
    pub blob: Blob,
    pub format: Format,
    /// The bytes that [`Member::name`] points into.
    pub names: Vec<u8>,
    /// Whether a JVM would be given it. A zip that only lies in a folder or another archive is data.
    pub is_for_class_loaders: bool,
}

pub(super) enum Format {
    Zip,
    /// A zip whose nested archives are tools' data and no part of the module.
    Jmod,
    /// A JDK's `ct.sym`.
    Symbols,
    Image(Image),
}

/// An archive that has just been opened.
pub(super) struct Opened {
    pub archive: Archive,
    pub members: Vec<Member>,
    /// A flaw that leaves these members readable, though others may be lost.
    pub flaw: Option<Fault>,
    pub refusal: Option<Refusal>,
}

impl Archive {
    /// Lists the zip or the image that starts with `head`.
    pub fn open(
        source: &str,
        blob: Blob,
        head: &[u8],
        reader: &mut Reader,
        budget: &mut Budget,
    ) -> Result<Opened, Fault> {
        let (listing, format) = if let Some(image) = Image::open(&blob, head, &reader.limits)? {
            (image.list(&reader.limits, budget)?, Format::Image(image))
        } else if let Some(listing) = zip::list(&blob, head, reader, budget)? {
            let names = listing.members.iter().map(|member| &listing.names[member.name.clone()]);
            let format = match head.starts_with(magic::JMOD_MAGIC) {
                true => Format::Jmod,
                false if symbols::is_symbol_file(names) => Format::Symbols,
                false => Format::Zip,
            };
            (listing, format)
        } else {
            let found = lookalike(&blob.head(lookalike::SAMPLE)?).unwrap_or(Lookalike::Unknown);
            return Err(Fault::wrong_content("a class file or an archive", found));
        };
        let Listing { names, members, flaw, refusal } = listing;
        Ok(Opened {
            archive: Archive {
                source: source.to_owned(),
                blob,
                format,
                names,
                is_for_class_loaders: name::is_jar(source),
            },
            members,
            flaw,
            refusal,
        })
    }

    /// The member that is the manifest: the last of that name, in any case.
    pub fn manifest_among<'a>(&self, members: &'a [Member]) -> Option<&'a Member> {
        members.iter().rfind(|member| self.name(member).eq_ignore_ascii_case(b"META-INF/MANIFEST.MF"))
    }

    pub fn has_versions(&self, members: &[Member]) -> bool {
        members.iter().any(|member| place::is_below_versions(self.name(member)))
    }

    /// Fails if this is a `ct.sym` that does not have the API of `release`.
    pub fn check_serves(&self, members: &[Member], release: u32) -> Result<(), Fault> {
        let symbols = || members.iter().filter_map(|member| Symbol::parse(self.name(member)));
        if !matches!(self.format, Format::Symbols) || symbols().any(|symbol| symbol.serves(release)) {
            return Ok(());
        }
        let first = symbols().filter_map(|symbol| symbol.releases().min()).min().unwrap_or(0);
        let last = symbols().filter_map(|symbol| symbol.releases().max()).max().unwrap_or(0);
        Err(Fault::new(
            ErrorKind::Unsupported,
            format!("has the API of Java {first} to {last}, but not of Java {release}"),
        ))
    }

    /// Reads one member out of turn, and pays for it.
    pub fn read_alone(
        &self,
        member: &Member,
        reader: &mut Reader,
        budget: &mut Budget,
    ) -> Result<Vec<u8>, Fault> {
        member.charge(reader.limits.check_entry(member.weight())? as u64, budget)?;
        reader.window.reset(member.likely_end());
        self.read_unchecked(member, reader)
    }

    /// A member that is an archive, at `depth` below the outermost one.
    pub fn nested(
        &self,
        member: &Member,
        depth: usize,
        reader: &mut Reader,
        budget: &mut Budget,
    ) -> Result<Blob, Fault> {
        budget.spend((self.source.len() + member.name.len()) as u64)?;
        reader.limits.check_nesting(depth as u32)?;
        let size = match member.packing {
            Packing::Compressed => reader.limits.check_archive(member.weight())? as u64,
            _ => member.stored_size,
        };
        member.charge(size, budget)?;
        zip::nested(&self.blob, member, reader)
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
            (_, Format::Symbols) if name.ends_with(symbols::EXTENSION) => Promise::Class,
            (promise, Format::Zip) => promise,
            _ => Promise::Metadata,
        }
    }

    pub fn label(&self, member: &Member) -> Label {
        let name = self.name(member);
        let name = str::from_utf8(name).map_or_else(|_| String::from_utf8_lossy(name), Into::into);
        let role = match self.format {
            Format::Symbols => Role::Stub,
            Format::Jmod => Role::InJmod,
            Format::Zip if self.is_for_class_loaders && self.promise(member) == Promise::Class => Role::InJar,
            _ => Role::Anywhere,
        };
        Label { source: [&self.source, "!/", &name].concat(), name_start: self.source.len() + 2, role }
    }

    /// Reads a class or a manifest. The reader's window must have been reset for this archive.
    pub fn read(&self, member: &Member, reader: &mut Reader) -> Result<(Vec<u8>, Option<Warning>), Fault> {
        let bytes = self.read_unchecked(member, reader)?;
        let warning = member.checksum.filter(|_| bytes.len() as u64 == member.size).and_then(|recorded| {
            let actual = inflate::checksum(&bytes);
            (actual != recorded).then_some(Warning::WrongChecksum { recorded, actual })
        });
        Ok((bytes, warning))
    }

    /// As [`read`](Self::read), without a look at the checksum.
    pub fn read_unchecked(&self, member: &Member, reader: &mut Reader) -> Result<Vec<u8>, Fault> {
        reader.limits.check_entry(member.weight())?;
        match &self.format {
            Format::Image(image) => image.read(&self.blob, member, reader),
            _ => zip::read(&self.blob, member, reader),
        }
    }
}
