//! Why a path, an archive or an entry could not be read.

use std::io;

use super::lookalike::Lookalike;
use crate::validate::Finding;

/// A path, an archive or an entry that could not be read. It displays as `source: message`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{place}: {message}")]
pub struct Error {
    kind: ErrorKind,
    place: String,
    message: String,
    finding: Option<Box<Finding>>,
}

impl Error {
    /// The cause, for matching.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What could not be read, in the form of [`Entry::source`](super::Entry::source).
    pub fn source(&self) -> &str {
        &self.place
    }

    /// The cause in words, without the source.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The finding, if the kind is [`ErrorKind::Finding`]. Its offset counts from the start of the source.
    pub fn finding(&self) -> Option<&Finding> {
        self.finding.as_deref()
    }

    pub(super) fn of_finding(source: &str, finding: Finding) -> Self {
        let error = Fault::new(ErrorKind::Finding, &finding.message).at(source);
        Error { finding: Some(Box::new(finding)), ..error }
    }
}

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system could not find, open or read it.
    Io(io::ErrorKind),
    /// It is not the class file or archive that it was taken for.
    WrongContent(Lookalike),
    /// An archive or an entry ends too early.
    Truncated,
    /// An archive's structure or an entry's compressed data is invalid.
    Damaged,
    /// An entry needs a password.
    Encrypted,
    /// A compression method or a runtime image version that this library does not know.
    Unsupported,
    /// A path was read without any other error, and holds no class.
    NoClasses,
    /// It exceeds [`entry_size`](super::Limits::entry_size) or [`archive_size`](super::Limits::archive_size).
    TooLarge,
    /// An archive lies deeper than [`nesting`](super::Limits::nesting).
    TooDeep,
    /// A file exceeds [`expansion`](super::Limits::expansion). The rest of that file is skipped.
    TooMuchExpansion,
    /// A file's classes cost more than [`work`](super::Limits::work). The rest of that file is skipped.
    TooMuchWork,
    /// An archive breaks a rule, which [`Error::finding`] names. Only
    /// [`judge_archives`](super::ClassPath::judge_archives) asks for these.
    Finding,
    /// No failure: an archive has classes under other extensions, which were not read. Only
    /// [`OtherExtensions::Mention`](super::OtherExtensions::Mention) asks for these.
    OtherExtensions,
}

/// An error whose source is not known yet.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub kind: ErrorKind,
    message: String,
}

impl Fault {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Fault { kind, message: message.into() }
    }

    pub fn damaged(detail: &str) -> Self {
        Fault::new(ErrorKind::Damaged, format!("damaged: {detail}"))
    }

    pub fn truncated(detail: &str) -> Self {
        Fault::new(ErrorKind::Truncated, format!("truncated: {detail}"))
    }

    /// `expected` is a noun with its article.
    pub fn wrong_content(expected: &str, found: Lookalike) -> Self {
        Fault::new(ErrorKind::WrongContent(found), format!("not {expected}: it is {found}"))
    }

    pub fn at(self, source: impl Into<String>) -> Error {
        Error { kind: self.kind, place: source.into(), message: self.message, finding: None }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        let message = match error.kind() {
            io::ErrorKind::NotFound => "no such file or folder".to_owned(),
            _ => format!("cannot be read: {error}"),
        };
        Fault::new(ErrorKind::Io(error.kind()), message)
    }
}
