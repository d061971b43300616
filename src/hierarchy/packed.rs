//! The tables of a header in one allocation, since each further one costs as much as a member.

use super::texts::{Row, Text, Texts};
use crate::Mutf8;

/// The keys, the rest of the rows, the interfaces, where each text starts and the last one ends, and then the
/// texts. The keys stand together so that a search for a member reads few cache lines.
#[derive(Default)]
pub(super) struct Packed {
    bytes: Box<[u8]>,
    row_count: u32,
    /// Where the texts start.
    texts: u32,
    interface_count: u16,
    /// Whether a bound takes four bytes rather than two.
    is_wide: bool,
}

const KEY_SIZE: usize = 2;
const ROW_SIZE: usize = 6;

impl Packed {
    pub fn new(rows: &[Row], interfaces: &[Text], texts: &Texts<'_>) -> Self {
        let is_wide = texts.bytes.len() > usize::from(u16::MAX);
        let width = if is_wide { 4 } else { 2 };
        let tables = (KEY_SIZE + ROW_SIZE) * rows.len() + 2 * interfaces.len() + width * texts.bounds.len();
        let mut bytes = Vec::with_capacity(tables + texts.bytes.len());
        let mut push = |word: u16| bytes.extend_from_slice(&word.to_le_bytes());
        rows.iter().for_each(|row| push(row.key));
        rows.iter().flat_map(|row| [row.access_flags, row.name.0, row.descriptor.0]).for_each(&mut push);
        interfaces.iter().for_each(|text| push(text.0));
        for &bound in &texts.bounds {
            push(bound as u16);
            if is_wide {
                push((bound >> 16) as u16);
            }
        }
        bytes.extend_from_slice(&texts.bytes);
        Self {
            bytes: bytes.into(),
            row_count: rows.len() as u32,
            texts: tables as u32,
            interface_count: interfaces.len() as u16,
            is_wide,
        }
    }

    #[inline]
    pub fn row_count(&self) -> u32 {
        self.row_count
    }

    #[inline]
    pub fn interface_count(&self) -> usize {
        self.interface_count.into()
    }

    #[inline]
    pub fn key(&self, position: u32) -> u16 {
        self.word(KEY_SIZE * position as usize)
    }

    #[inline]
    pub fn access_flags(&self, position: u32) -> u16 {
        self.word(self.row_start(position))
    }

    #[inline]
    pub fn name(&self, position: u32) -> Mutf8<'_> {
        self.text(Text(self.word(self.row_start(position) + 2)))
    }

    #[inline]
    pub fn descriptor(&self, position: u32) -> Mutf8<'_> {
        self.text(Text(self.word(self.row_start(position) + 4)))
    }

    #[inline]
    pub fn interface(&self, position: usize) -> Mutf8<'_> {
        self.text(Text(self.word(self.row_start(self.row_count) + 2 * position)))
    }

    #[inline]
    pub fn text(&self, text: Text) -> Mutf8<'_> {
        let position = usize::from(text.0);
        Mutf8::new(&self.bytes[self.bound(position)..self.bound(position + 1)])
    }

    /// The start of the first text, which needs no bound to be read.
    #[inline]
    pub fn first_text(&self, length: u16) -> Mutf8<'_> {
        Mutf8::new(&self.bytes[self.texts as usize..][..length.into()])
    }

    #[inline(always)]
    fn bound(&self, position: usize) -> usize {
        let bounds = self.row_start(self.row_count) + 2 * self.interface_count();
        let word = |number: usize| usize::from(self.word(bounds + 2 * number));
        let bound =
            if self.is_wide { word(2 * position) + (word(2 * position + 1) << 16) } else { word(position) };
        self.texts as usize + bound
    }

    #[inline(always)]
    fn row_start(&self, position: u32) -> usize {
        KEY_SIZE * self.row_count as usize + ROW_SIZE * position as usize
    }

    #[inline(always)]
    fn word(&self, at: usize) -> u16 {
        u16::from_le_bytes([self.bytes[at], self.bytes[at + 1]])
    }
}
