//! Which class is nested in which. Only `InnerClasses` says so; a `$` in a name says nothing.

use std::borrow::Cow;
use std::ops::Range;

use super::budget::Budget;
use crate::format::InnerClassFlags;
use crate::{ClassFile, Mutf8};

/// The readable rows of a class's `InnerClasses`, by name.
#[derive(Default)]
pub(super) struct Nesting {
    /// All names, one after another.
    text: String,
    /// Sorted by the length of the name, and then by the name.
    rows: Vec<StoredRow>,
    /// One bit for the length of each name, modulo 128. Most lookups end here.
    lengths: u128,
    /// Whether rows are missing because their names outgrew the budget.
    pub is_too_large: bool,
}

struct StoredRow {
    name: Range<usize>,
    outer: Option<Range<usize>>,
    simple_name: Range<usize>,
    flags: InnerClassFlags,
}

/// How one class is nested.
pub(super) struct Row<'n> {
    pub outer: Option<Cow<'n, str>>,
    pub simple_name: Option<Cow<'n, str>>,
    pub flags: InnerClassFlags,
}

impl Row<'_> {
    /// Interfaces and enums are static whether or not the compiler says so.
    pub fn is_static(&self) -> bool {
        self.flags.intersects(InnerClassFlags::STATIC | InnerClassFlags::INTERFACE | InnerClassFlags::ENUM)
    }

    /// The class that it is a member of. Compilers before Java 5 name one for anonymous classes too.
    pub fn member_of(&self) -> Option<&str> {
        self.outer.as_deref().filter(|_| self.simple_name.is_some())
    }
}

impl Nesting {
    pub fn new(class: &ClassFile<'_>) -> Self {
        let Ok(table) = class.inner_class_rows() else { return Self::default() };
        let (budget, count) = (Budget::new(class), table.size_hint().0);
        let (mut text, mut rows) = (String::with_capacity(128 * count.min(256)), Vec::with_capacity(count));
        let mut store = |name: Mutf8<'_>| {
            let start = text.len();
            text.push_str(&budget.text(name));
            start..text.len()
        };
        rows.extend(table.flatten().map(|row| StoredRow {
            name: store(row.name),
            outer: row.outer_name.map(&mut store),
            simple_name: store(row.simple_name.unwrap_or_default()),
            flags: row.access_flags,
        }));
        // The sort is stable, so the first of several rows for one class counts.
        rows.sort_by_key(|row| (row.name.len(), &text.as_bytes()[row.name.clone()]));
        let lengths = rows.iter().fold(0, |bits, row| bits | length_bit(row.name.len()));
        Self { text, rows, lengths, is_too_large: budget.left() == 0 }
    }

    #[inline]
    pub fn row(&self, internal_name: &str) -> Option<Row<'_>> {
        if self.lengths & length_bit(internal_name.len()) == 0 { None } else { self.search(internal_name) }
    }

    fn search(&self, name: &str) -> Option<Row<'_>> {
        let key = |row: &StoredRow| (row.name.len(), &self.text.as_bytes()[row.name.clone()]);
        let sought = (name.len(), name.as_bytes());
        let row = self.rows.get(self.rows.partition_point(|row| key(row) < sought))?;
        let text = |range: &Range<usize>| Cow::Borrowed(&self.text[range.clone()]);
        (key(row) == sought).then(|| Row {
            outer: row.outer.as_ref().map(text),
            simple_name: Some(&row.simple_name).filter(|name| !name.is_empty()).map(text),
            flags: row.flags,
        })
    }
}

fn length_bit(length: usize) -> u128 {
    1 << (length % 128)
}
