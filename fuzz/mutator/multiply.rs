//! Several mutations at once. A cost that is a product shows only when all of its factors are large.

use super::Mutator;
use super::tree::Tree;

impl Mutator {
    /// Picks an item. Then it lengthens a text that the item leads to, and repeats the rows around the
    /// item from the inside out, each with a chance.
    pub(super) fn multiply(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let item =
            self.pick(tree, |row| tree.is_leaf(row) && tree.ancestors(row).any(|it| tree.is_row(it)))?;
        // A mutation leaves the places in the outline of all that comes before it, as these do.
        let rows = Vec::from_iter(tree.ancestors(item).filter(|&row| tree.is_row(row)));
        let text = if self.rng.bool() { self.text_behind(tree, item) } else { None };
        let repeated = Vec::from_iter(rows.iter().filter(|_| self.rng.usize(..rows.len()) < 2));
        let steps = text.iter().map(|&row| (row, true)).chain(repeated.iter().map(|&&row| (row, false)));

        let (mut bytes, limit) = (tree.bytes.to_vec(), tree.bytes.len() + self.room);
        let mut left = repeated.len() + usize::from(text.is_some());
        for (row, is_text) in steps {
            let tree = Tree::of(&bytes).filter(|tree| row < tree.items.len())?;
            self.room = limit.saturating_sub(bytes.len()) / left;
            left -= 1;
            let grown = if is_text { self.stretch(&tree, row) } else { self.repeat(&tree, row) };
            bytes = grown.unwrap_or(bytes);
        }
        Some(bytes)
    }

    /// The bytes of a `Utf8` that an index leads to: the item itself, or else any in the class.
    fn text_behind(&mut self, tree: &Tree<'_>, item: usize) -> Option<usize> {
        let mut index = tree.items[item].constant;
        for _ in 0..3 {
            let Some(offset) = index.and_then(|index| tree.class.constant_pool.offset(index)) else { break };
            let entry = tree.items.iter().position(|it| it.name == "cp_info" && it.offset == offset)?;
            let parts = Vec::from_iter(
                (entry + 2..tree.items.len()).take_while(|&it| tree.parent(it) == Some(entry)),
            );
            if tree.bytes[offset] == 1 {
                return parts.last().copied();
            }
            index = tree.items[self.rng.choice(parts)?].constant;
        }
        self.pick_text(tree)
    }
}
