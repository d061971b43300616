//! A map that only grows, so that threads read it with no lock and borrow its entries.

use std::sync::OnceLock;

const ROOT_BITS: u32 = 10;
const CHILD_BITS: u32 = 2;

/// A trie over hashes. Those must be keyed at random, or an input could make it deep.
pub(crate) struct OnceMap<T> {
    roots: OnceLock<Box<[Link<T>]>>,
}

type Link<T> = OnceLock<Box<Node<T>>>;

struct Node<T> {
    hash: u64,
    children: [Link<T>; 1 << CHILD_BITS],
    entry: T,
}

impl<T> Default for OnceMap<T> {
    fn default() -> Self {
        Self { roots: OnceLock::new() }
    }
}

impl<T> OnceMap<T> {
    #[inline]
    pub fn get(&self, hash: u64, is_wanted: impl Fn(&T) -> bool) -> Option<&T> {
        self.search(hash, is_wanted).ok()
    }

    /// Gives the entry that is kept, which is another thread's if one of the same key came first.
    pub fn keep(&self, hash: u64, entry: T, have_same_key: impl Fn(&T, &T) -> bool) -> &T {
        let mut node = Box::new(Node { hash, children: Default::default(), entry });
        loop {
            let free = match self.search(hash, |other| have_same_key(other, &node.entry)) {
                Ok(earlier) => return earlier,
                Err(free) => free,
            };
            match free.set(node) {
                Ok(()) => return &free.wait().entry,
                Err(refused) => node = refused,
            }
        }
    }

    /// The entry, or else the place for it.
    #[inline]
    fn search(&self, hash: u64, is_wanted: impl Fn(&T) -> bool) -> Result<&T, &Link<T>> {
        let roots = self.roots.get_or_init(|| (0..1 << ROOT_BITS).map(|_| Link::new()).collect());
        let (mut link, mut path) = (&roots[hash as usize % (1 << ROOT_BITS)], hash >> ROOT_BITS);
        while let Some(node) = link.get() {
            if node.hash == hash && is_wanted(&node.entry) {
                return Ok(&node.entry);
            }
            (link, path) = (&node.children[path as usize % (1 << CHILD_BITS)], path >> CHILD_BITS);
        }
        Err(link)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn all_threads_get_the_first_entry_of_a_key() {
        let map = super::OnceMap::<(u64, u8)>::default();
        // Keys share hashes, and hashes share roots.
        let hash = |key: u64| (key / 3) << 8;
        let fill =
            |thread| Vec::from_iter((0..3000).map(|it| *map.keep(hash(it), (it, thread), |a, b| a.0 == b.0)));
        let (here, there) = std::thread::scope(|scope| {
            let there = scope.spawn(|| fill(1));
            (fill(0), there.join().unwrap())
        });
        assert_eq!(here, there);
        for key in 0..3100 {
            assert_eq!(map.get(hash(key), |it| it.0 == key), here.get(key as usize));
        }
    }
}
