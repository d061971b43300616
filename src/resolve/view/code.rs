//! A method's body.

use std::borrow::Cow;
use std::fmt;

use super::Attributes;
use crate::ClassFile;
use crate::format::{Code, ExceptionHandler, Instructions, Location, Table};

/// The `Code` attribute of a method, from [`Method::code`](super::Method::code).
#[derive(Clone)]
pub struct MethodCode<'c> {
    class: &'c ClassFile<'c>,
    /// Always as parsed, so all its parts borrow from the attribute's body.
    code: Code<'c>,
}

impl<'c> MethodCode<'c> {
    #[inline]
    pub(super) fn new(class: &'c ClassFile<'c>, code: Code<'c>) -> Self {
        Self { class, code }
    }

    /// The greatest depth of the operand stack.
    pub fn max_stack(&self) -> u16 {
        self.code.max_stack
    }

    /// The number of local variable slots.
    pub fn max_locals(&self) -> u16 {
        self.code.max_locals
    }

    /// The instructions, undecoded.
    #[inline]
    pub fn bytes(&self) -> &'c [u8] {
        if let Cow::Borrowed(bytes) = self.code.code { bytes } else { &[] }
    }

    /// The instructions. [`ClassFile::constant`] resolves their operands.
    #[inline]
    pub fn instructions(&self) -> Instructions<'c> {
        Instructions::within(self.bytes(), self.class.origin_of(self.bytes()))
    }

    /// The exception handlers.
    #[inline]
    pub fn exception_table(&self) -> &Table<'c, ExceptionHandler> {
        &self.code.exception_table
    }

    /// Its attributes, such as `LineNumberTable`.
    #[inline]
    pub fn attributes(&self) -> Attributes<'c> {
        Attributes::from_rows(self.class, self.code.attributes.parsed(), Location::Code)
    }
}

impl fmt::Debug for MethodCode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.code.fmt(f)
    }
}
