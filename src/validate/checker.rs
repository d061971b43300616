//! The state of one run, and the steps that all rules share. Each other file adds its rules.

use std::fmt::{self, Display};
use std::iter;

use super::attribute::Kinds;
use super::code::Buffers;
use super::parameters::Omittable;
use super::quick::Operand;
use super::report::{Excerpt, Report};
use super::signature::Signatures;
use super::text::Texts;
use super::{Finding, Rule, Severity};
use crate::flow::{Reused, reused};
use crate::format::{
    ClassFile, ClassFlags, ClassIndex, ConstantIndex, ConstantKind, ConstantPool, Structure, Table, Utf8Index,
};
use crate::{Mutf8, work};

/// The major versions at which rules change.
pub(super) const JAVA_5: u16 = 49;
pub(super) const JAVA_6: u16 = 50;
pub(super) const JAVA_7: u16 = 51;
pub(super) const JAVA_8: u16 = 52;
pub(super) const JAVA_9: u16 = 53;
pub(super) const JAVA_12: u16 = 56;
pub(super) const JAVA_17: u16 = 61;
pub(super) const JAVA_25: u16 = 69;

/// The steps of work for a byte of the class, apart from what has a budget of its own.
const STEPS_PER_BYTE: usize = 16;

/// Checks a class that was just parsed, so that all its parts have offsets.
pub(super) struct Checker<'a> {
    pub class: &'a ClassFile<'a>,
    pub pool: &'a ConstantPool<'a>,
    pub major: u16,
    pub is_module: bool,
    pub texts: Texts<'a>,
    pub signatures: Signatures<'a>,
    /// The constants that wait for `BootstrapMethods`.
    pub dynamic_constants: Vec<ConstantIndex>,
    /// Where the type annotations are, in the order of the file.
    pub type_annotations: Vec<usize>,
    /// Worked out when a constructor needs it.
    pub omittable: Option<Omittable>,
    /// For each constant, the instructions that need no further check of it.
    pub operands: Reused<Operand>,
    /// For each `Location`, the attributes that were found to be in their place and version there.
    pub known_to_be_read: [Kinds; 5],
    /// The same for those that the JVM only counts.
    pub known_to_be_counted: [Kinds; 5],
    pub buffers: Buffers,
    /// Turns the short ways of [`quick`](super::quick) off, to test them.
    #[cfg(test)]
    pub is_plain: bool,
    report: Report<'a>,
    /// Whether the JVM reads the part that is being checked. If not, its errors are warnings.
    enforced: bool,
}

impl<'a> Checker<'a> {
    pub fn new(class: &'a ClassFile<'a>) -> Self {
        let (pool, major) = (&class.constant_pool, class.version.major);
        let is_module = major >= JAVA_9 && class.access_flags.contains(ClassFlags::MODULE);
        Self {
            class,
            pool,
            major,
            is_module,
            texts: Texts::new(class, is_module),
            signatures: Signatures::new(class),
            dynamic_constants: Vec::new(),
            type_annotations: Vec::new(),
            omittable: None,
            operands: reused!(Operand).filled(pool.count().into(), Operand::default()),
            known_to_be_read: Default::default(),
            known_to_be_counted: Default::default(),
            buffers: Buffers::new(),
            #[cfg(test)]
            is_plain: false,
            report: Report::default(),
            enforced: true,
        }
    }

