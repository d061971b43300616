//! Where an index found a class or a resource.

use std::borrow::Cow;
use std::{fmt, io};

use super::container::{Container, Kind, Spot, with_reader};
use super::files;
use crate::classpath::archive::Format;
use crate::classpath::error::{Error, ErrorKind, Fault};
use crate::classpath::folder::source_of;
use crate::classpath::limits::Limits;

/// A class or a resource that an [`Index`](super::Index) has found, and not yet read.
///
/// ```
/// let index = classnom::classpath::ClassPath::new().path("tests/fixtures/classes").index();
/// let point = index.locate("sample/Point").unwrap();
/// assert_eq!(point.container(), "tests/fixtures/classes");
/// assert!(point.read()?.starts_with(b"\xCA\xFE\xBA\xBE"));
/// # Ok::<(), classnom::classpath::Error>(())
/// ```
#[derive(Clone)]
pub struct Location<'i> {
    pub(super) container: &'i Container,
    pub(super) spot: Spot<'i>,
    pub(super) limits: &'i Limits,
}

impl<'i> Location<'i> {
    /// The whole way in, as [`Entry::source`](crate::classpath::Entry::source) has it.
    pub fn source(&self) -> String {
        match &self.spot {
            Spot::Member(listed, member) => listed.archive.label(member).source,
            Spot::InImage { module, name, .. } => {
                format!("{}!/{}/{name}", self.container(), String::from_utf8_lossy(module))
            }
            Spot::File(path) if !matches!(self.container.kind, Kind::Loose { .. }) => source_of(path),
            Spot::File(_) | Spot::Memory(_) => self.container().to_owned(),
        }
    }

    /// The source of the innermost archive, the image or the folder that holds it, or of the loose class.
    pub fn container(&self) -> &'i str {
        &self.container.source
    }

    /// Whether it is part of a JDK: of an image, a `ct.sym`, a `java.*` or `jdk.*` jmod, or Java 8's jars.
    pub fn is_jdk(&self) -> bool {
        self.container.is_jdk
    }

    /// Whether it comes from a JDK's `ct.sym`, and so has no code.
    pub fn is_stub(&self) -> bool {
        matches!(&self.spot, Spot::Member(listed, _) if matches!(listed.archive.format, Format::Symbols))
    }

    /// The module that an image or a `ct.sym` files it under, or that its jmod is named for.
    pub fn module(&self) -> Option<&'i str> {
        match self.spot {
            Spot::InImage { module, .. } => str::from_utf8(module).ok(),
            Spot::Member(listed, _) if matches!(listed.archive.format, Format::Jmod) => {
                module_of_jmod(self.container())
            }
            Spot::Member(listed, member) => str::from_utf8(listed.symbol(member)?.module?).ok(),
            Spot::File(_) | Spot::Memory(_) => None,
        }
    }

    /// Reads the bytes. As in the JVM, a zip's checksum is not looked at.
    ///
    /// # Errors
    ///
    /// If they cannot be read or inflated, or pass [`Limits::entry_size`].
    pub fn read(&self) -> Result<Vec<u8>, Error> {
        self.read_bytes().map_err(|fault| fault.at(self.source()))
    }

    fn read_bytes(&self) -> Result<Vec<u8>, Fault> {
        match &self.spot {
            Spot::Member(listed, member) => with_reader(self.limits, |reader| {
                reader.window.reset(member.likely_end());
                listed.archive.read_unchecked(member, reader)
            }),
            Spot::InImage { image, member, .. } => with_reader(self.limits, |reader| {
                reader.limits.check_entry(member.weight())?;
                image.image.read(&image.blob, member, reader)
            }),
            Spot::File(path) => files::read(path, self.limits),
            Spot::Memory(blob) => blob.read_as_entry(self.limits),
        }
    }

    pub(super) fn read_for_hierarchy(&self) -> io::Result<Cow<'static, [u8]>> {
        self.read().map(Cow::Owned).map_err(|error| match error.kind() {
            ErrorKind::Io(kind) => io::Error::new(kind, error),
            _ => io::Error::new(io::ErrorKind::InvalidData, error),
        })
    }
}

pub(super) fn module_of_jmod(source: &str) -> Option<&str> {
    source.rsplit(['/', '\\']).next()?.strip_suffix(".jmod")
}

impl fmt::Debug for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Location").field(&self.source()).finish()
    }
}
