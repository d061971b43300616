//! One thing that would fail in loading, linking or running a class.

use std::fmt;

use crate::Error;
use crate::validate::{Rule, Severity};

/// One thing that would fail in loading, linking or running a class. Text from class files has its
/// control characters escaped.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Finding {
    /// An error is raised whenever the class is loaded or the instruction runs. A warning needs more to go
    /// wrong, such as a call of the method that a class lacks.
    pub severity: Severity,
    /// The rule that is broken.
    pub rule: Rule,
    /// The simple name of the error that the JVM would raise, such as `NoSuchMethodError`.
    pub throws: Option<&'static str>,
    /// The binary name of the class that refers. It is empty if the class cannot be read.
    pub class: String,
    /// The method that refers, such as `get(I)J`; none for the class itself.
    pub member: Option<String>,
    /// The source line that refers.
    pub line: Option<u16>,
    /// Where the reference stands, in bytes from the start of the class file.
    pub offset: usize,
    /// The class (`p.Box`), field (`p.Box#size:I`) or method (`p.Box#get(I)J`) that is referred to.
    pub target: String,
    /// The archive or folder that the target's class came from, if that is known.
    pub target_source: Option<String>,
    /// What is wrong with the target, with the nearest candidate for a member that is gone. The wording
    /// may change between releases.
    pub message: String,
}

impl Finding {
    /// A finding on a class as a whole, which is its own target.
    pub(crate) fn new(severity: Severity, rule: Rule, class: &str, message: impl fmt::Display) -> Self {
        Self {
            severity,
            rule,
            throws: None,
            class: class.to_owned(),
            member: None,
            line: None,
            offset: 0,
            target: class.to_owned(),
            target_source: None,
            message: message.to_string(),
        }
    }

    pub(crate) fn of_broken_class(error: &Error) -> Self {
        let finding = Self::new(Severity::Error, Rule::ClassStructure, "", error);
        Self { throws: Some("ClassFormatError"), offset: error.offset(), ..finding }
    }

    /// The message, with the line that refers and the source of the target after its first line.
    fn whole_message(&self) -> String {
        let (first, rest) = self.message.split_at(self.message.find('\n').unwrap_or(self.message.len()));
        let line = self.line.map(|line| format!("used at line {line}"));
        let source = self.target_source.as_ref().map(|source| format!("the target is from {source}"));
        let places: Vec<String> = line.into_iter().chain(source).collect();
        if places.is_empty() {
            self.message.clone()
        } else {
            format!("{first} ({}){rest}", places.join("; "))
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]: ", self.severity, self.rule)?;
        if self.class.is_empty() {
            self.throws.iter().try_for_each(|error| write!(f, "{error}: "))?;
            return f.write_str(&self.whole_message());
        }
        self.throws.iter().try_for_each(|error| write!(f, "{error} "))?;
        write!(f, "in {}", self.class)?;
        self.member.iter().try_for_each(|member| write!(f, "#{member}"))?;
        write!(f, ": {}", self.whole_message())
    }
}

/// With the keys of a [`validate::Finding`](crate::validate::Finding), and `target` and `throws`. The line
/// and the target's source are in the message.
#[cfg(feature = "serde")]
impl serde::Serialize for Finding {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Keys<'f> {
            #[serde(flatten)]
            shared: crate::validate::Finding,
            target: &'f str,
            throws: Option<&'f str>,
        }
        let mut shared =
            crate::validate::Finding::new(self.severity, self.rule, self.offset, self.whole_message());
        shared.member.clone_from(&self.member);
        Keys { shared, target: &self.target, throws: self.throws }.serialize(serializer)
    }
}
