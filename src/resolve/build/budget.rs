//! The memory and work that resolving one class may take.

use std::borrow::Cow;
use std::cell::Cell;

use crate::limits::max_resolved_size;
use crate::{ClassFile, Error, ErrorKind, Mutf8, Result};

/// Counts down from [`max_resolved_size`]. What was spent is charged to the thread's work in the end.
pub(crate) struct Budget {
    total: usize,
    left: Cell<usize>,
}

impl Budget {
    pub fn new(class: &ClassFile<'_>) -> Self {
        let total = max_resolved_size(class.source().len());
        Self { total, left: Cell::new(total) }
    }

    pub fn left(&self) -> usize {
        self.left.get()
    }

    /// Counts `bytes`, and tells whether anything is left.
    #[inline]
    pub fn spend(&self, bytes: usize) -> bool {
        self.left.set(self.left().saturating_sub(bytes));
        self.left() > 0
    }

    #[inline]
    pub fn try_spend(&self, bytes: usize) -> Result<()> {
        if self.spend(bytes) { Ok(()) } else { Err(Error::new(ErrorKind::TooLarge, 0, "ClassFile")) }
    }

    /// `text` as a string, or nothing of it once the budget is spent.
    #[inline]
    pub fn text<'t>(&self, text: Mutf8<'t>) -> Cow<'t, str> {
        if !self.spend(size_of::<String>() + text.as_bytes().len()) {
            return "".into();
        }
        let string = text.to_str_lossy();
        // One ill-formed byte becomes the three of U+FFFD.
        self.spend(string.len().saturating_sub(text.as_bytes().len()));
        string
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        crate::work::charge(self.total - self.left());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ill_formed_text_costs_what_it_becomes() {
        let budget = Budget { total: 1000, left: Cell::new(1000) };
        assert_eq!(budget.text(Mutf8::new(&[0xFF; 100])), "\u{FFFD}".repeat(100));
        assert_eq!(budget.left(), 1000 - size_of::<String>() - 300);
    }
}
