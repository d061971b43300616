//! The tables of a header in one allocation, since each further one costs as much as a member.

use super::texts::{Row, Text, Texts};
use crate::Mutf8;

/// The rows, the interfaces, where each text starts and the last one ends, and then the texts.
#[derive(Default)]
pub(super) struct Packed {
    bytes: Box<[u8]>,
    row_count: u32,
    text_count: u16,
    interface_count: u16,
    /// Whether a bound takes four bytes rather than two.
    is_wide: bool,
}

const ROW_SIZE: usize = 8;

impl Packed {
    pub fn new(rows: &[Row], interfaces: &[Text], texts: &Texts<'_>) -> Self {
        let is_wide = texts.bytes.len() > usize::from(u16::MAX);
        let width = if is_wide { 4 } else { 2 };
        let size =
            ROW_SIZE * rows.len() + 2 * interfaces.len() + width * texts.bounds.len() + texts.bytes.len();
        let mut bytes = Vec::with_capacity(size);
        let words = rows.iter().flat_map(|row| [row.key, row.access_flags, row.name.0, row.descriptor.0]);
        bytes.extend(words.chain(interfaces.iter().map(|text| text.0)).flat_map(u16::to_le_bytes));
        texts.bounds.iter().for_each(|bound| bytes.extend_from_slice(&bound.to_le_bytes()[..width]));
        bytes.extend_from_slice(&texts.bytes);
        Self {
            bytes: bytes.into(),
            row_count: rows.len() as u32,
            text_count: (texts.bounds.len() - 1) as u16,
            interface_count: interfaces.len() as u16,
            is_wide,
        }
    }

    pub fn row_count(&self) -> u32 {
        self.row_count
    }

    pub fn interface_count(&self) -> usize {
        self.interface_count.into()
    }

    pub fn key(&self, position: u32) -> u16 {
        self.word(ROW_SIZE * position as usize)
    }

    pub fn row(&self, position: u32) -> Row {
        let [key, access_flags, name, descriptor] =
            [0, 2, 4, 6].map(|at| self.word(ROW_SIZE * position as usize + at));
        Row { key, access_flags, name: Text(name), descriptor: Text(descriptor) }
    }

    pub fn interface(&self, position: usize) -> Mutf8<'_> {
        self.text(Text(self.word(ROW_SIZE * self.row_count as usize + 2 * position)))
    }

    pub fn text(&self, text: Text) -> Mutf8<'_> {
        let bounds = ROW_SIZE * self.row_count as usize + 2 * self.interface_count();
        let width = if self.is_wide { 4 } else { 2 };
        let texts = bounds + width * (usize::from(self.text_count) + 1);
        let [start, end] = [0, 1].map(|next| {
            let at = bounds + width * (usize::from(text.0) + next);
            let high = if self.is_wide { self.word(at + 2) } else { 0 };
            texts + usize::from(self.word(at)) + (usize::from(high) << 16)
        });
        Mutf8::new(&self.bytes[start..end])
    }

    fn word(&self, at: usize) -> u16 {
        u16::from_le_bytes([self.bytes[at], self.bytes[at + 1]])
    }
}
