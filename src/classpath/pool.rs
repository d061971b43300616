//! Just enough of the constant pool (JVMS 4.4) to step over it.

/// Where `constant_pool_count` lies in a class file.
pub(super) const COUNT_OFFSET: usize = 8;
pub(super) const UTF8: u8 = 1;

/// The length of the entry that `bytes` start with, tag included, and how many indices it takes.
pub(super) fn entry_extent(bytes: &[u8]) -> Option<(usize, u16)> {
    Some(match *bytes {
        [UTF8, high, low, ..] => (3 + usize::from(u16::from_be_bytes([high, low])), 1),
        [7 | 8 | 16 | 19 | 20, ..] => (3, 1),
        [15, ..] => (4, 1),
        [3 | 4 | 9..=12 | 17 | 18, ..] => (5, 1),
        [5 | 6, ..] => (9, 2),
        _ => return None,
    })
}

/// How many indices the pool takes, and the bytes from its first entry on.
pub(super) fn start(class: &[u8]) -> Option<(u16, &[u8])> {
    let (count, rest) = class.get(COUNT_OFFSET..)?.split_first_chunk()?;
    Some((u16::from_be_bytes(*count).saturating_sub(1), rest))
}

/// What follows the pool, if it can be stepped over.
pub(super) fn skip(class: &[u8]) -> Option<&[u8]> {
    class.get(Stepper::default().end_of_pool(class)?..)
}

/// Steps over the pool of a class whose bytes arrive in parts.
#[derive(Default)]
pub(super) struct Stepper {
    /// How many indices are left, and where the next entry starts.
    next: Option<(u16, usize)>,
}

impl Stepper {
    /// Where the pool ends, once `class` is long enough to tell.
    fn end_of_pool(&mut self, class: &[u8]) -> Option<usize> {
        let next = self.next.or_else(|| Some((start(class)?.0, COUNT_OFFSET + 2)))?;
        let (left, offset) = self.next.insert(next);
        while *left > 0 {
            let (length, indices) = entry_extent(class.get(*offset..)?)?;
            (*left, *offset) = (left.saturating_sub(indices), *offset + length);
        }
        Some(*offset)
    }

    /// The start of `class` up to its last interface, once all of that is there.
    pub fn header<'a>(&mut self, class: &'a [u8]) -> Option<&'a [u8]> {
        let count_offset = self.end_of_pool(class)? + 6;
        let count = u16::from_be_bytes(*class.get(count_offset..)?.first_chunk()?);
        class.get(..count_offset + 2 + 2 * usize::from(count))
    }
}
