//! What goes wrong with a jar, and what is worth telling about one that was written.

use std::error::Error;
use std::fmt;
use std::path::{Path, PathBuf};

pub(super) type Cause = Box<dyn Error + Send + Sync>;

/// Why a jar was not written. The output is as it was before.
#[derive(Debug)]
pub struct JarError {
    pub(super) path: PathBuf,
    pub(super) entry: Option<String>,
    pub(super) cause: Cause,
}

impl JarError {
    /// The input or the output, whichever is at fault.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The entry of the input that is at fault.
    pub fn entry(&self) -> Option<&str> {
        self.entry.as_deref()
    }

    /// What went wrong: the error of your edit, for example. The message includes it.
    pub fn cause(&self) -> &(dyn Error + Send + Sync + 'static) {
        &*self.cause
    }
}

impl fmt::Display for JarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(entry) = &self.entry {
            write!(f, "!/{}", entry.escape_debug())?;
        }
        write!(f, ": {}", self.cause)
    }
}

impl Error for JarError {}

/// Something that a jar lost in being rewritten, or that was passed over.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum JarWarning {
    /// This entry was part of a signature that would no longer hold.
    SignatureDropped(String),
    /// This entry is named like a class, but for this reason is none. It was copied.
    NotAClass(String, crate::Error),
    /// The input has several entries of one name. The last was kept, which is the one that the JVM reads.
    DuplicatesDropped,
}

impl fmt::Display for JarWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SignatureDropped(entry) => {
                write!(f, "{} is dropped, since the signature would no longer hold", entry.escape_debug())
            }
            Self::NotAClass(entry, error) => {
                write!(f, "{} is copied as it is: {error}", entry.escape_debug())
            }
            Self::DuplicatesDropped => {
                f.write_str("of entries that have the same name, only the last is kept")
            }
        }
    }
}
