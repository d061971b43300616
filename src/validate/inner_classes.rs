//! The `InnerClasses` attribute (JVMS 4.7.6).

use std::iter::successors;

use super::Rule;
use super::checker::{Checker, JAVA_5, JAVA_7};
use crate::format::hash::QuickMap;
use crate::format::{ClassIndex, ConstantKind, InnerClass, Table};

const RULE: Rule = Rule::InnerClasses;

/// The flags of a row that HotSpot keeps, and so compares.
const KNOWN_FLAGS: u16 = 0x763F;

/// The steps, for each row, that all second rows for a name may take together, so that the work stays linear.
const MEETING_STEPS: usize = 32;

impl<'a> Checker<'a> {
    pub fn check_inner_classes(&mut self, table: &Table<'a, InnerClass>) {
        self.rows(table).for_each(|(at, row)| self.check_inner_class(at, row));
        if self.is_plain() || !self.nests_plainly(table) {
            self.check_repeats_and_cycles(&Vec::from_iter(self.rows(table)));
        }
    }

    fn check_repeats_and_cycles(&mut self, rows: &[(usize, InnerClass)]) {
        let mut first_by_index = QuickMap::with_capacity_and_hasher(rows.len(), Default::default());
        let mut repeats = Vec::new();
        for (position, (_, row)) in rows.iter().enumerate() {
            let first = *first_by_index.entry(row.inner_class_info_index).or_insert(position);
            repeats.extend((first != position).then_some((first, position)));
        }
        let cycle = self.first_in_cycle(rows);
        if let Some(position) = cycle {
            let (at, row) = rows[position];
            let name = self.quote_class(row.inner_class_info_index);
            self.warning(
                RULE,
                at,
                format_args!(
                    "the outer classes of \"{name}\" form a cycle or meet, so HotSpot ignores all rows"
                ),
            );
        }
        // HotSpot stops at the first row that is repeated or leads into a cycle. It refuses the
        // class if the next row for that class is the same, and otherwise drops the attribute.
        let decisive =
            repeats.iter().copied().min().filter(|&(first, _)| cycle.is_none_or(|cycle| first < cycle));
        let known = |row: InnerClass| {
            (row.outer_class_info_index, row.inner_name_index, row.inner_class_access_flags.0 & KNOWN_FLAGS)
        };
        for (first, position) in repeats {
            let (at, row) = rows[position];
            let refuses = self.major >= JAVA_5
                && decisive == Some((first, position))
                && known(row) == known(rows[first].1);
            let name = self.quote_class(row.inner_class_info_index);
            let message = format_args!("\"{name}\" has a second row; one is allowed");
            self.error_if(refuses, RULE, at, message);
        }
    }

    fn check_inner_class(&mut self, at: usize, row: InnerClass) {
        let inner = row.inner_class_info_index;
        self.index(at, "inner_class_info_index", inner, ConstantKind::Class);
        if let Some(index) = row.inner_name_index {
            self.index(at + 4, "inner_name_index", index, ConstantKind::Utf8);
        }
        self.check_inner_class_flags(at + 6, row.inner_class_access_flags);

        let Some(outer) = row.outer_class_info_index else { return };
        let outer_name = self.class_index(at + 2, "outer_class_info_index", outer);
        let name = self.quote_class(inner);
        if outer == inner {
            self.error(RULE, at + 2, format_args!("\"{name}\" cannot be its own outer class"));
        } else if outer_name.is_some_and(|name| self.bytes(name).starts_with(b"[")) {
            self.error(
                RULE,
                at + 2,
                format_args!("the outer class of \"{name}\" is an array; it must be a class"),
            );
        } else if row.inner_name_index.is_none() && self.major >= JAVA_7 {
            self.warning(
                RULE,
                at + 2,
                format_args!("\"{name}\" is anonymous; its outer_class_info_index must be 0"),
            );
        }
    }

    /// The first row whose outer classes never end, or seem so to HotSpot. A row that names one index
    /// twice has its own finding.
    fn first_in_cycle(&mut self, rows: &[(usize, InnerClass)]) -> Option<usize> {
        let mut identity = |index: ClassIndex| self.name_of(index).and_then(|name| self.texts.identity(name));
        let mut outers = QuickMap::with_capacity_and_hasher(rows.len(), Default::default());
        let mut names = Vec::with_capacity(rows.len());
        for (_, row) in rows {
            let outer = row.outer_class_info_index.filter(|&outer| outer != row.inner_class_info_index);
            let (inner, outer) = (identity(row.inner_class_info_index), outer.and_then(&mut identity));
            inner.inspect(|&inner| _ = outers.entry(inner).or_insert((outer, None)));
            names.push((inner, outer));
        }
        let mut steps = 0..MEETING_STEPS * rows.len();
        // Each class is marked with the row that first reached it, so each is followed once.
        (0..rows.len()).find(|&position| {
            let (mut name, outer) = names[position];
            let outer_of = |name: &_| outers.get(name)?.0;
            // HotSpot goes up from a row's outer class twice as fast as from its inner class, and
            // takes a meeting for a cycle. They meet without one if the name had another row first.
            if name.is_some_and(|name| outer_of(&name) != outer) {
                let slow = successors(name, outer_of);
                let fast = successors(outer, outer_of).step_by(2);
                // A cycle gives only warnings, so it is the safe guess when the steps run out.
                return slow.zip(fast).any(|(slow, fast)| slow == fast || steps.next().is_none());
            }
            while let Some((outer, reached_by)) = name.and_then(|name| outers.get_mut(&name)) {
                if let Some(earlier) = *reached_by {
                    return earlier == position;
                }
                (name, *reached_by) = (*outer, Some(position));
            }
            false
        })
    }
}
