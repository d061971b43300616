//! What is known of each `Utf8`. Any number of items can share one, so it is read once for each use.

use std::collections::HashMap;
use std::fmt::{self, Display};

use super::Rule;
use super::checker::{Checker, JAVA_5};
use super::names::{self, NameTest};
use super::report::Excerpt;
use crate::Mutf8;
use crate::format::{ConstantKind, ConstantPool, Utf8Index};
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
    fn rule_and_noun(self) -> (Rule, &'static str) {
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

    /// Whether `text` has this form in the JVMS.
    fn admits(self, text: &[u8]) -> bool {
        match self {
            Self::ClassName if !text.starts_with(b"[") => is_internal_name(text),
            Self::PackageName => is_internal_name(text),
            Self::ModuleName => names::is_module_name(text),
            Self::UnqualifiedName => is_unqualified_name(text),
            Self::MethodName => is_method_name(text),
            Self::ClassName | Self::FieldDescriptor => names::is_field_descriptor(text, INTERNAL_NAME),
            Self::MethodDescriptor => names::is_method_descriptor(text, INTERNAL_NAME, drop),
            _ => self.syntax_error(text).is_none(),
        }
    }

    /// Whether HotSpot takes `text` for this form before version 49.
    fn admitted_of_old(self, text: &[u8]) -> bool {
        match self {
            Self::ClassName if !text.starts_with(b"[") => {
                names::is_identifier_path(text) && !text.ends_with(b"/")
            }
            Self::MethodName if text.starts_with(b"<") => is_method_name(text),
            Self::UnqualifiedName | Self::MethodName => names::is_identifier(text),
            Self::ClassName | Self::FieldDescriptor => {
                names::is_field_descriptor(text, names::is_identifier_path)
            }
            Self::MethodDescriptor => names::is_method_descriptor(text, names::is_identifier_path, drop),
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

/// The parameters of a method descriptor, without `this`.
#[derive(Clone, Copy, Default)]
pub(super) struct Parameters {
    first: u32,
    pub count: u16,
    pub slots: u32,
}

/// Each of the first three has a bit for each [`Form`].
#[derive(Clone, Copy, Default)]
struct Known {
    tested: u16,
    valid: u16,
    loadable: u16,
    identity: u16,
    parameters: Option<Parameters>,
}

pub(super) struct Texts<'a> {
    pool: &'a ConstantPool<'a>,
    has_old_names: bool,
    is_module: bool,
    known: Vec<Known>,
    identities: HashMap<Mutf8<'a>, u16>,
    /// The widths of the parameters of all descriptors, end to end.
    widths: Vec<u8>,
}

impl<'a> Texts<'a> {
    pub fn new(pool: &'a ConstantPool<'a>, major: u16, is_module: bool) -> Self {
        let known = vec![Known::default(); pool.count().into()];
        Self {
            pool,
            has_old_names: major < JAVA_5,
            is_module,
            known,
            identities: HashMap::new(),
            widths: Vec::new(),
        }
    }

    /// Whether the JVMS and whether the JVM take the text for `form`. Neither does if there is no text.
    fn verdicts(&mut self, index: Utf8Index, form: Form) -> (bool, bool) {
        let bit = 1 << form as u16;
        let (Some(text), Some(known)) = (self.pool.text(index), self.known.get_mut(usize::from(index.0)))
        else {
            return (false, false);
        };
        if known.tested & bit == 0 {
            let valid = form.admits(text.as_bytes());
            let loadable = match form {
                _ if self.has_old_names => form.admitted_of_old(text.as_bytes()),
                Form::ClassName | Form::PackageName if self.is_module => {
                    names::is_loose_name(text.as_bytes())
                }
                _ => valid,
            };
            known.tested |= bit;
            known.valid |= if valid { bit } else { 0 };
            known.loadable |= if loadable { bit } else { 0 };
        }
        (known.valid & bit != 0, known.loadable & bit != 0)
    }

    pub fn is(&mut self, index: Utf8Index, form: Form) -> bool {
        self.verdicts(index, form).0
    }

    /// One index for all texts that are equal, wherever they stand in the pool.
    pub fn identity(&mut self, index: Utf8Index) -> Option<u16> {
        let known = self.known.get_mut(usize::from(index.0))?;
        if known.identity == 0 {
            known.identity = *self.identities.entry(self.pool.text(index)?).or_insert(index.0);
        }
        Some(known.identity)
    }

    /// The identity of a member.
    pub fn key(&mut self, name: Utf8Index, descriptor: Utf8Index) -> Option<(u16, u16)> {
        self.identity(name).zip(self.identity(descriptor))
    }

    /// The slots that each parameter takes.
    pub fn widths(&self, parameters: Parameters) -> &[u8] {
        &self.widths[parameters.first as usize..][..parameters.count.into()]
    }

    /// None unless the text is a method descriptor.
    pub fn parameters(&mut self, index: Utf8Index) -> Option<Parameters> {
        let (valid, loadable) = self.verdicts(index, Form::MethodDescriptor);
        let known = self.known.get_mut(usize::from(index.0)).filter(|_| valid || loadable)?;
        if known.parameters.is_none() {
            let first = self.widths.len();
            names::is_method_descriptor(
                self.pool.text(index)?.as_bytes(),
                |_| true,
                |it| self.widths.push(it),
            );
            let widths = &self.widths[first..];
            let slots = widths.iter().copied().map(u32::from).sum();
            known.parameters = Some(Parameters { first: first as u32, count: widths.len() as u16, slots });
        }
        known.parameters
    }
}

impl Checker<'_> {
    /// Checks that the index at `at` leads to text of this form, under the form's own rule.
    pub fn text(&mut self, at: usize, item: &str, index: Utf8Index, form: Form) -> bool {
        self.index(at, item, index, ConstantKind::Utf8) && self.form(form.rule_and_noun().0, at, index, form)
    }

    /// Checks that the text at `index` has this form.
    pub fn form(&mut self, rule: Rule, at: usize, index: Utf8Index, form: Form) -> bool {
        let (valid, loadable) = self.texts.verdicts(index, form);
        if !(valid && loadable) {
            self.error_if(!loadable, rule, at, WrongForm { text: self.quote(index), form, valid });
        }
        valid
    }
}

struct WrongForm<'a> {
    text: Excerpt<'a>,
    form: Form,
    /// Whether only the version is against it.
    valid: bool,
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
