//! What all steps of resolving share: the class, its nesting, the errors and the budget.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::sync::{Arc, OnceLock};

use super::ResolveOptions;
use super::budget::Budget;
use super::nesting::{Nesting, Row};
use crate::format::Utf8Index;
use crate::grammar::GrammarError;
use crate::resolve::escape;
use crate::{ClassFile, Error, ErrorKind, Mutf8, Result};

/// How much of a member's name an error quotes.
const QUOTED_CHARACTERS: usize = 80;

/// The work of making one error, also if it is only counted.
const ERROR_COST: usize = 128;

/// The work for each byte of a descriptor or signature. Its tree may be built only to be discarded.
const PARSING_COST: usize = 16;

/// Beyond this length, the tree also counts against the class's budget.
const LONG_TEXT: usize = 1024;

/// What it takes of that for each byte that can start a node.
const TREE_COST: usize = 128;

pub(crate) struct Context<'c> {
    pub class: &'c ClassFile<'c>,
    pub budget: Budget,
    pub(super) options: ResolveOptions<'c>,
    nesting: Arc<OnceLock<Nesting>>,
    errors: RefCell<Vec<Error>>,
    omitted_errors: Cell<usize>,
    /// Room for a name that is soon dropped.
    pub(super) scratch: Cell<String>,
}

/// A descriptor or signature as the file has it, and as the grammars take it.
pub(super) struct GrammarText<'c> {
    pub raw: Mutf8<'c>,
    pub text: Cow<'c, str>,
}

/// What could not be read.
pub(crate) struct Errors {
    pub named: Vec<Error>,
    pub omitted: usize,
}

impl<'c> Context<'c> {
    pub(super) fn new(
        class: &'c ClassFile<'c>,
        options: ResolveOptions<'c>,
        nesting: Arc<OnceLock<Nesting>>,
    ) -> Self {
        let (errors, omitted_errors, scratch) = Default::default();
        Self { class, budget: Budget::new(class), options, nesting, errors, omitted_errors, scratch }
    }

    /// A context for the same class, with a budget and errors of its own.
    pub(super) fn sibling(&self) -> Self {
        Self::new(self.class, self.options, Arc::clone(&self.nesting))
    }

    #[inline]
    pub(super) fn nesting(&self) -> &Nesting {
        self.nesting.get_or_init(|| Nesting::new(self.class))
    }

    /// How the class of this internal name is nested, if it is.
    #[inline]
    pub(super) fn row(&self, name: &str) -> Option<Row<'_>> {
        self.nesting().row(name).or_else(|| {
            let row = self.options.row_in_own_file(name)?;
            self.budget
                .spend(row.outer.iter().chain(&row.simple_name).map(|it| it.len()).sum())
                .then_some(row)
        })
    }

    pub fn utf8(&self, index: Utf8Index) -> Result<Cow<'c, str>> {
        Ok(self.budget.text(self.class.constant_pool.utf8(index)?))
    }

    pub fn binary_name(&self, internal_name: Mutf8<'c>) -> String {
        self.budget.text(internal_name).replace('/', ".")
    }

    /// The text of a name, or a stand-in if it cannot be read.
    pub fn name_or_unknown(&self, name: Result<Mutf8<'c>>) -> Cow<'c, str> {
        self.ok_or_report(name).map_or("?".into(), |name| self.budget.text(name))
    }

    #[inline]
    pub fn ok_or_report<T>(&self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.report(error)).ok()
    }

    #[cold]
    pub fn report(&self, error: Error) {
        let mut errors = self.errors.borrow_mut();
        if errors.len() >= self.options.max_errors {
            self.budget.spend(ERROR_COST);
            self.omitted_errors.set(self.omitted_errors.get() + 1);
        } else if self.budget.spend(4 * QUOTED_CHARACTERS) {
            errors.push(error);
        }
    }

    /// The place and kind of each error so far.
    pub(super) fn reported(&self) -> impl Iterator<Item = (usize, ErrorKind)> + use<> {
        Vec::from_iter(self.errors.borrow().iter().map(|it| (it.offset(), it.kind()))).into_iter()
    }

    /// The resolved items, as far as the budget goes.
    #[inline]
    pub fn map_in_budget<I, T>(
        &self,
        items: impl IntoIterator<Item = I>,
        resolve: impl FnMut(I) -> T,
    ) -> Vec<T> {
        let items = items.into_iter();
        let mut resolved = Vec::with_capacity(items.size_hint().0.min(self.budget.left() / size_of::<T>()));
        resolved.extend(items.take_while(|_| self.budget.spend(size_of::<T>())).map(resolve));
        resolved
    }

    /// Runs `resolve`, and names the member in each error that it reports.
    #[inline]
    pub fn naming_errors<T>(&self, kind: &str, name: &str, resolve: impl FnOnce() -> T) -> T {
        let before = self.errors.borrow().len();
        let value = resolve();
        if self.errors.borrow().len() > before {
            self.name_errors_from(before, kind, name);
        }
        value
    }

    #[cold]
    fn name_errors_from(&self, first: usize, kind: &str, name: &str) {
        let mut errors = self.errors.borrow_mut();
        let name: String = name.chars().take(QUOTED_CHARACTERS).collect();
        let owner = format!("{kind} {}", escape(&name));
        let named: Vec<Error> = errors.drain(first..).map(|error| error.of(&owner)).collect();
        errors.extend(named);
    }

    /// Places a grammar's error in the class file. `text` is the constant that was parsed.
    #[cold]
    pub(super) fn syntax_error(&self, text: Mutf8<'_>, what: &'static str, error: GrammarError) -> Error {
        // The grammar saw standard UTF-8, where NUL and supplementary characters are shorter.
        let parsed = text.to_str_lossy();
        let position =
            Mutf8::encode(parsed.get(..error.position).unwrap_or(&parsed)).len().min(text.as_bytes().len());
        let kind = ErrorKind::Syntax { position: position as u16, expected: error.expected };
        Error::new(kind, self.class.offset_of(text.as_bytes()).map_or(0, |start| start + position), what)
    }

    #[inline]
    pub(super) fn grammar_text(&self, raw: Result<Option<Mutf8<'c>>>) -> Option<GrammarText<'c>> {
        self.ok_or_report(raw).flatten().map(|raw| GrammarText { raw, text: self.budget.text(raw) })
    }

    /// The tree of `text`, unless there is none or it breaks its grammar, which is reported.
    #[inline]
    pub(super) fn parse<'t, T>(
        &self,
        text: Option<&'t GrammarText<'c>>,
        what: &'static str,
        parser: impl FnOnce(&'t str) -> Result<T, GrammarError>,
    ) -> Option<T> {
        let GrammarText { raw, text } = text?;
        if text.len() > LONG_TEXT {
            self.budget.spend(
                TREE_COST * text.bytes().filter(|it| it.is_ascii_uppercase() || b"[*.:".contains(it)).count(),
            );
        }
        crate::work::charge(PARSING_COST * text.len());
        self.ok_or_report(parser(text).map_err(|error| self.syntax_error(*raw, what, error)))
    }

    pub fn into_errors(self) -> Errors {
        self.take_errors()
    }

    pub(super) fn take_errors(&self) -> Errors {
        let mut named = self.errors.take();
        named.extend(self.budget.try_spend(0).err());
        Errors { named, omitted: self.omitted_errors.get() }
    }
}
