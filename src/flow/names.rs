//! Class names, each stored once, so that types compare without their text.

use std::sync::LazyLock;

use super::types::MAX_NAMES;
use super::{Fault, Kind, Reused, Type, reused};
use crate::Mutf8;
use crate::format::hash::hash_bytes;

/// A class name within one [`Names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(pub(super) u32);

/// The names that instructions imply, in the order of the constants below.
const WELL_KNOWN: [&str; 8] = [
    "java/lang/Object",
    "java/lang/Throwable",
    "java/lang/String",
    "java/lang/Class",
    "java/lang/invoke/MethodType",
    "java/lang/invoke/MethodHandle",
    "java/lang/Cloneable",
    "java/io/Serializable",
];

impl Name {
    pub const OBJECT: Self = Self(0);
    pub const THROWABLE: Self = Self(1);
    pub const STRING: Self = Self(2);
    pub const CLASS: Self = Self(3);
    pub const METHOD_TYPE: Self = Self(4);
    pub const METHOD_HANDLE: Self = Self(5);
    pub const CLONEABLE: Self = Self(6);
    pub const SERIALIZABLE: Self = Self(7);

    /// Names are numbered from 0 without gaps, so a table can be indexed by them.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub(crate) struct Names {
    text: Reused<u8>,
    entries: Reused<Entry>,
    /// An open-addressed table, at most half full, of one more than each name's number.
    buckets: Reused<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    hash: u32,
    /// Its place in `text`.
    start: u32,
    end: u32,
}

impl Names {
    /// The well-known names, with room for those of a class that has this many constants.
    pub fn new(constants: usize) -> Self {
        static FIRST: LazyLock<(Vec<u8>, Vec<Entry>)> = LazyLock::new(|| {
            let mut names = Names::empty();
            names.make_buckets(WELL_KNOWN.len());
            WELL_KNOWN.iter().for_each(|name| _ = names.intern(name.as_bytes()));
            (names.text.to_vec(), names.entries.to_vec())
        });
        let (text, entries) = &*FIRST;
        let mut names = Self::empty();
        names.text.extend_from_slice(text);
        names.entries.extend_from_slice(entries);
        names.make_buckets(24 + constants.min(4096) / 6);
        names
    }

    fn empty() -> Self {
        Self { text: reused!(u8), entries: reused!(Entry), buckets: reused!(u32) }
    }

    /// The one name with this text, in modified UTF-8.
    #[inline]
    pub fn intern(&mut self, text: &[u8]) -> Result<Name, Fault> {
        // Zero marks a placeholder.
        let hash = hash_bytes(text) as u32 | 1 << 31;
        let mut bucket = hash as usize & (self.buckets.len() - 1);
        while let Some(name) = self.buckets[bucket].checked_sub(1).map(Name) {
            if self.entries[name.index()].hash == hash && self.text(name).as_bytes() == text {
                return Ok(name);
            }
            bucket = (bucket + 1) & (self.buckets.len() - 1);
        }
        let name = self.add(hash, text)?;
        self.buckets[bucket] = name.0 + 1;
        if self.entries.len() * 2 > self.buckets.len() {
            self.make_buckets(self.entries.len());
        }
        Ok(name)
    }

    /// A name that equals no other and has no text. It stands for a class that is not known.
    pub fn placeholder(&mut self) -> Result<Name, Fault> {
        self.add(0, b"")
    }

    #[inline]
    pub fn text(&self, name: Name) -> Mutf8<'_> {
        let Entry { start, end, .. } = self.entries[name.index()];
        Mutf8::new(&self.text[start as usize..end as usize])
    }

    /// What a `Class` constant for this class or array type holds.
    pub fn constant_text(&self, ty: Type) -> Vec<u8> {
        let mut text = vec![b'['; ty.dimensions().into()];
        match ty.element().kind() {
            Kind::Class(name) if ty.is_array() => {
                text.extend([b"L", self.text(name).as_bytes(), b";"].concat())
            }
            Kind::Class(name) => text.extend(self.text(name).as_bytes()),
            Kind::Base(base) => text.push(base.descriptor() as u8),
            _ => {}
        }
        text
    }

    #[inline]
    fn add(&mut self, hash: u32, text: &[u8]) -> Result<Name, Fault> {
        let end = u32::try_from(self.text.len() + text.len()).ok().filter(|_| self.entries.len() < MAX_NAMES);
        self.entries.push(Entry { hash, start: self.text.len() as u32, end: end.ok_or(Fault::OverBudget)? });
        self.text.extend_from_slice(text);
        Ok(Name(self.entries.len() as u32 - 1))
    }

    fn make_buckets(&mut self, names: usize) {
        let size = (4 * names).next_power_of_two();
        self.buckets.clear();
        self.buckets.resize(size, 0);
        for (number, entry) in (1..).zip(self.entries.iter()).filter(|(_, entry)| entry.hash != 0) {
            let mut bucket = entry.hash as usize & (size - 1);
            while self.buckets[bucket] != 0 {
                bucket = (bucket + 1) & (size - 1);
            }
            self.buckets[bucket] = number;
        }
    }
}
