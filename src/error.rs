//! What goes wrong in reading and in writing.

use std::fmt::{self, Write};

use crate::format::ConstantKind;
use crate::grammar::Expected;

/// The result of reading.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A part of a class file that cannot be read: why, where, and in which structure.
///
/// ```
/// let error = classnom::ClassFile::parse(b"\xCA\xFE\xBA\xBE\0\0").unwrap_err();
/// assert_eq!((error.kind(), error.offset()), (classnom::ErrorKind::Truncated, 6));
/// assert_eq!(error.to_string(), "the data ends too early (byte 6, in ClassFile)");
/// ```
// Boxed, since it is in the result of every pool lookup. It must have no `From`: programs rely on that to
// infer the error of a closure with `?`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Details {
    kind: ErrorKind,
    offset: usize,
    structure: &'static str,
    owners: Vec<String>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, offset: usize, structure: &'static str) -> Self {
        Self(Box::new(Details { kind, offset, structure, owners: Vec::new() }))
    }

    /// Blames the structure that holds a bad index, which the pool cannot know.
    #[cold]
    pub(crate) fn at(mut self, offset: usize, structure: &'static str) -> Self {
        (self.0.offset, self.0.structure) = (offset, structure);
        self
    }

    /// Names the attribute or member around the error, for its message.
    #[cold]
    pub(crate) fn of(mut self, owner: impl fmt::Display) -> Self {
        self.0.owners.push(owner.to_string());
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The byte offset from the start of the class file. In an attribute that was added after
    /// parsing, it counts from the start of that attribute's body.
    pub fn offset(&self) -> usize {
        self.0.offset
    }

    /// The JVMS's name for the innermost structure being read, such as `element_value`.
    pub fn structure(&self) -> &'static str {
        self.0.structure
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (byte {}, in {}", self.kind, self.offset, self.structure)?;
        self.owners.iter().try_for_each(|owner| write!(f, " of {owner}"))?;
        f.write_str(")")
    }
}

/// Why something cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file, or the attribute's declared length, ends inside a structure.
    #[error("the data ends too early")]
    Truncated,
    /// An attribute is longer than its contents.
    #[error("bytes are left over")]
    TrailingBytes,
    /// The file does not start with `0xCAFEBABE`.
    #[error("not a class file: it does not start with 0xCAFEBABE")]
    BadMagic,
    /// A `cp_info` has this tag.
    #[error("unknown constant pool tag {0}")]
    UnknownConstantTag(u8),
    /// An `element_value` has this tag.
    #[error("unknown element value tag {0:#04x}")]
    UnknownElementTag(u8),
    /// A `type_annotation` has this `target_type`.
    #[error("unknown target type {0:#04x}")]
    UnknownTargetType(u8),
    /// A `stack_map_frame` has this reserved `frame_type`.
    #[error("reserved frame type {0}")]
    UnknownFrameType(u8),
    /// A `verification_type_info` has this tag.
    #[error("unknown verification type {0}")]
    UnknownVerificationType(u8),
    /// The code has this unassigned or reserved opcode.
    #[error("unknown opcode {0:#04x}")]
    UnknownOpcode(u8),
    /// `wide` stands before this opcode, which has no wide form.
    #[error("opcode {0:#04x} has no wide form")]
    InvalidWide(u8),
    /// A `tableswitch` has `low` above `high`, or a `lookupswitch` a negative `npairs`.
    #[error("a switch has a negative number of cases")]
    InvalidSwitch,
    /// The index is zero, past the pool, or the second slot of a `long` or `double`.
    #[error("there is no constant #{0}")]
    InvalidIndex(u16),
    /// The index leads to a constant of the wrong kind.
    #[error("constant #{index} is of kind {found}, which is wrong here")]
    WrongConstant {
        /// The index.
        index: u16,
        /// The kind of constant that is there.
        found: ConstantKind,
    },
    /// A descriptor or signature breaks its grammar.
    #[error("expected {expected} at position {position}")]
    Syntax {
        /// The byte position within the text.
        position: u16,
        /// What the grammar allows there.
        expected: Expected,
    },
    /// A table annotates more parameters than the method has.
    #[error("it annotates a parameter that does not exist")]
    CountMismatch,
    /// Nesting passes [`MAX_NESTING`](crate::limits::MAX_NESTING).
    #[error("nested more than {} levels deep", crate::limits::MAX_NESTING)]
    TooDeep,
    /// The resolved form passes [`max_resolved_size`](crate::limits::max_resolved_size).
    #[error("the resolved form is too large for a file of this size")]
    TooLarge,
    /// A nom combinator or a custom parser refused the bytes.
    #[error("malformed data")]
    Malformed,
}

/// A value that the class file format has no room for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum EncodeError {
    /// The constant pool has no free slot: `constant_pool_count` is at most 65,535.
    #[error("the constant pool is full")]
    PoolFull,
    /// A count, length, index or branch does not fit its item.
    #[error("{value} is out of range for {item}")]
    #[non_exhaustive]
    OutOfRange {
        /// The JVMS's name for the item.
        item: &'static str,
        /// The value that does not fit.
        value: i64,
    },
    /// The parts of the named structure contradict each other, as an opcode and its operands can.
    #[error("the parts of {0} do not belong together")]
    Inconsistent(&'static str),
}

/// Text from a class in a message, with Java's escapes for what would not print.
pub(crate) struct Printable<'t>(pub &'t str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for c in self.0.chars() {
            match c {
                ' '..='~' => f.write_char(c)?,
                // These three, and whatever prints, are the same in Rust and in Java.
                _ if matches!(c, '\t' | '\n' | '\r') || c.escape_debug().len() == 1 => {
                    c.escape_debug().fmt(f)?
                }
                _ => c.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(f, "\\u{unit:04x}"))?,
            }
        }
        Ok(())
    }
}