    pub fn run(mut self) -> Vec<Finding> {
        self.check_version();
        // The previews of a later release may change the format in ways that we cannot know.
        self.enforced = self.major <= JAVA_25 || !self.class.version.is_preview();
        self.check_class();
        work::charge(STEPS_PER_BYTE * self.class.source().len());
        self.report.finish()
    }

    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        #[cfg(test)]
        return self.is_plain;
        #[cfg(not(test))]
        false
    }

    #[cold]
    pub fn report(&mut self, severity: Severity, rule: Rule, at: usize, message: impl Display) {
        self.report.add(if self.enforced { severity } else { Severity::Warning }, rule, at, &message);
    }

    pub fn error(&mut self, rule: Rule, at: usize, message: impl Display) {
        self.report(Severity::Error, rule, at, message);
    }

    pub fn warning(&mut self, rule: Rule, at: usize, message: impl Display) {
        self.report(Severity::Warning, rule, at, message);
    }

    /// An error if the JVM `refuses`, otherwise a warning.
    pub fn error_if(&mut self, refuses: bool, rule: Rule, at: usize, message: impl Display) {
        self.report(if refuses { Severity::Error } else { Severity::Warning }, rule, at, message);
    }

    /// Runs `check`, whose errors become warnings unless the JVM makes the same check.
    pub fn enforced_if<T>(&mut self, enforced: bool, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.enforced;
        self.enforced &= enforced;
        let result = check(self);
        self.enforced = outer;
        result
    }

    /// Runs `check`, whose findings name this member.
    pub fn in_member(&mut self, name: Utf8Index, descriptor: Utf8Index, check: impl FnOnce(&mut Self)) {
        let text = |index| self.pool.text(index).unwrap_or(Mutf8::new(b"?"));
        let outer = self.report.member.replace((text(name), text(descriptor)));
        check(self);
        self.report.member = outer;
    }

    pub fn is_interface(&self) -> bool {
        self.class.access_flags.contains(ClassFlags::INTERFACE)
    }

    pub fn offset(&self, part: &[u8]) -> usize {
        self.class.offset_of(part).unwrap_or_default()
    }

    /// Where the first row of `table` is, or would be.
    pub fn start<T: Structure<'a>>(&self, table: &Table<'a, T>) -> usize {
        self.offset(table.as_bytes().unwrap_or_default())
    }

    /// The rows of `table`, each with its offset.
    pub fn rows<T: Structure<'a> + 'a>(
        &self,
        table: &Table<'a, T>,
    ) -> impl Iterator<Item = (usize, T)> + use<'a, T> {
        let mut rows = table.parsed();
        let end = self.start(table) + rows.as_bytes().len();
        iter::from_fn(move || Some((end - rows.as_bytes().len(), rows.next_parsed()?)))
    }

    /// Whether the index at `at`, which the JVMS calls `item`, leads to one of `kinds`.
    #[inline]
    pub fn expect(
        &mut self,
        rule: Rule,
        at: usize,
        item: &str,
        index: impl Into<ConstantIndex>,
        kinds: &[ConstantKind],
    ) -> bool {
        let index = index.into();
        let found = self.pool.kind(index);
        let fits = found.is_some_and(|kind| kinds.contains(&kind));
        if !fits {
            self.error(rule, at, WrongConstant { item, index, found, kinds });
        }
        fits
    }

    /// As [`Checker::expect`], for the many indices that have no rule of their own.
    #[inline]
    pub fn index(
        &mut self,
        at: usize,
        item: &str,
        index: impl Into<ConstantIndex>,
        kind: ConstantKind,
    ) -> bool {
        self.expect(Rule::ConstantIndex, at, item, index, &[kind])
    }

    /// Checks an index to a `Class`, and gives its name unless that is broken too.
    pub fn class_index(&mut self, at: usize, item: &str, index: ClassIndex) -> Option<Utf8Index> {
        self.index(at, item, index, ConstantKind::Class);
        self.name_of(index)
    }

    /// The text behind a `Class`, `Module` or `Package`.
    pub fn name_of(&self, index: impl Into<ConstantIndex>) -> Option<Utf8Index> {
        use ConstantKind::{Class, Module, Package};
        let [tag, high, low, ..] = *self.pool.entry(index.into().0) else { return None };
        let name = Utf8Index(u16::from_be_bytes([high, low]));
        self.pool
            .text(name)
            .filter(|_| matches!(ConstantKind::from_tag(tag), Some(Class | Module | Package)))
            .map(|_| name)
    }

    /// The text at `index`; empty if there is none, which is reported where the index stands.
    #[inline]
    pub fn bytes(&self, index: Utf8Index) -> &'a [u8] {
        self.pool.text(index).unwrap_or_default().as_bytes()
    }

    pub fn quote_class(&self, index: ClassIndex) -> Excerpt<'a> {
        Excerpt(self.pool.class_name(index).unwrap_or_default())
    }

    pub fn quote(&self, index: Utf8Index) -> Excerpt<'a> {
        Excerpt(Mutf8::new(self.bytes(index)))
    }
}

struct WrongConstant<'w> {
    item: &'w str,
    index: ConstantIndex,
    found: Option<ConstantKind>,
    kinds: &'w [ConstantKind],
}

impl Display for WrongConstant<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} leads to {}, which is ", self.item, self.index)?;
        match self.found {
            Some(kind) => write!(f, "of kind {kind}; it must be")?,
            None => f.write_str("no constant; it must be of kind")?,
        }
        self.kinds.iter().enumerate().try_for_each(|(position, kind)| match position {
            0 => write!(f, " {kind}"),
            _ if position + 1 == self.kinds.len() => write!(f, " or {kind}"),
            _ => write!(f, ", {kind}"),
        })
    }
}
