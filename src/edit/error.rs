//! Why an edit was not made, and where.

use std::fmt;

use super::Label;
use crate::format::{ConstantKind, Version};
use crate::resolve::escape;
use crate::{EncodeError, hierarchy};

pub(super) type Result<T, E = Error> = std::result::Result<T, E>;

/// The characters of an op that a message shows.
const MAX_OP_TEXT: usize = 200;

/// An edit that was not made. The class is as it was before.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Details {
    kind: ErrorKind,
    method: Option<String>,
    place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Place {
    Op { index: usize, text: String },
    Offset { offset: u32, mnemonic: &'static str },
}

/// Why an edit was not made.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A part of the class that the edit needs cannot be read.
    #[error(transparent)]
    Read(#[from] crate::Error),
    /// The result does not fit the format: the pool is full, for example.
    #[error(transparent)]
    Encode(#[from] EncodeError),
    /// The result depends on a class that the hierarchy cannot give.
    #[error(transparent)]
    Hierarchy(#[from] hierarchy::Error),
    /// The code would take this many bytes.
    #[error("the code takes {0} bytes, and a method has room for 65535")]
    CodeTooLong(usize),
    /// A jump or a handler uses a label that is not among the ops.
    #[error("label {0} is not placed")]
    UnplacedLabel(Label),
    /// A label is among the ops twice.
    #[error("label {0} is placed twice")]
    DuplicateLabel(Label),
    /// The code breaks a rule of the JVM, which the text names.
    #[error("{0}")]
    InvalidCode(String),
    /// The class is too old for this kind of constant.
    #[error("a class of version {1} cannot use a {0} constant here")]
    VersionTooOld(ConstantKind, Version),
    /// The class has no such method, or the method has no code.
    #[error("there is no such method with code")]
    NoSuchMethod,
    /// The class has, or would have, two members of this name and descriptor.
    #[error("the class would have {} twice", escape(.0))]
    DuplicateMember(String),
    /// The JVM would not take this name for a new or a renamed class or member, or in a new operand.
    #[error("{0:?} cannot be used as a name here")]
    InvalidName(String),
    /// An attribute of this name may hold indices that cannot be found.
    #[error("the attribute {} is unknown or damaged, and may hold indices into the pool", escape(.0))]
    UnknownAttribute(String),
    /// The work or the memory is out of all proportion to the class.
    #[error("it is too complex to edit")]
    TooComplex,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The method concerned, such as `p/Main.run(I)V`.
    pub fn method(&self) -> Option<&str> {
        self.0.method.as_deref()
    }

    /// The instruction concerned, as an index into [`Body::ops`](super::Body::ops), if a body was
    /// being written.
    pub fn op_index(&self) -> Option<usize> {
        if let Some(Place::Op { index, .. }) = self.0.place { Some(index) } else { None }
    }

    /// The instruction concerned, as an offset into the code, if it is the code that the class has.
    pub fn code_offset(&self) -> Option<u32> {
        if let Some(Place::Offset { offset, .. }) = self.0.place { Some(offset) } else { None }
    }

    #[cold]
    pub(super) fn invalid(rule: impl fmt::Display) -> Self {
        ErrorKind::InvalidCode(rule.to_string()).into()
    }

    #[cold]
    pub(super) fn in_method(mut self, method: impl fmt::Display) -> Self {
        self.0.method = Some(method.to_string());
        self
    }

    #[cold]
    pub(super) fn at_op(mut self, index: usize, op: impl fmt::Display) -> Self {
        let mut text = op.to_string();
        if let Some((end, _)) = text.char_indices().nth(MAX_OP_TEXT) {
            text.replace_range(end.., "…");
        }
        self.0.place = Some(Place::Op { index, text });
        self
    }

    #[cold]
    pub(super) fn at_offset(mut self, code: &[u8], offset: u32) -> Self {
        let opcode = code.get(offset as usize).copied().and_then(crate::format::Opcode::from_byte);
        self.0.place = opcode.map(|opcode| Place::Offset { offset, mnemonic: opcode.mnemonic() });
        self
    }
}

impl<K: Into<ErrorKind>> From<K> for Error {
    #[cold]
    fn from(kind: K) -> Self {
        Self(Box::new(Details { kind: kind.into(), method: None, place: None }))
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(method) = &self.method {
            write!(f, "{}: ", escape(method))?;
        }
        match &self.place {
            Some(Place::Op { index, text }) => write!(f, "op {index} ({}): ", escape(text))?,
            Some(Place::Offset { offset, mnemonic }) => write!(f, "offset {offset} ({mnemonic}): ")?,
            None => {}
        }
        self.kind.fmt(f)
    }
}
