//! What resolving one class shares: its nesting, its errors and its memory budget.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};

use super::nesting::Nesting;
use crate::format::Utf8Index;
use crate::grammar::GrammarError;
use crate::limits::max_resolved_size;
use crate::{ClassFile, Error, ErrorKind, Mutf8, Result};

/// How much of a member's name an error quotes.
const QUOTED_CHARACTERS: usize = 80;

pub(crate) struct Context<'c> {
    pub class: &'c ClassFile<'c>,
    nesting: OnceCell<Nesting<'c>>,
    budget: Cell<usize>,
    errors: RefCell<Vec<Error>>,
}

impl<'c> Context<'c> {
    pub fn new(class: &'c ClassFile<'c>) -> Self {
        let budget = Cell::new(max_resolved_size(class.source().len()));
        Self { class, nesting: OnceCell::new(), budget, errors: RefCell::default() }
    }

    pub(super) fn nesting(&self) -> &Nesting<'c> {
        self.nesting.get_or_init(|| Nesting::new(self))
    }

    /// Counts `bytes` against the budget, and tells whether any of it is left.
    pub fn spend(&self, bytes: usize) -> bool {
        self.budget.set(self.budget.get().saturating_sub(bytes));
        self.budget.get() > 0
    }

    pub fn try_spend(&self, bytes: usize) -> Result<()> {
        if self.spend(bytes) { Ok(()) } else { Err(Error::new(ErrorKind::TooLarge, 0, "ClassFile")) }
    }

    /// `text` as a string, or nothing of it once the budget is spent.
    pub fn text(&self, text: Mutf8<'c>) -> Cow<'c, str> {
        if self.spend(size_of::<String>() + text.as_bytes().len()) { text.to_str_lossy() } else { "".into() }
    }

    pub fn utf8(&self, index: Utf8Index) -> Result<Cow<'c, str>> {
        Ok(self.text(self.class.constant_pool.utf8(index)?))
    }

    pub fn binary_name(&self, internal_name: Mutf8<'c>) -> String {
        self.text(internal_name).replace('/', ".")
    }

    /// The text of a name, or a stand-in if it cannot be read.
    pub fn name_or_unknown(&self, name: Result<Mutf8<'c>>) -> Cow<'c, str> {
        self.keep(name).map_or("?".into(), |name| self.text(name))
    }

    /// The value, or none with the error kept for the declaration.
    pub fn keep<T>(&self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.report(error)).ok()
    }

    pub fn report(&self, error: Error) {
        if self.spend(4 * QUOTED_CHARACTERS) {
            self.errors.borrow_mut().push(error);
        }
    }

    /// Resolves each item until the budget is spent.
    pub fn each<I, T>(&self, items: impl IntoIterator<Item = I>, resolve: impl FnMut(I) -> T) -> Vec<T> {
        let items = items.into_iter();
        let mut resolved = Vec::with_capacity(items.size_hint().0.min(self.budget.get() / size_of::<T>()));
        resolved.extend(items.take_while(|_| self.spend(size_of::<T>())).map(resolve));
        resolved
    }

    /// Runs `resolve`, and names the member in each error that it reports.
    pub fn within<T>(&self, kind: &str, name: &str, resolve: impl FnOnce() -> T) -> T {
        let before = self.errors.borrow().len();
        let value = resolve();
        let mut errors = self.errors.borrow_mut();
        if errors.len() > before {
            let name: String = name.chars().take(QUOTED_CHARACTERS).collect();
            let owner = format!("{kind} {}", crate::resolve::escape(&name));
            let named: Vec<Error> = errors.drain(before..).map(|error| error.of(&owner)).collect();
            errors.extend(named);
        }
        value
    }

    /// Places a grammar's error in the class file. `text` is the constant that was parsed.
    pub fn syntax_error(&self, text: Mutf8<'_>, what: &'static str, error: GrammarError) -> Error {
        // The grammar saw standard UTF-8, where NUL and supplementary characters are shorter.
        let parsed = text.to_str_lossy();
        let position =
            Mutf8::encode(parsed.get(..error.position).unwrap_or(&parsed)).len().min(text.as_bytes().len());
        let kind = ErrorKind::Syntax { position: position as u16, expected: error.expected };
        Error::new(kind, self.class.offset_of(text.as_bytes()).map_or(0, |start| start + position), what)
    }

    /// Parses `text`, the string form of `raw`, and reports it if it breaks its grammar.
    pub fn parse<'t, T>(
        &self,
        (raw, text): &'t (Mutf8<'c>, Cow<'c, str>),
        what: &'static str,
        parser: fn(&'t str) -> Result<T, GrammarError>,
    ) -> Option<T> {
        self.keep(parser(text).map_err(|error| self.syntax_error(*raw, what, error)))
    }

    /// A descriptor or signature, ready for [`Context::parse`].
    pub fn source(&self, raw: Result<Option<Mutf8<'c>>>) -> Option<(Mutf8<'c>, Cow<'c, str>)> {
        self.keep(raw).flatten().map(|raw| (raw, self.text(raw)))
    }

    pub fn into_errors(self) -> Vec<Error> {
        let too_large = self.try_spend(0).err();
        self.errors.into_inner().into_iter().chain(too_large).collect()
    }
}
