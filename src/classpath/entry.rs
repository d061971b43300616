//! One class file's bytes, and where they come from.

use std::fmt;

use super::error::{Error, Fault};
use super::lookalike::lookalike;
use super::place::Place;
use crate::ClassFile;
use crate::validate::report::Excerpt;
use crate::validate::{Finding, Rule, Severity};

/// One class file's bytes, and where they come from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Entry {
    label: Label,
    bytes: Vec<u8>,
    warning: Option<Warning>,
}

/// A source, whose tail is the name within the container.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Label {
    pub source: String,
    pub name_start: usize,
    pub role: Role,
}

/// What the container expects of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// Its entry may have any name.
    Anywhere,
    InJar,
    InJmod,
    /// It is of a `ct.sym`, and has no code.
    Stub,
}

impl Label {
    /// For what has no container.
    pub fn whole(source: String) -> Self {
        Label { source, name_start: 0, role: Role::Anywhere }
    }

    pub fn name(&self) -> &str {
        &self.source[self.name_start..]
    }
}

impl Entry {
    /// The entry for what was read, unless the reading failed or gave something other than a class.
    pub(super) fn checked(
        label: Label,
        read: Result<(Vec<u8>, Option<Warning>), Fault>,
    ) -> Result<Self, Error> {
        match read {
            Ok((bytes, warning)) => match lookalike(&bytes) {
                None => Ok(Entry { label, bytes, warning }),
                Some(found) => Err(Fault::wrong_content("a class file", found).at(label.source)),
            },
            Err(fault) => Err(fault.at(label.source)),
        }
    }

    /// The whole way in, as in `app.jar!/BOOT-INF/lib/x.jar!/a/B.class`. Bytes of a path or a name that
    /// are not UTF-8 show as U+FFFD.
    pub fn source(&self) -> &str {
        &self.label.source
    }

    /// The end of [`source`](Self::source) that lies within the innermost archive or the folder that was
    /// added: `a/B.class`, `classes/a/B.class` in a jmod, `java.base/a/B.class` in a runtime image. For a
    /// class file that was added by itself, it is the whole source.
    pub fn name(&self) -> &str {
        self.label.name()
    }

    /// The class file. It starts like one, but has not been parsed.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The class file, without a copy.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Whether it comes from a JDK's `ct.sym`. Such a class is for compilers: it has no code, and no JVM would
    /// load it.
    pub fn is_stub(&self) -> bool {
        self.label.role == Role::Stub
    }

    /// The finding, if `class`, which was parsed from this entry, cannot be loaded under the entry's name. A
    /// class file in a folder, or by itself, may have any name.
    pub fn check_name(&self, class: &ClassFile<'_>) -> Option<Finding> {
        let entry_name = self.name().strip_suffix('/').unwrap_or(self.name());
        let asked_for = match self.label.role {
            Role::InJar => Place::in_jar(entry_name.as_bytes()).name,
            Role::InJmod => entry_name.strip_prefix("classes/")?.as_bytes(),
            Role::Anywhere | Role::Stub => return None,
        };
        let name = class.name().ok()?;
        let file_name = format!("{}.class", name.to_str_lossy());
        if asked_for == file_name.as_bytes() || entry_name == file_name {
            return None;
        }
        let name = Excerpt(name);
        let message =
            format!("the class is named {name}, so the JVM cannot load it from an entry of another name");
        Some(Finding::new(Severity::Error, Rule::EntryName, 0, message))
    }

    /// The start of the source that stands for the container.
    pub(super) fn container(&self) -> &str {
        &self.label.source[..self.label.name_start]
    }

    /// What is wrong with the entry, though the JVM reads it.
    pub fn warnings(&self) -> &[Warning] {
        self.warning.as_slice()
    }
}

impl fmt::Debug for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry")
            .field("source", &self.source())
            .field("bytes", &format_args!("[{} bytes]", self.bytes.len()))
            .field("warnings", &self.warnings())
            .finish()
    }
}

/// A flaw in an [`Entry`] that does not keep it from being read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// The bytes do not have the CRC-32 that the archive records.
    WrongChecksum {
        /// What the archive records.
        recorded: u32,
        /// What the bytes have.
        actual: u32,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Warning::WrongChecksum { recorded, actual } => {
                write!(f, "wrong checksum: the archive records CRC-32 {recorded:08x}, but it is {actual:08x}")
            }
        }
    }
}
