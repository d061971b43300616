//! Several mutations at once. A cost that is a product shows only when all of its factors are large.

use classnom::format::ConstantIndex;

use super::Mutator;
use super::tree::Tree;

impl Mutator {
    /// Picks a row. Then it lengthens texts that the row leads to, and repeats it and the rows around it.
    pub(super) fn multiply(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        // Members are what share the most: names, descriptors and signatures.
        let is_member = |row: usize| matches!(tree.items[row].name, "field_info" | "method_info");
        let (row, most_texts) = if self.one_in(3) {
            (self.pick(tree, is_member)?, 4)
        } else {
            (self.pick(tree, |row| tree.is_row(row))?, self.rng.usize(..3).saturating_sub(1))
        };
        let (mut bytes, limit) = (tree.bytes.to_vec(), tree.bytes.len() + self.room);
        let mut texts = self.texts_behind(tree, row);
        self.rng.shuffle(&mut texts);
        for text in texts.into_iter().take(most_texts) {
            // A longer text leaves each item its row in the outline.
            let tree = Tree::of(&bytes).filter(|tree| row.max(text) < tree.items.len())?;
            self.room = limit.saturating_sub(bytes.len()) / 2;
            bytes = self.stretch(&tree, text).filter(|_| !self.one_in(4)).unwrap_or(bytes);
        }
        self.repeat_outwards(&Tree::of(&bytes).filter(|tree| row < tree.items.len())?, row, limit)
    }

    /// Repeats `row`, and with a chance each row that holds it. Most often the result fills `limit`.
    fn repeat_outwards(&mut self, tree: &Tree<'_>, row: usize, limit: usize) -> Option<Vec<u8>> {
        let mut bytes = tree.bytes.to_vec();
        // The smaller a row is, the more of them fit.
        if tree.items[row].name == "attribute_info" && self.rng.bool() {
            let whole = tree.range(row);
            bytes = tree.splice(row + 1, whole.start + 6..whole.end, &[])?;
        }
        let holders = Vec::from_iter(tree.ancestors(row).filter(|&it| tree.is_row(it)));
        let mut rows = vec![row];
        rows.extend(holders.iter().filter(|_| self.rng.usize(..=holders.len()) < 2));
        for (done, &row) in rows.iter().enumerate() {
            self.room = limit.saturating_sub(bytes.len()) / (rows.len() - done);
            let fills = done + 1 == rows.len() && self.seeks_cost && !self.one_in(4);
            bytes = self.repeat(tree, &bytes, row, fills).unwrap_or(bytes);
        }
        Some(bytes)
    }

    /// The bytes of each `Utf8` that an index leads to, in `row` or directly in one of its attributes.
    fn texts_behind(&mut self, tree: &Tree<'_>, row: usize) -> Vec<usize> {
        let depth = tree.items[row].depth;
        let parts = tree.items[row + 1..].iter().take_while(|it| it.depth > depth).chain([&tree.items[row]]);
        let near = parts.filter(|it| it.depth <= depth + 3 && it.name != "attribute_name_index");
        near.filter_map(|it| it.constant).take(8).filter_map(|index| self.text_of(tree, index)).collect()
    }

    fn text_of(&mut self, tree: &Tree<'_>, mut index: ConstantIndex) -> Option<usize> {
        for _ in 0..4 {
            let offset = tree.class.constant_pool.offset(index)?;
            let entry = tree.items.iter().position(|it| it.offset == offset && it.name == "cp_info")?;
            let parts = (entry + 2..tree.items.len()).take_while(|&it| tree.parent(it) == Some(entry));
            if tree.bytes[offset] == 1 {
                return parts.last();
            }
            index = tree.items[self.rng.choice(Vec::from_iter(parts))?].constant?;
        }
        None
    }
}
