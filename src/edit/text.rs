//! The text of a symbolic operand.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::{ClassFile, Mutf8};

/// A name, descriptor or string literal, borrowed or owned. It converts from and compares with
/// Rust's strings, and also holds what only Java's can, such as half of a surrogate pair.
#[derive(Clone)]
pub struct Text<'a>(Bytes<'a>);

#[derive(Clone)]
enum Bytes<'a> {
    /// With the index of the constant that it was read through, or zero.
    Borrowed(&'a [u8], u16),
    Owned(Box<[u8]>),
}

impl<'a> Text<'a> {
    /// The text as a class file has it.
    #[inline]
    pub fn as_mutf8(&self) -> Mutf8<'_> {
        Mutf8::new(self.as_bytes())
    }

    /// `text` from the pool of `class`, which it does not borrow. Only added constants are copied.
    #[inline]
    pub(super) fn from_pool(class: &ClassFile<'a>, text: Mutf8<'_>, origin: u16) -> Self {
        match class.detach(text) {
            Some(text) => Self::read_through(origin, text),
            None => Self(Bytes::Owned(text.as_bytes().into())),
        }
    }

    #[inline]
    pub(super) fn read_through(origin: u16, text: Mutf8<'a>) -> Self {
        Self(Bytes::Borrowed(text.as_bytes(), origin))
    }

    /// The constant that it was read through, or zero. Writing tries that before it searches the pool.
    #[inline]
    pub(super) fn origin(&self) -> u16 {
        if let Bytes::Borrowed(_, origin) = self.0 { origin } else { 0 }
    }

    /// Whether it borrows the very bytes of `text`, which is quick to tell however long they are.
    #[inline]
    pub(super) fn is(&self, text: Mutf8<'_>) -> bool {
        std::ptr::eq(self.as_bytes(), text.as_bytes())
    }

    #[inline]
    pub(super) fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            Bytes::Borrowed(bytes, _) => bytes,
            Bytes::Owned(bytes) => bytes,
        }
    }
}

impl Default for Text<'_> {
    fn default() -> Self {
        Mutf8::default().into()
    }
}

impl PartialEq for Text<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.is(other.as_mutf8()) || self.as_bytes() == other.as_bytes()
    }
}

impl Eq for Text<'_> {}

impl PartialOrd for Text<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Text<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_bytes().cmp(other.as_bytes())
    }
}

impl Hash for Text<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        match Mutf8::encode(text) {
            Cow::Borrowed(bytes) => Mutf8::new(bytes).into(),
            Cow::Owned(bytes) => Self(Bytes::Owned(bytes.into())),
        }
    }
}

impl<'a> From<&'a String> for Text<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Text<'_> {
    fn from(text: String) -> Self {
        Self(Bytes::Owned(Mutf8::encode(&text).into()))
    }
}

impl<'a> From<Mutf8<'a>> for Text<'a> {
    #[inline]
    fn from(text: Mutf8<'a>) -> Self {
        Self(Bytes::Borrowed(text.as_bytes(), 0))
    }
}

impl From<&Self> for Text<'_> {
    fn from(text: &Self) -> Self {
        text.clone()
    }
}

impl PartialEq<str> for Text<'_> {
    fn eq(&self, other: &str) -> bool {
        self.as_mutf8() == *other
    }
}

impl PartialEq<&str> for Text<'_> {
    fn eq(&self, other: &&str) -> bool {
        self.as_mutf8() == *other
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.as_mutf8(), f)
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.as_mutf8(), f)
    }
}
