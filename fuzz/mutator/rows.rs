//! Mutations of tables and of single items.

use super::Mutator;
use super::tree::{Tree, add, number};

impl Mutator {
    /// A row of a table, or an instruction.
    fn pick_row(&mut self, tree: &Tree<'_>) -> Option<usize> {
        if self.one_in(6) {
            self.pick(tree, |row| tree.is_instruction(row))
        } else {
            self.pick(tree, |row| tree.counter(row).is_some())
        }
    }

    pub(super) fn repeat_row(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let row = self.pick_row(tree)?;
        self.repeat(tree, tree.bytes, row, false)
    }

    /// `class` may differ from the tree's within `row`. With `fills`, the copies take all the room.
    pub(super) fn repeat(
        &mut self,
        tree: &Tree<'_>,
        class: &[u8],
        row: usize,
        fills: bool,
    ) -> Option<Vec<u8>> {
        let free = |counter: usize| {
            (1 << (8 * tree.items[counter].length)) - 1 - number(tree.part(counter)) as usize
        };
        let (start, end) = (tree.range(row).start, tree.range(row).end + class.len() - tree.bytes.len());
        let most = tree.counter(row).map_or(65_535, free).min(self.room / (end - start).max(1));
        let copies = if fills { most } else { self.copies(end - start, most)? };
        counted(
            tree,
            row,
            tree.splice_into(class, row, end..end, &class[start..end].repeat(copies))?,
            copies as i64,
        )
    }

    pub(super) fn drop_row(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        with_rows(tree, self.pick_row(tree)?, &[], -1)
    }

    /// Puts a copy of a row before, or in place of, another of its name, which may be in another table.
    pub(super) fn move_row(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let row = self.pick_row(tree)?;
        let is_alike = |it: usize| {
            tree.items[it].name == tree.items[row].name
                || (tree.is_instruction(it) && tree.is_instruction(row))
        };
        let other = self.pick(tree, |it| it != row && is_alike(it))?;
        if self.rng.bool() {
            with_rows(tree, row, &[tree.part(other), tree.part(row)].concat(), 1)
        } else {
            tree.replace(row, tree.part(other))
        }
    }

    /// Where a structure holds one of its own kind, repeats what lies between the two.
    pub(super) fn nest(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let kind = |row: usize| tree.items[row].name.trim_start_matches("element_");
        let outer_of = |row: usize| tree.ancestors(row).take(8).find(|&it| kind(it) == kind(row));
        let inner = self.pick(tree, |row| !tree.is_leaf(row) && outer_of(row).is_some())?;
        let (outer, within) = (tree.range(outer_of(inner)?), tree.range(inner));
        let (before, after) = (&tree.bytes[outer.start..within.start], &tree.bytes[within.end..outer.end]);
        let levels = self.copies(before.len() + after.len(), 300)?;
        // The copies have their own lengths, which only structures without one get away with.
        tree.replace(inner, &[&before.repeat(levels), tree.part(inner), &after.repeat(levels)].concat())
    }

    pub(super) fn change_number(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let row = self.pick(tree, |row| tree.is_leaf(row) && (1..=4).contains(&tree.items[row].length))?;
        let (old, bits) = (number(tree.part(row)), 8 * tree.items[row].length);
        let new = match self.rng.u8(..6) {
            0 => old + 1,
            1 => old - 1,
            2 => self.rng.i64(-1..8),
            _ => old ^ 1 << self.rng.usize(..bits),
        };
        tree.with_number(row, new)
    }

    /// Most often to where the verifier changes.
    pub(super) fn change_version(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let major = if self.rng.bool() { self.rng.u8(49..=52) } else { self.rng.u8(45..=72) };
        let minor = if self.one_in(8) { 0xFF } else { 0 };
        tree.splice(0, 4..8, &[minor, minor, 0, major])
    }

    /// Mutates the bytes of one part, and keeps the damage within it.
    pub(super) fn damage_item(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let is_body = |row: usize| {
            tree.parent(row).is_some_and(|it| tree.items[it].name == "attribute_info" && row > it + 2)
        };
        let row = self.pick(tree, |row| is_body(row) || matches!(tree.items[row].name, "bytes" | "code"))?;
        // The code's own length is an ancestor's only for its instructions.
        let place = if tree.items[row].name == "code" && !tree.is_leaf(row) { row + 1 } else { row };
        tree.splice(place, tree.range(row), &(self.mutate_bytes)(tree.part(row)))
    }
}

/// The class with `rows` in place of `row`, and `added` more in their count.
pub fn with_rows(tree: &Tree<'_>, row: usize, rows: &[u8], added: i64) -> Option<Vec<u8>> {
    counted(tree, row, tree.replace(row, rows)?, added)
}

fn counted(tree: &Tree<'_>, row: usize, mut bytes: Vec<u8>, added: i64) -> Option<Vec<u8>> {
    tree.counter(row).into_iter().try_for_each(|counter| add(&mut bytes[tree.range(counter)], added))?;
    Some(bytes)
}
