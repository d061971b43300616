//! Makes a class smaller for as long as it shows something.

use super::rows::with_rows;
use super::tree::Tree;

/// The class without the rows, and with `nop` for the instructions, that `still_shows` can do without.
pub fn shrink(class: &[u8], mut still_shows: impl FnMut(&[u8]) -> bool) -> Vec<u8> {
    let (mut class, mut first) = (class.to_vec(), 0);
    while let Some(tree) = Tree::of(&class) {
        let simpler = |row: usize| {
            if tree.is_instruction(row) {
                tree.replace(row, &vec![0; tree.items[row].length]).filter(|it| it != tree.bytes)
            } else {
                tree.counter(row).and_then(|_| with_rows(&tree, row, &[], -1))
            }
        };
        let mut candidates = (first..tree.items.len()).filter_map(|row| Some((row, simpler(row)?)));
        let Some(found) = candidates.find(|(_, candidate)| still_shows(candidate)) else { break };
        (first, class) = found;
    }
    class
}
