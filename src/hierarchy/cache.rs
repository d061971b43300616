//! The headers that have been read, and the errors of those that could not be.

use std::borrow::Borrow;
use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::sync::{Arc, PoisonError, RwLock};

use super::{Error, Header};
use crate::format::hash::hash_bytes;

/// Threads that ask for different classes seldom meet at one lock.
const SHARDS: usize = 16;

#[derive(Default)]
pub(super) struct Cache([RwLock<Shard>; SHARDS]);

#[derive(Default)]
struct Shard {
    headers: HashSet<ByName, BuildHasherDefault<NameHasher>>,
    errors: HashMap<Box<[u8]>, Error, BuildHasherDefault<NameHasher>>,
}

impl Cache {
    pub fn get(&self, name: &[u8]) -> Option<Result<Arc<Header>, Error>> {
        self.shard(name).read().unwrap_or_else(PoisonError::into_inner).get(name)
    }

    /// Gives what is kept, which is another thread's answer if that came first.
    pub fn keep(&self, name: &[u8], answer: Result<Arc<Header>, Error>) -> Result<Arc<Header>, Error> {
        let mut shard = self.shard(name).write().unwrap_or_else(PoisonError::into_inner);
        shard.get(name).unwrap_or_else(|| {
            match answer.clone() {
                Ok(header) => drop(shard.headers.insert(ByName(header))),
                Err(error) => drop(shard.errors.insert(name.into(), error)),
            }
            answer
        })
    }

    fn shard(&self, name: &[u8]) -> &RwLock<Shard> {
        &self.0[(name.len() + usize::from(name.last().copied().unwrap_or(0))) % SHARDS]
    }
}

impl Shard {
    fn get(&self, name: &[u8]) -> Option<Result<Arc<Header>, Error>> {
        let header = self.headers.get(name).map(|header| Ok(Arc::clone(&header.0)));
        header.or_else(|| self.errors.get(name).cloned().map(Err))
    }
}

/// A header as its own key, which spares a copy of the name.
struct ByName(Arc<Header>);

impl Borrow<[u8]> for ByName {
    fn borrow(&self) -> &[u8] {
        self.0.name().as_bytes()
    }
}

impl PartialEq for ByName {
    fn eq(&self, other: &Self) -> bool {
        self.0.name() == other.0.name()
    }
}

impl Eq for ByName {}

impl Hash for ByName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.name().as_bytes().hash(state);
    }
}

#[derive(Default)]
struct NameHasher(u64);

impl Hasher for NameHasher {
    fn write(&mut self, name: &[u8]) {
        self.0 ^= hash_bytes(name);
    }

    /// The length of the name, which its hash covers already.
    fn write_usize(&mut self, _: usize) {}

    fn finish(&self) -> u64 {
        self.0
    }
}
