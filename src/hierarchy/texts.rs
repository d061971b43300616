//! Copies the texts that a header needs out of a pool, each once, however many members share it.

use crate::Result;
use crate::format::hash::{QuickSet, hash_bytes};
use crate::format::{ClassIndex, Constant, ConstantPool, Table, Utf8Index};

/// One of a header's texts, by its position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Text(pub u16);

#[derive(Clone, Copy)]
pub(super) struct Row {
    /// A hash of the name and the descriptor.
    pub key: u16,
    pub access_flags: u16,
    pub name: Text,
    pub descriptor: Text,
}

/// A name and a descriptor, hashed once to be looked for in many classes.
#[derive(Clone, Copy)]
pub(crate) struct NameAndType<'n> {
    pub(crate) name: &'n [u8],
    pub(crate) descriptor: &'n [u8],
    pub(super) key: u16,
}

fn hash(text: &[u8]) -> u16 {
    hash_bytes(text) as u16
}

impl<'n> NameAndType<'n> {
    pub(crate) fn new(name: &'n [u8], descriptor: &'n [u8]) -> Self {
        crate::work::charge(30 + name.len() + descriptor.len());
        Self { name, descriptor, key: hash(name).wrapping_sub(hash(descriptor)) }
    }
}

pub(super) struct Texts<'p> {
    pool: &'p ConstantPool<'p>,
    /// By pool index.
    copied: Vec<Option<Text>>,
    /// By text.
    hashes: Vec<u16>,
    pub bytes: Vec<u8>,
    /// Where each text starts in `bytes`, and then where the last one ends.
    pub bounds: Vec<u32>,
}

impl<'p> Texts<'p> {
    /// With room for the usual texts of this many members.
    pub fn new(pool: &'p ConstantPool<'p>, members: usize) -> Self {
        let copied = vec![None; pool.count().into()];
        let (hashes, mut bounds) = (Vec::with_capacity(2 * members + 8), Vec::with_capacity(2 * members + 8));
        bounds.push(0);
        Self {
            pool,
            copied,
            hashes,
            bytes: Vec::with_capacity(pool.parsed_bytes().len().min(1 << 14)),
            bounds,
        }
    }

    pub fn utf8(&mut self, index: Utf8Index) -> Result<Text> {
        let bytes = self.pool.utf8(index)?.as_bytes();
        Ok(*self.copied[usize::from(index.0)].get_or_insert_with(|| {
            // Fewer than 2^16 texts of fewer than 2^16 bytes each: both counts fit.
            self.bytes.extend_from_slice(bytes);
            self.bounds.push(self.bytes.len() as u32);
            self.hashes.push(hash(bytes));
            Text((self.hashes.len() - 1) as u16)
        }))
    }

    pub fn name_index(&self, index: ClassIndex) -> Result<Utf8Index> {
        match self.pool.get(index)? {
            Constant::Class(name) => Ok(name),
            _ => Err(self.pool.mismatch(index)),
        }
    }

    pub fn class(&mut self, index: ClassIndex) -> Result<Text> {
        self.utf8(self.name_index(index)?)
    }

    pub fn row(&mut self, access_flags: u16, name: Utf8Index, descriptor: Utf8Index) -> Result<Row> {
        let (name, descriptor) = (self.utf8(name)?, self.utf8(descriptor)?);
        let key = self.hashes[usize::from(name.0)].wrapping_sub(self.hashes[usize::from(descriptor.0)]);
        Ok(Row { key, access_flags, name, descriptor })
    }

    /// The names in `classes`, without the repeats of long ones, which each walk would look up again.
    pub fn interfaces(&mut self, classes: &Table<'_, ClassIndex>) -> Result<Vec<Text>> {
        let mut names = classes.iter().map(|index| self.class(index)).collect::<Result<Vec<_>>>()?;
        let length = |text: &Text| self.bounds[usize::from(text.0) + 1] - self.bounds[usize::from(text.0)];
        let mut long = QuickSet::default();
        names.retain(|text| length(text) <= 64 || long.insert(text.0));
        Ok(names)
    }

    /// The distinct names in `classes`, sorted.
    pub fn sorted(&mut self, classes: &Table<'_, ClassIndex>) -> Box<[Text]> {
        let mut names: Vec<Text> = classes.iter().filter_map(|index| self.class(index).ok()).collect();
        // Repeats go first, so that a long name is not compared with itself over and over.
        names.sort_unstable();
        names.dedup();
        names.sort_unstable_by_key(|text| {
            let at = usize::from(text.0);
            &self.bytes[self.bounds[at] as usize..self.bounds[at + 1] as usize]
        });
        names.into()
    }
}
