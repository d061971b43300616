//! The items of a class file, each with the structures around it.

use classnom::ClassFile;
use classnom::format::{ConstantIndex, Outline, OutlineItem};
use classnom::resolve::Listing;

/// What the text listing and the page both draw on.
pub struct Layout<'l> {
    pub bytes: &'l [u8],
    pub class: &'l ClassFile<'l>,
    pub listing: Listing<'l>,
    pub items: &'l [OutlineItem],
}

/// One item in its place.
#[derive(Clone, Copy)]
pub struct Node<'n> {
    pub item: &'n OutlineItem,
    /// The structures around it, the outermost first.
    pub around: &'n [&'n OutlineItem],
    /// All later items, starting with its own.
    pub following: &'n [OutlineItem],
    pub bytes: &'n [u8],
}

impl Layout<'_> {
    /// Visits the items in file order.
    pub fn try_for_each<E>(&self, mut visit: impl FnMut(Node<'_>) -> Result<(), E>) -> Result<(), E> {
        let mut around = Vec::new();
        for (index, item) in self.items.iter().enumerate() {
            around.truncate(item.depth);
            let bytes = self.bytes.get(item.offset..item.offset + item.length).unwrap_or_default();
            visit(Node { item, around: &around, following: &self.items[index + 1..], bytes })?;
            around.push(item);
        }
        Ok(())
    }
}

impl<'n> Node<'n> {
    /// The outline names the rows of a `tableswitch` only by their type.
    pub fn name(&self) -> &'static str {
        if self.item.name == "s4" { "jump_offset" } else { self.item.name }
    }

    pub fn is_leaf(&self) -> bool {
        self.following.first().is_none_or(|next| next.depth <= self.item.depth)
    }

    /// The structure `levels` above it, where 1 is its parent.
    pub fn ancestor(&self, levels: usize) -> Option<&'n OutlineItem> {
        self.around.len().checked_sub(levels).map(|index| self.around[index])
    }

    /// The name of that structure; empty above the top level.
    pub fn ancestor_name(&self, levels: usize) -> &'static str {
        self.ancestor(levels).map_or("", |item| item.name)
    }

    pub fn is_instruction(&self) -> bool {
        self.ancestor_name(1) == "code" && self.item.name != Outline::UNREAD
    }

    /// For an instruction, its offset within the code, which branches and tables refer to.
    pub fn offset_in_code(&self) -> Option<usize> {
        self.ancestor(1).filter(|_| self.is_instruction()).map(|code| self.item.offset - code.offset)
    }

    /// The first few items within it, which is where a structure has its names and counts.
    pub fn first_items(&self) -> impl Iterator<Item = &'n OutlineItem> {
        let depth = self.item.depth;
        self.following.iter().take_while(move |it| it.depth > depth).take(6)
    }

    /// The constant that one of its first items is an index to.
    pub fn constant_in(&self, name: &str) -> Option<ConstantIndex> {
        self.first_items().find(|it| it.name == name)?.constant
    }
}

/// Up to four bytes as an unsigned number.
pub fn unsigned(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u32::from(byte))
}

/// Up to four bytes as a signed number.
pub fn signed(bytes: &[u8]) -> i32 {
    let sign = bytes.first().map_or(0, |&first| -i32::from(first >> 7));
    bytes.iter().fold(sign, |number, &byte| number << 8 | i32::from(byte))
}
