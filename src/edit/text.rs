//! The text of a symbolic operand.

use std::borrow::Cow;
use std::fmt;

use crate::{ClassFile, Mutf8};

/// A name, descriptor or string literal, borrowed or owned. It converts from and compares with
/// Rust's strings, and also holds what only Java's can, such as half of a surrogate pair.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Text<'a>(Cow<'a, [u8]>);

impl<'a> Text<'a> {
    /// The text as a class file has it.
    #[inline]
    pub fn as_mutf8(&self) -> Mutf8<'_> {
        Mutf8::new(&self.0)
    }

    /// `text` from the pool of `class`, which it does not borrow. Only added constants are copied.
    #[inline]
    pub(super) fn from_pool(class: &ClassFile<'a>, text: Mutf8<'_>) -> Self {
        class.detach(text).map_or_else(|| Self(text.as_bytes().to_vec().into()), Self::from)
    }

    #[inline]
    pub(super) fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self(Mutf8::encode(text))
    }
}

impl<'a> From<&'a String> for Text<'a> {
    fn from(text: &'a String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Text<'_> {
    fn from(text: String) -> Self {
        Self(Cow::Owned(Mutf8::encode(&text).into_owned()))
    }
}

impl<'a> From<Mutf8<'a>> for Text<'a> {
    fn from(text: Mutf8<'a>) -> Self {
        Self(Cow::Borrowed(text.as_bytes()))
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
