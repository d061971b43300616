//! A quick hash for the constants of a class, and a set of indices that uses it.
//!
//! Its keys are drawn at random once in each process, and no hash or order of hashes is ever shown,
//! so a class cannot be made in advance to collide. SipHash costs several times as much on short names.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hasher, RandomState};
use std::sync::LazyLock;

static KEYS: LazyLock<[u64; 3]> = LazyLock::new(|| {
    let random = RandomState::new();
    [0, 1, 2].map(|number: u8| random.hash_one(number))
});

#[inline]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

#[inline]
pub(crate) fn hash_bytes(bytes: &[u8]) -> u64 {
    let [left_key, right_key, length_key] = *KEYS;
    let word = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes);
    let half = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
    let mut state = mix(left_key ^ bytes.len() as u64, length_key);
    let mut rest = bytes;
    while let Some(([left, right], [_, ..])) = rest
        .split_at_checked(16)
        .and_then(|(pair, more)| Some(([pair.first_chunk()?, pair.last_chunk()?], more)))
    {
        state = mix(word(left) ^ state, word(right) ^ right_key);
        rest = &rest[16..];
    }
    // The two words overlap, and so cover any length up to 16.
    let (left, right) = if let Some((left, right)) = rest.first_chunk().zip(rest.last_chunk()) {
        (word(left), word(right))
    } else if let Some((left, right)) = rest.first_chunk().zip(rest.last_chunk()) {
        (half(left), half(right))
    } else {
        (rest.iter().fold(0, |all, &byte| all << 8 | u64::from(byte)), 0)
    };
    mix(mix(left ^ state, right ^ right_key), length_key)
}

pub(crate) type QuickMap<K, V> = HashMap<K, V, QuickHasher>;
pub(crate) type QuickSet<K> = HashSet<K, QuickHasher>;

/// The same hash for the standard collections. It also builds itself.
#[derive(Clone, Copy)]
pub(crate) struct QuickHasher {
    state: u64,
    key: u64,
}

impl Default for QuickHasher {
    #[inline]
    fn default() -> Self {
        Self { state: KEYS[0], key: KEYS[1] }
    }
}

impl BuildHasher for QuickHasher {
    type Hasher = Self;

    #[inline]
    fn build_hasher(&self) -> Self {
        *self
    }
}

impl Hasher for QuickHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.write_u64(hash_bytes(bytes));
    }

    #[inline]
    fn write_u16(&mut self, number: u16) {
        self.write_u64(number.into());
    }

    #[inline]
    fn write_u64(&mut self, number: u64) {
        self.state = mix(self.state ^ number, self.key);
    }

    #[inline]
    fn finish(&self) -> u64 {
        mix(self.state, self.key)
    }
}

/// Pool indices, found by bytes that are kept elsewhere.
#[derive(Clone, Default)]
pub(crate) struct IndexSet {
    /// Zero, which is no index, marks a free slot. At least half are free.
    slots: Vec<u16>,
    len: usize,
}

impl IndexSet {
    pub fn with_capacity(capacity: usize) -> Self {
        Self { slots: vec![0; (2 * capacity + 2).next_power_of_two()], len: 0 }
    }

    pub fn is_full(&self) -> bool {
        2 * self.len >= self.slots.len()
    }

    /// The index that `has_bytes` accepts, or else the slot for one. The set must not be full.
    #[inline]
    pub fn find(&self, bytes: &[u8], has_bytes: impl Fn(u16) -> bool) -> Result<u16, FreeSlot> {
        let mut slot = hash_bytes(bytes) as usize;
        loop {
            slot &= self.slots.len() - 1;
            match self.slots[slot] {
                0 => return Err(FreeSlot(slot)),
                index if has_bytes(index) => return Ok(index),
                _ => slot += 1,
            }
        }
    }

    #[inline]
    pub fn insert(&mut self, slot: FreeSlot, index: u16) {
        self.slots[slot.0] = index;
        self.len += 1;
    }
}

pub(crate) struct FreeSlot(usize);

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    #[test]
    fn every_byte_and_the_length_count() {
        let mut hashes = HashSet::new();
        for length in 0..70 {
            assert!(hashes.insert(super::hash_bytes(&vec![0; length])));
            for (at, bit) in (0..length).flat_map(|at| (0..8).map(move |bit| (at, bit))) {
                let mut bytes = vec![0; length];
                bytes[at] = 1 << bit;
                assert!(hashes.insert(super::hash_bytes(&bytes)), "{bytes:?}");
            }
        }
    }
}
