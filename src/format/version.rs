//! The version of a class file (JVMS 4.1).

use std::fmt;

/// A class file version. Versions compare by `major`, then `minor`.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?;
/// assert!(class.version >= classnom::format::Version::new(60, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version {
    /// `major_version`: 45 for Java 1.1, and 44 more than the release from Java 5 on.
    pub major: u16,
    /// `minor_version`.
    pub minor: u16,
}

impl Version {
    /// The version `major.minor`.
    pub const fn new(major: u16, minor: u16) -> Self {
        Self { major, minor }
    }

    /// Whether the class depends on the preview features of its release.
    pub const fn is_preview(self) -> bool {
        self.major >= 56 && self.minor == u16::MAX
    }

    /// Whether the class may use what value classes add to the format (JEP 401 and 539): the flags
    /// `IDENTITY` and `STRICT_INIT`, `LoadableDescriptors` and `early_larval` frames. They are a
    /// preview from version 72 on, and their rules may still change.
    pub(crate) const fn has_value_classes(self) -> bool {
        self.major >= 72 && self.is_preview()
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}
