//! Members and rows that surely repeat no earlier one, seen without comparing their texts.

use super::Text;
use crate::flow::{Reused, reused};
use crate::format::{InnerClass, Table, Utf8Index};
use crate::validate::checker::Checker;

/// A class can choose its fingerprints, so a search gives up after this many.
const MAX_PROBES: usize = 32;

/// An open-addressed set, in which zero marks a free slot.
pub(in crate::validate) struct Fingerprints(Reused<u32>);

impl Fingerprints {
    pub fn with_room(count: usize) -> Self {
        Self(reused!(u32).filled(4 * count + MAX_PROBES, 0))
    }

    /// Adds the pair of texts, and tells whether it surely is new.
    #[inline(always)]
    pub fn insert(&mut self, checker: &Checker<'_>, first: Utf8Index, second: Utf8Index) -> bool {
        let print_of = |index| Text::at(checker.class, index).unwrap_or_default().fingerprint();
        let product = u128::from(print_of(first) | 1) * u128::from(print_of(second).rotate_left(32) | 1);
        let print = product as u64 ^ (product >> 64) as u64;
        let start = ((print >> 32) * (self.0.len() - MAX_PROBES) as u64) >> 32;
        let print = print as u32 | 1;
        let slot =
            self.0[start as usize..][..MAX_PROBES].iter_mut().find(|slot| **slot == 0 || **slot == print);
        slot.is_some_and(|slot| std::mem::replace(slot, print) == 0)
    }
}

impl<'a> Checker<'a> {
    /// Whether no name has two rows, and the outer classes surely form no cycle, as their names get shorter.
    pub fn nests_plainly(&self, rows: &Table<'a, InnerClass>) -> bool {
        let mut names = Fingerprints::with_room(rows.len());
        let length = |name: Option<Utf8Index>| name.map(|name| self.bytes(name).len());
        rows.parsed().all(|row| {
            let name = self.name_of(row.inner_class_info_index);
            name.is_some_and(|name| names.insert(self, name, name))
                && row.outer_class_info_index.is_none_or(|outer| length(self.name_of(outer)) < length(name))
        })
    }
}
