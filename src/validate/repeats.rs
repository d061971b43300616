//! Finds the members, or the interfaces, that repeat an earlier one.

use super::checker::Checker;
use super::quick::Fingerprints;
use crate::format::Utf8Index;
use crate::format::hash::QuickSet;

/// What tells one from another: a name and a descriptor.
type Key = (Utf8Index, Utf8Index);

/// The keys that a table has had so far.
pub(super) enum Seen {
    /// Until two of them are alike.
    Fingerprints(Fingerprints),
    Identities(QuickSet<(u16, u16)>),
}

impl Checker<'_> {
    /// For a table of this many rows.
    pub fn nothing_seen(&self, rows: usize) -> Seen {
        if self.is_plain() {
            Seen::Identities(QuickSet::default())
        } else {
            Seen::Fingerprints(Fingerprints::with_room(rows))
        }
    }

    /// Whether the texts of `key` are those of one of the `earlier` keys, each of which has been here.
    #[inline(always)]
    pub fn repeats<I: Iterator<Item = Key>>(
        &mut self,
        seen: &mut Seen,
        key: Key,
        earlier: impl FnOnce() -> I,
    ) -> bool {
        if let Seen::Fingerprints(prints) = seen {
            if prints.insert(self, key.0, key.1) {
                return false;
            }
            *seen = Seen::Identities(earlier().filter_map(|key| self.texts.key(key.0, key.1)).collect());
        }
        let Seen::Identities(identities) = seen else { return false };
        self.texts.key(key.0, key.1).is_some_and(|key| !identities.insert(key))
    }
}
