//! What is known of each `Utf8`. Any number of items can share one, so it is read once for each use.

use super::checker::{Checker, JAVA_5};
use super::form::{Form, WrongForm};
use super::quick::Text;
use super::{Rule, names};
use crate::ClassFile;
use crate::flow::{Reused, reused};
use crate::format::hash::IndexSet;
use crate::format::{AttributeKind, ConstantKind, ConstantPool, Utf8Index};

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
    /// Its place in `Texts::parameters`, counted from 1.
    parameters: u16,
    attribute_kind: Option<AttributeKind>,
}

pub(super) struct Texts<'a> {
    class: &'a ClassFile<'a>,
    pool: &'a ConstantPool<'a>,
    has_old_names: bool,
    is_module: bool,
    known: Reused<Known>,
    identities: IndexSet,
    parameters: Reused<Parameters>,
    /// The widths of the parameters of all descriptors, end to end.
    widths: Reused<u8>,
}

impl<'a> Texts<'a> {
    pub fn new(class: &'a ClassFile<'a>, is_module: bool) -> Self {
        let (pool, major) = (&class.constant_pool, class.version.major);
        let known = reused!(Known).filled(pool.count().into(), Known::default());
        Self {
            class,
            pool,
            has_old_names: major < JAVA_5,
            is_module,
            known,
            identities: IndexSet::default(),
            parameters: reused!(Parameters),
            widths: reused!(u8),
        }
    }

    /// Whether there is a text at `index` that both the JVMS and the JVM take for `form`.
    #[inline(always)]
    pub fn is_sound(&mut self, index: Utf8Index, form: Form) -> bool {
        let bit = 1 << form as u16;
        self.known.get(usize::from(index.0)).is_some_and(|known| known.valid & known.loadable & bit != 0)
            || self.turns_out_sound(index, form)
    }

    #[inline(always)]
    fn turns_out_sound(&mut self, index: Utf8Index, form: Form) -> bool {
        let bit = 1 << form as u16;
        let (Some(text), Some(known)) =
            (Text::at(self.class, index), self.known.get_mut(usize::from(index.0)))
        else {
            return false;
        };
        if known.tested & bit == 0 && !self.has_old_names && form.quickly_admits(text) {
            known.tested |= bit;
            known.valid |= bit;
            known.loadable |= bit;
            return true;
        }
        self.verdicts(index, form) == (true, true)
    }

    /// Which predefined attribute has this name.
    #[inline(always)]
    pub fn attribute_kind(&mut self, name: Utf8Index) -> Option<AttributeKind> {
        self.known.get(usize::from(name.0))?.attribute_kind.or_else(|| self.find_attribute_kind(name))
    }

    #[inline(never)]
    fn find_attribute_kind(&mut self, name: Utf8Index) -> Option<AttributeKind> {
        let kind = AttributeKind::from_name(self.pool.text(name)?);
        self.known.get_mut(usize::from(name.0))?.attribute_kind = kind;
        kind
    }

    /// Whether the JVMS and whether the JVM take the text for `form`. Neither does if there is no text.
    #[inline(never)]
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
    #[inline]
    pub fn identity(&mut self, index: Utf8Index) -> Option<u16> {
        match self.known.get(usize::from(index.0))?.identity {
            0 => self.find_identity(index),
            identity => Some(identity),
        }
    }

    fn find_identity(&mut self, index: Utf8Index) -> Option<u16> {
        if self.identities.is_full() {
            // This is the first call, since there is room for every constant.
            self.identities = IndexSet::with_capacity(self.known.len());
        }
        let (pool, text) = (self.pool, self.pool.text(index)?);
        let found = self.identities.find(text.as_bytes(), |other| pool.text(other.into()) == Some(text));
        let identity = found.unwrap_or_else(|slot| {
            self.identities.insert(slot, index.0);
            index.0
        });
        self.known[usize::from(index.0)].identity = identity;
        Some(identity)
    }

    /// Whether both indices lead to texts, and those are equal.
    pub fn are_equal(&mut self, one: Utf8Index, other: Utf8Index) -> bool {
        let print = |index| Text::at(self.class, index).map(Text::fingerprint);
        print(one) == print(other) && self.key(one, other).is_some_and(|(one, other)| one == other)
    }

    /// The identity of a member.
    #[inline]
    pub fn key(&mut self, name: Utf8Index, descriptor: Utf8Index) -> Option<(u16, u16)> {
        self.identity(name).zip(self.identity(descriptor))
    }

    /// The slots that each parameter takes.
    pub fn widths(&self, parameters: Parameters) -> &[u8] {
        &self.widths[parameters.first as usize..][..parameters.count.into()]
    }

    /// None unless the text is a method descriptor.
    #[inline]
    pub fn parameters(&mut self, index: Utf8Index) -> Option<Parameters> {
        match self.known.get(usize::from(index.0))?.parameters.checked_sub(1) {
            Some(row) => Some(self.parameters[usize::from(row)]),
            None => self.count_parameters(index),
        }
    }

    fn count_parameters(&mut self, index: Utf8Index) -> Option<Parameters> {
        const FORM: Form = Form::MethodDescriptor;
        if !self.is_sound(index, FORM) && self.verdicts(index, FORM) == (false, false) {
            return None;
        }
        let mut parameters = Parameters { first: self.widths.len() as u32, count: 0, slots: 0 };
        for width in names::parameter_widths(self.pool.text(index)?.as_bytes()) {
            self.widths.push(width);
            parameters.count += 1;
            parameters.slots += u32::from(width);
        }
        self.parameters.push(parameters);
        self.known[usize::from(index.0)].parameters = self.parameters.len() as u16;
        Some(parameters)
    }
}

impl Checker<'_> {
    /// Checks that the index at `at` leads to text of this form, under the form's own rule.
    #[inline(always)]
    pub fn text(&mut self, at: usize, item: &str, index: Utf8Index, form: Form) -> bool {
        (!self.is_plain() && self.texts.is_sound(index, form)) || self.judge_text(at, item, index, form)
    }

    #[cold]
    fn judge_text(&mut self, at: usize, item: &str, index: Utf8Index, form: Form) -> bool {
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
