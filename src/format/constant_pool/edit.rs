//! Adding and replacing constants.

use std::mem;

use super::{ConstantPool, UNUSABLE};
use crate::EncodeError;
use crate::format::hash::{FreeSlot, IndexSet};
use crate::format::{Constant, ConstantIndex, ConstantKind, Encode, Encoder, Utf8Index, fit};

/// Indexing a pool costs about as much as so many searches of it, and most edits need fewer.
const MAX_SEARCHES: u8 = 12;

/// What was put into a pool after parsing.
#[derive(Clone, Default)]
pub(super) struct Added {
    pub bytes: Vec<u8>,
    /// The entries, parsed or added, by their bytes. One that was since replaced or taken back
    /// stays in it, and matches no more.
    indices: IndexSet,
    /// The searches that were made without `indices`.
    searches: u8,
    /// If so, the bytes are no longer in the order of the indices.
    has_replacements: bool,
}

impl ConstantPool<'_> {
    /// The index of an entry equal to `constant`, which is added if there is none.
    ///
    /// # Errors
    /// If the pool is full, or the text is longer than 65,535 bytes.
    pub fn add(&mut self, constant: Constant<'_>) -> Result<ConstantIndex, EncodeError> {
        let offset = self.append_bytes(constant)?;
        let found = if self.added().searches < MAX_SEARCHES {
            self.added().searches += 1;
            self.search_bytes_at(offset).ok_or(None)
        } else {
            self.make_room_in_set();
            self.find_bytes_at(offset).map_err(Some)
        };
        let index = match found {
            Ok(index) => Ok(ConstantIndex(index)),
            Err(slot) => match self.push_offset(offset, constant.kind()) {
                Ok(index) => {
                    if let Some(slot) = slot {
                        self.added().indices.insert(slot, index.0);
                    }
                    return Ok(index);
                }
                Err(error) => Err(error),
            },
        };
        self.truncate_bytes(offset);
        index
    }

    /// Puts `constant` in the place of the entry at `index`. All that uses the index then has the
    /// new value, and every other index stays as it is.
    ///
    /// ```
    /// use classnom::format::{Constant, ConstantPool};
    ///
    /// let mut pool = ConstantPool::new();
    /// let index = pool.add(Constant::Integer(1))?;
    /// pool.replace(index, Constant::Integer(2))?;
    /// assert_eq!(pool.get(index)?, Constant::Integer(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such entry, if only one of the two takes two slots, or if the text is longer
    /// than 65,535 bytes. The pool is then unchanged.
    pub fn replace(
        &mut self,
        index: impl Into<ConstantIndex>,
        constant: Constant<'_>,
    ) -> Result<(), EncodeError> {
        let index = index.into();
        if self.kind(index).map(ConstantKind::slots) != Some(constant.kind().slots()) {
            return Err(EncodeError::Inconsistent("constant_pool"));
        }
        self.added().searches = MAX_SEARCHES;
        self.make_room_in_set();
        let offset = self.append_bytes(constant)?;
        if let Err(slot) = self.find_bytes_at(offset) {
            self.added().indices.insert(slot, index.0);
        }
        self.offsets.to_mut()[usize::from(index.0)] = offset;
        self.added().has_replacements = true;
        Ok(())
    }

    /// Forgets what was added since [`ConstantPool::count`] was `count`.
    pub(crate) fn truncate(&mut self, count: u16) {
        let mut later = self.offsets.iter().enumerate().skip(count.into());
        let Some((slots, &offset)) = later.find(|&(_, &offset)| offset != UNUSABLE) else { return };
        if !self.has_replacements() {
            self.truncate_bytes(offset);
        }
        self.offsets.to_mut().truncate(slots);
        self.count = count;
    }

    /// A pool of these constants in this order, even where two are equal.
    pub(crate) fn from_constants<'c>(
        constants: impl IntoIterator<Item = Constant<'c>>,
    ) -> Result<ConstantPool<'static>, EncodeError> {
        let mut pool = ConstantPool::new();
        for constant in constants {
            let offset = pool.append_bytes(constant)?;
            pool.push_offset(offset, constant.kind())?;
        }
        Ok(pool)
    }

    /// Whether an entry was ever replaced, so that an index may have changed its meaning.
    #[inline]
    pub(crate) fn has_replacements(&self) -> bool {
        self.added.as_ref().is_some_and(|added| added.has_replacements)
    }

    /// The index of the text that the entry at `index` holds, if that is of this `kind`, such as `Class`.
    #[inline(always)]
    pub(crate) fn text_index(&self, index: u16, kind: ConstantKind) -> Option<Utf8Index> {
        let &[tag, high, low] = self.entry(index).first_chunk()?;
        (tag == kind.tag()).then_some(Utf8Index(u16::from_be_bytes([high, low])))
    }

    /// The bytes of the entry at `index`, and no more.
    #[inline]
    pub(super) fn exact_entry(&self, index: u16) -> &[u8] {
        let entry = self.entry(index);
        let size = match *entry {
            [tag, high, low, ..] if tag == ConstantKind::Utf8.tag() => {
                3 + usize::from(u16::from_be_bytes([high, low]))
            }
            [tag, ..] => ConstantKind::from_tag(tag).map_or(0, |kind| kind.size().into()),
            [] => 0,
        };
        &entry[..size]
    }

    fn added(&mut self) -> &mut Added {
        self.added
            .get_or_insert_with(|| Box::new(Added { bytes: Vec::with_capacity(200), ..Added::default() }))
    }

    /// Encodes `constant` after all other bytes, and gives its offset.
    fn append_bytes(&mut self, constant: Constant<'_>) -> Result<u32, EncodeError> {
        let offset = fit("constant_pool", self.parsed.len() + self.added_bytes().len())?;
        let mut out = Encoder::appending_to(mem::take(&mut self.added().bytes));
        let result = constant.encode(&mut out);
        self.added().bytes = out.into_bytes();
        result.inspect_err(|_| self.truncate_bytes(offset)).map(|()| offset)
    }

    fn truncate_bytes(&mut self, offset: u32) {
        let length = (offset as usize).saturating_sub(self.parsed.len());
        self.added().bytes.truncate(length);
    }

    fn push_offset(&mut self, offset: u32, kind: ConstantKind) -> Result<ConstantIndex, EncodeError> {
        let index = self.offsets.len();
        self.count = u16::try_from(index + kind.slots()).map_err(|_| EncodeError::PoolFull)?;
        self.offsets.to_mut().extend(&[offset, UNUSABLE][..kind.slots()]);
        Ok(ConstantIndex(index as u16))
    }

    /// Looks for an entry equal to the one that was just appended.
    fn find_bytes_at(&self, offset: u32) -> Result<u16, FreeSlot> {
        let (bytes, added) = (self.added_entry(offset as usize), self.added.as_ref());
        // The tag and the length come first, so no entry starts with the bytes of another.
        added.expect("bytes were appended").indices.find(bytes, |index| self.entry(index).starts_with(bytes))
    }

    /// The same without the set.
    fn search_bytes_at(&self, offset: u32) -> Option<u16> {
        let bytes = self.added_entry(offset as usize);
        let start = bytes.first_chunk::<3>()?;
        (1..self.count).find(|&index| {
            let entry = self.entry(index);
            entry.first_chunk() == Some(start) && entry.starts_with(bytes)
        })
    }

    fn make_room_in_set(&mut self) {
        if !self.added().indices.is_full() {
            return;
        }
        let mut indices = IndexSet::with_capacity(self.offsets.len() * 3 / 2 + 16);
        let entries = (1..self.count).map(|index| (index, self.exact_entry(index)));
        for (index, bytes) in entries.filter(|(_, bytes)| !bytes.is_empty()) {
            if let Err(slot) = indices.find(bytes, |other| self.entry(other).starts_with(bytes)) {
                indices.insert(slot, index);
            }
        }
        self.added().indices = indices;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searching_and_the_set_find_the_first_equal_entry() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut constant = || match rng.u8(..3) {
            0 => Constant::Utf8(crate::Mutf8::new(&b"aabab"[rng.usize(..2)..rng.usize(2..6)])),
            1 => Constant::Long(rng.i64(0..8)),
            _ => Constant::Class(Utf8Index(rng.u16(1..8))),
        };
        for _ in 0..100 {
            let mut pool = ConstantPool::from_constants((0..10).map(|_| constant())).unwrap();
            for constant in (0..3 * MAX_SEARCHES).map(|_| constant()) {
                let first = pool.iter().find(|it| it.1 == constant).map_or(pool.count(), |it| it.0.0);
                assert_eq!(pool.add(constant), Ok(ConstantIndex(first)));
                assert_eq!(pool.get(ConstantIndex(first)), Ok(constant));
            }
        }
    }
}
