//! Mutations of the pool, and of the indices into it.

use super::Mutator;
use super::tree::{Tree, add};

/// Texts that mean something to the JVM, to a terminal or to a browser.
const TEXTS: &[&str] = &[
    "java/lang/Object",
    "java/lang/String",
    "java/lang/Throwable",
    "java/lang/Exception",
    "java/lang/Number",
    "java/lang/Runnable",
    "java/lang/Cloneable",
    "java/io/Serializable",
    "java/util/ArrayList",
    "java/util/AbstractList",
    "p/Generated",
    "p/Missing",
    "[I",
    "[[B",
    "[Ljava/lang/Object;",
    "[Ljava/lang/String;",
    "[Ljava/lang/Runnable;",
    "Ljava/lang/Number;",
    "Ljava/lang/Runnable;",
    "Lp/Missing;",
    "J",
    "()V",
    "()Ljava/lang/Object;",
    "(Ljava/lang/Number;J)[Z",
    "<init>",
    "<clinit>",
    "clone",
    "finalize",
    "this$0",
    "val$a",
    "$outer",
    "lambda$a$0",
    "a\u{1B}[2J\r\n\t\u{7F}\u{9B}\u{2028}\u{202E}",
    "\"'\\&",
    "<planted planted=\"",
    "</script><planted>",
    "<!--<script>",
];

impl Mutator {
    fn pick_index(&mut self, tree: &Tree<'_>) -> Option<usize> {
        self.pick(tree, |row| tree.is_leaf(row) && tree.items[row].constant.is_some())
    }

    /// The row of the bytes of a `Utf8`, picked through one of its users.
    pub(super) fn pick_text(&mut self, tree: &Tree<'_>) -> Option<usize> {
        let offset = (0..8).find_map(|_| {
            let index = tree.items[self.pick_index(tree)?].constant?;
            tree.class.constant_pool.offset(index).filter(|&offset| tree.bytes[offset] == 1)
        })?;
        tree.items.iter().position(|item| item.name == "bytes" && item.offset == offset + 3)
    }

    /// Makes all indices of one name lead to the same constant.
    pub(super) fn share_constant(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let model = self.pick_index(tree)?;
        let kind = |row: usize| tree.class.constant_pool.kind(tree.items[row].constant?);
        let key = |row: usize| (tree.items[row].name, tree.items[row].length, kind(row));
        let mut bytes = tree.bytes.to_vec();
        for row in (0..tree.items.len()).filter(|&row| key(row) == key(model)) {
            bytes[tree.range(row)].copy_from_slice(tree.part(model));
        }
        Some(bytes)
    }

    /// Makes one index lead to another constant, most often of the same kind.
    pub(super) fn swap_constant(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let (row, pool) = (self.pick_index(tree)?, &tree.class.constant_pool);
        let kind = pool.kind(tree.items[row].constant?).filter(|_| !self.one_in(8));
        let fitting = pool.iter().filter(|(_, constant)| kind.is_none_or(|kind| constant.kind() == kind));
        tree.with_number(row, self.rng.choice(Vec::from_iter(fitting.map(|(index, _)| index.0)))?.into())
    }

    /// Adds copies of a constant at the end of the pool.
    pub(super) fn repeat_constant(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let row = self.pick(tree, |row| tree.items[row].name == "cp_info")?;
        let slots = tree.class.constant_pool.kind(tree.items[row].constant?)?.slots();
        let free = usize::from(u16::MAX - tree.class.constant_pool.count());
        let (copies, end) =
            (self.copies(tree.items[row].length, free / slots)?, tree.range(tree.parent(row)?).end);
        let mut bytes = tree.splice(row, end..end, &tree.part(row).repeat(copies))?;
        add(&mut bytes[8..10], (copies * slots) as i64).map(|()| bytes)
    }

    pub(super) fn stretch_text(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let row = self.pick_text(tree)?;
        self.stretch(tree, row)
    }

    /// Repeats a letter or a type within a text, nests type arguments in it, or adds parameters to it.
    pub(super) fn stretch(&mut self, tree: &Tree<'_>, row: usize) -> Option<Vec<u8>> {
        let text = tree.part(row);
        let (start, free) = (self.rng.choice(0..text.len())?, usize::from(u16::MAX) - text.len());
        let end_of_type = text[start..].iter().position(|&byte| byte == b';').map(|length| start + length);
        let parameters = text.iter().position(|&byte| byte == b'(').filter(|_| !self.one_in(4));
        let (way, part_of_name) = (self.rng.u8(..3), self.rng.choice([&b"a"[..], b".a", b"/a"])?);
        let mut repeated = |part: &[u8], most: usize| Some(part.repeat(self.copies(part.len(), most)?));
        let (position, new) = match (way, parameters, end_of_type) {
            // A method may have 255 parameters, and much is refused early beyond that.
            (0, Some(open), _) => (open + 1, repeated(b"La;", 240)?),
            (1, Some(open), _) => (open + 1, repeated(b"La;", free / 3)?),
            (_, Some(open), _) => (
                open + 1,
                [b"La", &*repeated(part_of_name, free.checked_sub(3)? / part_of_name.len())?, b";"].concat(),
            ),
            (0, _, Some(end)) => {
                let opening = repeated(b"<La", free / 5)?;
                (end, [&*opening, &b";>".repeat(opening.len() / 3)].concat())
            }
            (1, _, Some(end)) => (start, repeated(&text[start..=end], free / (end + 1 - start))?),
            _ => (start, repeated(&text[start..=start], free)?),
        };
        tree.replace(row, &[&text[..position], &new, &text[position..]].concat())
    }

    pub(super) fn replace_text(&mut self, tree: &Tree<'_>) -> Option<Vec<u8>> {
        let (row, new) = (self.pick_text(tree)?, self.rng.choice(TEXTS)?.as_bytes());
        let text = tree.part(row);
        // The name of a class within a descriptor or a signature, or else all of the text.
        let start = self.rng.choice(Vec::from_iter((0..text.len()).filter(|&at| text[at] == b'L')));
        let name = start.and_then(|start| {
            Some(start + 1..start + text[start..].iter().position(|it| b";<".contains(it))?)
        });
        let old = name.filter(|_| !self.one_in(4)).unwrap_or(0..text.len());
        tree.replace(row, &[&text[..old.start], new, &text[old.end..]].concat())
    }
}
