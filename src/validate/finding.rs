//! One thing that is wrong with a class.

use std::fmt;

use super::Rule;

/// How much a [`Finding`] matters. An error compares greater than a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The class breaks the JVMS, but HotSpot loads it.
    Warning,
    /// HotSpot refuses to define or to link the class; for `module-info`, the module system does.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// One place where a class breaks a [`Rule`].
///
/// ```
/// let finding = &classnom::validate::validate_bytes(b"text")[0];
/// assert_eq!((finding.rule.name(), finding.section(), finding.offset), ("class-structure", "4.1", 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Finding {
    /// Whether HotSpot refuses the class for it. One rule can give both severities.
    pub severity: Severity,
    /// The rule that is broken.
    pub rule: Rule,
    /// Where the offending item starts, in bytes from the start of the class file.
    pub offset: usize,
    /// The field or record component (`size:I`) or the method (`get(I)J`) that holds the item.
    pub member: Option<String>,
    /// What was found and what is allowed. Text from the class is shortened and has its control
    /// characters escaped, here and in `member`. The wording may change between releases.
    pub message: String,
}

impl Finding {
    /// A finding that is in no member.
    pub(crate) fn new(severity: Severity, rule: Rule, offset: usize, message: impl fmt::Display) -> Self {
        Self { severity, rule, offset, member: None, message: message.to_string() }
    }

    /// The section of the JVMS that has its rule.
    pub const fn section(&self) -> &'static str {
        self.rule.section()
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}[{}]: {} (JVMS {}, byte {}",
            self.severity,
            self.rule,
            self.message,
            self.section(),
            self.offset
        )?;
        self.member.iter().try_for_each(|member| write!(f, ", in {member}"))?;
        f.write_str(")")
    }
}

#[cfg(feature = "serde")]
mod serialize {
    use serde::ser::{Serialize, SerializeStruct, Serializer};

    use super::{Finding, Rule, Severity};

    /// As `"error"` or `"warning"`.
    impl Serialize for Severity {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_str(self)
        }
    }

    /// As its name.
    impl Serialize for Rule {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_str(self.name())
        }
    }

    /// With the keys `severity`, `rule`, `section`, `offset`, `member` and `message`.
    impl Serialize for Finding {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut finding = serializer.serialize_struct("Finding", 6)?;
            finding.serialize_field("severity", &self.severity)?;
            finding.serialize_field("rule", &self.rule)?;
            finding.serialize_field("section", self.section())?;
            finding.serialize_field("offset", &self.offset)?;
            finding.serialize_field("member", &self.member)?;
            finding.serialize_field("message", &self.message)?;
            finding.end()
        }
    }
}
