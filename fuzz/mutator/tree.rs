//! The outline of a class as a tree whose parts can be replaced.

use std::iter;
use std::ops::Range;

use classnom::ClassFile;
use classnom::format::OutlineItem;

/// Items are named by their row in the outline.
pub struct Tree<'b> {
    pub bytes: &'b [u8],
    pub class: ClassFile<'b>,
    pub items: Vec<OutlineItem>,
    parents: Vec<Option<usize>>,
}

impl<'b> Tree<'b> {
    pub fn of(bytes: &'b [u8]) -> Option<Self> {
        let class = ClassFile::parse(bytes).ok()?;
        let items = class.outline().ok()?;
        let (mut parents, mut open) = (Vec::with_capacity(items.len()), Vec::new());
        for (row, item) in items.iter().enumerate() {
            open.truncate(item.depth);
            parents.push(open.last().copied());
            open.push(row);
        }
        Some(Self { bytes, class, items, parents })
    }

    pub fn range(&self, row: usize) -> Range<usize> {
        self.items[row].offset..self.items[row].offset + self.items[row].length
    }

    pub fn part(&self, row: usize) -> &'b [u8] {
        &self.bytes[self.range(row)]
    }

    pub fn parent(&self, row: usize) -> Option<usize> {
        self.parents[row]
    }

    pub fn ancestors(&self, row: usize) -> impl Iterator<Item = usize> {
        iter::successors(self.parent(row), |&row| self.parent(row))
    }

    pub fn is_leaf(&self, row: usize) -> bool {
        self.parents.get(row + 1).is_none_or(|&parent| parent != Some(row))
    }

    pub fn is_instruction(&self, row: usize) -> bool {
        self.parent(row).is_some_and(|parent| self.items[parent].name == "code")
    }

    /// Whether it can be repeated or dropped.
    pub fn is_row(&self, row: usize) -> bool {
        self.is_instruction(row) || self.counter(row).is_some()
    }

    /// The item that counts the rows of the table that `row` is in. Constants do not count as rows,
    /// since indices depend on their places.
    pub fn counter(&self, row: usize) -> Option<usize> {
        let first = self.parent(row)? + 1;
        let is_counter =
            matches!(self.items[first].name, "count" | "parameters_count" | "num_parameters" | "path_length");
        (is_counter && first != row).then_some(first)
    }

    /// The class with `range`, which lies in or beside the item `row`, replaced. The lengths around it follow.
    pub fn splice(&self, row: usize, range: Range<usize>, new: &[u8]) -> Option<Vec<u8>> {
        self.splice_into(self.bytes, row, range, new)
    }

    /// The same, for a class that differs from the tree's only within `row`.
    pub fn splice_into(&self, class: &[u8], row: usize, range: Range<usize>, new: &[u8]) -> Option<Vec<u8>> {
        let growth = new.len() as i64 - range.len() as i64;
        let mut bytes = [&class[..range.start], new, &class[range.end..]].concat();
        for OutlineItem { name, offset, .. } in self.ancestors(row).map(|row| self.items[row]) {
            match name {
                "attribute_info" if range.start >= offset + 6 => {
                    add(&mut bytes[offset + 2..offset + 6], growth)?
                }
                "code" => add(&mut bytes[offset - 4..offset], growth)?,
                "cp_info" if bytes[offset] == 1 && range.start >= offset + 3 => {
                    add(&mut bytes[offset + 1..offset + 3], growth)?;
                }
                _ => {}
            }
        }
        Some(bytes)
    }

    pub fn replace(&self, row: usize, new: &[u8]) -> Option<Vec<u8>> {
        self.splice(row, self.range(row), new)
    }

    /// The class with the low bytes of `value` in the item `row`.
    pub fn with_number(&self, row: usize, value: i64) -> Option<Vec<u8>> {
        self.replace(row, &value.to_be_bytes()[8usize.checked_sub(self.items[row].length)?..])
    }
}

pub fn number(bytes: &[u8]) -> i64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | i64::from(byte))
}

/// Adds to a big-endian number, if the sum fits.
pub fn add(bytes: &mut [u8], amount: i64) -> Option<()> {
    let sum = number(bytes) + amount;
    (sum >> (8 * bytes.len()) == 0).then(|| bytes.copy_from_slice(&sum.to_be_bytes()[8 - bytes.len()..]))
}
