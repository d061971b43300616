//! Descriptors and signatures as trees.

use std::borrow::Cow;

use super::{Field, Method, RecordComponent};
use crate::grammar::{
    ClassSignature, FieldSignature, FieldType, GrammarError, MethodDescriptor, MethodSignature,
};
use crate::{ClassFile, Error, ErrorKind, Mutf8, Result};

/// A tree that can be had from the text of a class.
pub(super) trait Tree<'c>: Sized {
    /// It borrows `text` if that is UTF-8. An error has the place of the text in `class`.
    fn from_text(class: &ClassFile<'_>, text: Mutf8<'c>) -> Result<Self>;
}

macro_rules! trees {
    ($($type:ident $structure:literal,)*) => {$(
        impl<'c> Tree<'c> for $type<'c> {
            fn from_text(class: &ClassFile<'_>, text: Mutf8<'c>) -> Result<Self> {
                let tree = match text.to_str_lossy() {
                    Cow::Borrowed(text) => $type::parse(text),
                    Cow::Owned(text) => text.parse::<$type<'static>>(),
                };
                tree.map_err(|GrammarError { position, expected }| {
                    let kind = ErrorKind::Syntax { position: position.try_into().unwrap_or(u16::MAX), expected };
                    Error::new(kind, class.offset_of(text.as_bytes()).unwrap_or(0), $structure)
                })
            }
        }
    )*};
}

trees! {
    FieldType "descriptor",
    MethodDescriptor "descriptor",
    ClassSignature "signature",
    FieldSignature "signature",
    MethodSignature "signature",
}

macro_rules! members {
    ($($view:ident: $descriptor:ident, $signature:ident;)*) => {$(
        impl<'c> $view<'c> {
            /// Its descriptor as a tree.
            ///
            /// # Errors
            /// If the index is broken, or the text breaks its grammar.
            pub fn parsed_descriptor(&self) -> Result<$descriptor<'c>> {
                Tree::from_text(self.attributes().class(), self.descriptor()?)
            }

            /// Its `Signature` as a tree.
            ///
            /// # Errors
            /// If the attribute is broken, or the text breaks its grammar.
            pub fn parsed_signature(&self) -> Result<Option<$signature<'c>>> {
                self.signature()?.map(|text| Tree::from_text(self.attributes().class(), text)).transpose()
            }
        }
    )*};
}

members! {
    Field: FieldType, FieldSignature;
    Method: MethodDescriptor, MethodSignature;
    RecordComponent: FieldType, FieldSignature;
}

impl ClassFile<'_> {
    /// Its `Signature` as a tree.
    ///
    /// # Errors
    /// If the attribute is broken, or the text breaks its grammar.
    pub fn parsed_signature(&self) -> Result<Option<ClassSignature<'_>>> {
        self.signature()?.map(|text| Tree::from_text(self, text)).transpose()
    }
}
