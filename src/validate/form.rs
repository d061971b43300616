//! The forms that a text can be required to have, and why one does not.

use std::fmt::{self, Display};

use super::names::{self, NameTest};
use super::report::Excerpt;
use super::{Rule, quick};
use crate::Mutf8;
use crate::grammar::{
    ClassSignature, FieldSignature, FieldType, GrammarError, MethodDescriptor, MethodSignature,
    is_internal_name, is_method_name, is_unqualified_name,
};

/// What a text can be required to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// An internal name or an array descriptor.
    ClassName,
    PackageName,
    ModuleName,
    UnqualifiedName,
    MethodName,
    FieldDescriptor,
    MethodDescriptor,
    ClassSignature,
    FieldSignature,
    MethodSignature,
}

impl Form {
    pub fn rule_and_noun(self) -> (Rule, &'static str) {
        match self {
            Self::ClassName => (Rule::ClassName, "class name"),
            Self::PackageName => (Rule::ClassName, "package name"),
            Self::ModuleName => (Rule::ModuleName, "module name"),
            Self::UnqualifiedName => (Rule::UnqualifiedName, "unqualified name"),
            Self::MethodName => (Rule::MethodName, "method name"),
            Self::FieldDescriptor => (Rule::FieldDescriptor, "field descriptor"),
            Self::MethodDescriptor => (Rule::MethodDescriptor, "method descriptor"),
            Self::ClassSignature => (Rule::SignatureSyntax, "class signature"),
            Self::FieldSignature => (Rule::SignatureSyntax, "field signature"),
            Self::MethodSignature => (Rule::SignatureSyntax, "method signature"),
        }
    }

    /// Whether `text` surely has this form in the JVMS.
    #[inline(always)]
    pub fn quickly_admits(self, text: quick::Text<'_>) -> bool {
        match self {
            Self::ClassName if !text.bytes().starts_with(b"[") => text.is_internal_name(),
            Self::ClassName | Self::FieldDescriptor => quick::is_field_descriptor(text.bytes()),
            Self::MethodDescriptor => quick::is_method_descriptor(text.bytes()),
            Self::UnqualifiedName | Self::MethodName => text.is_method_name(),
            _ => false,
        }
    }

    /// Whether `text` has this form in the JVMS.
    pub fn admits(self, text: &[u8]) -> bool {
        match self {
            Self::ClassName if !text.starts_with(b"[") => is_internal_name(text),
            Self::PackageName => is_internal_name(text),
            Self::ModuleName => names::is_module_name(text),
            Self::UnqualifiedName => is_unqualified_name(text),
            Self::MethodName => is_method_name(text),
            Self::ClassName | Self::FieldDescriptor => names::is_field_descriptor(text, INTERNAL_NAME),
            Self::MethodDescriptor => names::is_method_descriptor(text, INTERNAL_NAME),
            _ => self.syntax_error(text).is_none(),
        }
    }

    /// Whether HotSpot takes `text` for this form before version 49.
    pub fn admitted_of_old(self, text: &[u8]) -> bool {
        match self {
            Self::ClassName if !text.starts_with(b"[") => {
                names::is_identifier_path(text) && !text.ends_with(b"/")
            }
            Self::MethodName if text.starts_with(b"<") => is_method_name(text),
            Self::UnqualifiedName | Self::MethodName => names::is_identifier(text),
            Self::ClassName | Self::FieldDescriptor => {
                names::is_field_descriptor(text, names::is_identifier_path)
            }
            Self::MethodDescriptor => names::is_method_descriptor(text, names::is_identifier_path),
            _ => self.admits(text),
        }
    }

    fn syntax_error(self, text: &[u8]) -> Option<GrammarError> {
        let text = &*Mutf8::new(text).to_str_lossy();
        match self {
            Self::ClassName if text.starts_with('[') => FieldType::parse(text).err(),
            Self::FieldDescriptor => FieldType::parse(text).err(),
            Self::MethodDescriptor => MethodDescriptor::parse(text).err(),
            Self::ClassSignature => ClassSignature::parse(text).err(),
            Self::FieldSignature => FieldSignature::parse(text).err(),
            Self::MethodSignature => MethodSignature::parse(text).err(),
            _ => None,
        }
    }
}

const INTERNAL_NAME: NameTest = |name| is_internal_name(name);

pub(super) struct WrongForm<'a> {
    pub text: Excerpt<'a>,
    pub form: Form,
    /// Whether only the version is against it.
    pub valid: bool,
}

impl Display for WrongForm<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\" is no {}: ", self.text, self.form.rule_and_noun().1)?;
        if let Some(error) = self.form.syntax_error(self.text.bytes()) {
            return error.fmt(f);
        }
        f.write_str(match self.form {
            _ if self.valid => "before version 49, names must be Java identifiers",
            Form::ModuleName => {
                "it must not be empty, or have a control character or an unescaped \\, : or @"
            }
            Form::UnqualifiedName => "it must not be empty, or have any of . ; [ /",
            Form::MethodName => "it must not be empty, or have any of . ; [ / < >",
            _ => "no part between slashes may be empty, or have any of . ; [",
        })
    }
}
