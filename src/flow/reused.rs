//! Vectors whose memory serves one class after another.
//!
//! Checking a small class takes some thirty tables, and to allocate them would be a tenth of the work.

use std::cell::Cell;
use std::mem;
use std::ops::{Deref, DerefMut};
use std::thread::LocalKey;

/// The most bytes that a thread keeps for one place in the code.
const MAX_KEPT: usize = 1 << 15;

type Home<T> = &'static LocalKey<Cell<Vec<T>>>;

/// A `Vec` from [`reused`]. When it is dropped, its thread keeps the memory.
#[derive(Debug)]
pub(crate) struct Reused<T: 'static> {
    items: Vec<T>,
    home: Home<T>,
}

/// An empty [`Reused`] of this type, in the memory of the last one that was made at this place.
macro_rules! reused {
    ($item:ty) => {{
        thread_local! {
            static SPARE: std::cell::Cell<Vec<$item>> = const { std::cell::Cell::new(Vec::new()) };
        }
        $crate::flow::Reused::take(&SPARE)
    }};
}

pub(crate) use reused;

impl<T> Reused<T> {
    #[inline]
    pub fn take(home: Home<T>) -> Self {
        // A thread that is ending may have lost its variables already.
        Self { items: home.try_with(Cell::take).unwrap_or_default(), home }
    }

    #[inline]
    pub fn filled(mut self, length: usize, item: T) -> Self
    where
        T: Clone,
    {
        self.items.resize(length, item);
        self
    }
}

impl<T> Drop for Reused<T> {
    #[inline]
    fn drop(&mut self) {
        if self.items.capacity() * size_of::<T>() <= MAX_KEPT {
            self.items.clear();
            _ = self.home.try_with(|spare| spare.set(mem::take(&mut self.items)));
        }
    }
}

impl<T> Deref for Reused<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.items
    }
}

impl<T> DerefMut for Reused<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.items
    }
}

#[cfg(test)]
mod tests {
    use super::{MAX_KEPT, Reused};

    #[test]
    fn small_memory_comes_back_empty() {
        let make = || -> Reused<u8> { reused!(u8) };
        drop(make().filled(100, 1));
        let (first, second) = (make(), make());
        assert!(first.is_empty() && first.capacity() >= 100 && second.capacity() == 0);
        drop(first.filled(MAX_KEPT + 1, 1));
        assert_eq!(make().capacity(), 0);
    }
}
