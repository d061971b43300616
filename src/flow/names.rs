//! Class names, each stored once, so that types compare without their text.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use super::types::MAX_NAMES;
use super::{Fault, Kind, Type};
use crate::Mutf8;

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

#[derive(Clone, Debug)]
pub(crate) struct Names {
    text: Vec<u8>,
    /// The hash of each name, and its place in `text`.
    entries: Vec<(u32, Range<usize>)>,
    /// An open-addressed table, at most half full, of one more than each name's number.
    buckets: Vec<u32>,
    /// Random, so that no class can choose names that collide.
    seed: u64,
}

impl Names {
    pub fn new() -> Self {
        let mut names = Self {
            text: Vec::with_capacity(1000),
            entries: Vec::with_capacity(40),
            buckets: vec![0; 128],
            seed: RandomState::new().hash_one(0u8),
        };
        for name in WELL_KNOWN {
            _ = names.intern(name.as_bytes());
        }
        names
    }

    /// The one name with this text, in modified UTF-8.
    pub fn intern(&mut self, text: &[u8]) -> Result<Name, Fault> {
        let hash = self.hash(text);
        let mut bucket = hash as usize & (self.buckets.len() - 1);
        while let Some(number) = self.buckets[bucket].checked_sub(1) {
            let (other, place) = &self.entries[number as usize];
            if *other == hash && self.text[place.clone()] == *text {
                return Ok(Name(number));
            }
            bucket = (bucket + 1) & (self.buckets.len() - 1);
        }
        let name = self.add(hash, text)?;
        self.buckets[bucket] = name.0 + 1;
        if self.entries.len() * 2 > self.buckets.len() {
            self.grow();
        }
        Ok(name)
    }

    /// A name that equals no other and has no text. It stands for a class that is not known.
    pub fn placeholder(&mut self) -> Result<Name, Fault> {
        self.add(0, b"")
    }

    pub fn text(&self, name: Name) -> Mutf8<'_> {
        Mutf8::new(&self.text[self.entries[name.index()].1.clone()])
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

    fn add(&mut self, hash: u32, text: &[u8]) -> Result<Name, Fault> {
        if self.entries.len() == MAX_NAMES {
            return Err(Fault::OverBudget);
        }
        self.entries.push((hash, self.text.len()..self.text.len() + text.len()));
        self.text.extend_from_slice(text);
        Ok(Name(self.entries.len() as u32 - 1))
    }

    #[cold]
    fn grow(&mut self) {
        let size = (self.entries.len() * 4).next_power_of_two();
        let old = std::mem::replace(&mut self.buckets, vec![0; size]);
        for entry in old.into_iter().filter(|&entry| entry != 0) {
            let mut bucket = self.entries[entry as usize - 1].0 as usize & (size - 1);
            while self.buckets[bucket] != 0 {
                bucket = (bucket + 1) & (size - 1);
            }
            self.buckets[bucket] = entry;
        }
    }

    fn hash(&self, text: &[u8]) -> u32 {
        let mix = |state: u64, word: u64| {
            let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        let (words, rest) = text.as_chunks();
        let last = match text.last_chunk() {
            Some(last) => u64::from_le_bytes(*last),
            None => rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        let start = mix(self.seed, text.len() as u64);
        mix(words.iter().map(|word| u64::from_le_bytes(*word)).fold(start, mix), last) as u32
    }
}
