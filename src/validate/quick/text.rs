//! Texts, read in pieces of a fixed size that may reach past their end.
//!
//! A loop that stops where a text does ends at a place that no processor predicts.

use crate::ClassFile;
use crate::format::{ConstantKind, Utf8Index};

/// The bytes that are tested at once. Most names are no longer.
const WIDTH: usize = 32;

/// From `WIDTH - n` on, a mask for the first `n` bytes.
static MASKS: [[u8; WIDTH]; 2] = [[0xFF; WIDTH], [0; WIDTH]];

/// A text, with all that follows it in its file.
#[derive(Clone, Copy, Default)]
pub(in crate::validate) struct Text<'a> {
    tail: &'a [u8],
    length: usize,
}

impl<'a> Text<'a> {
    /// `class` must be as it was parsed.
    #[inline(always)]
    pub fn at(class: &ClassFile<'a>, index: Utf8Index) -> Option<Self> {
        const UTF8: u8 = ConstantKind::Utf8.tag();
        let pool = &class.constant_pool;
        let &[UTF8, high, low, ref rest @ ..] = pool.entry(index.0) else { return None };
        let tail = class.source().get(pool.end_offset().wrapping_sub(rest.len())..)?;
        Some(Self { tail, length: u16::from_be_bytes([high, low]).into() })
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        &self.tail[..self.length]
    }

    #[inline(always)]
    pub fn is_plain_ascii(self) -> bool {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        self.has_no_piece(|piece, mask| {
            let words = piece.as_chunks().0.iter().zip(mask.as_chunks().0);
            let words = words.map(|(word, mask)| (u64::from_le_bytes(*word), u64::from_le_bytes(*mask)));
            // Taking one from a zero byte sets its top bit.
            words.fold(0, |all, (word, mask)| all | ((word | word.wrapping_sub(ONES)) & mask)) & (ONES << 7)
                != 0
        })
    }

    /// Accepts no name with `<`, `>` or `:`, and so only what is an unqualified name as well.
    #[inline(always)]
    pub fn is_method_name(self) -> bool {
        // `.` and `/`, `:` and `;`, and `<` and `>` each differ in one bit.
        let is_flaw =
            |byte: u8, _| (byte | 1 == b'/') | (byte | 1 == b';') | (byte | 2 == b'>') | (byte == b'[');
        self.length > 0 && self.has_no(is_flaw)
    }

    #[inline(always)]
    pub fn is_internal_name(self) -> bool {
        let is_flaw = |byte: u8, next: u8| {
            (byte == b'.') | (byte == b';') | (byte == b'[') | ((byte == b'/') & (next == b'/'))
        };
        !matches!(self.bytes(), [] | [b'/', ..] | [.., b'/']) && self.has_no(is_flaw)
    }

    /// A number that equal texts share. It comes from four samples, so others may have it too.
    #[inline(always)]
    pub fn fingerprint(self) -> u64 {
        const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
        let mask = u64::MAX.unbounded_shr(8 * (8 - self.length.min(8) as u32));
        let last = self.length.saturating_sub(8);
        let mut print = self.length as u64;
        for at in [0, last / 3, last - last / 3, last] {
            // A class goes on for more than eight bytes after its pool.
            let word = self.tail[at..].first_chunk().map_or(0, |word| u64::from_le_bytes(*word));
            print = (print.rotate_left(29) ^ (word & mask)).wrapping_mul(ODD);
        }
        print
    }

    /// Whether surely no byte passes `is_flaw`, which is also given the byte after it.
    #[inline(always)]
    fn has_no(self, is_flaw: impl Fn(u8, u8) -> bool) -> bool {
        self.has_no_piece(|piece, mask| {
            let mut is_flawed = false;
            for place in 0..WIDTH {
                is_flawed |= (mask[place] != 0) & is_flaw(piece[place], piece[place + 1]);
            }
            is_flawed
        })
    }

    /// `is_flawed` gets each piece and one more byte, with a mask for those that are the text's.
    #[inline(always)]
    fn has_no_piece(self, is_flawed: impl Fn(&[u8; WIDTH + 1], &[u8]) -> bool) -> bool {
        let mut at = 0;
        while let Some(piece) = self.tail[at..].first_chunk() {
            if is_flawed(piece, &MASKS.as_flattened()[WIDTH - (self.length - at).min(WIDTH)..][..WIDTH]) {
                break;
            }
            at += WIDTH;
            if at >= self.length {
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::{Text, WIDTH};
    use crate::{grammar, mutf8};

    #[test]
    fn the_pieces_agree_with_the_plain_tests_whatever_follows() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut accepted = [0; 3];
        for _ in 0..10_000 {
            let length = rng.usize(..3 * WIDTH);
            let mut byte = |_| match rng.u8(..40) {
                0 => rng.u8(..),
                1 => *rng.choice(b"./;[<>:=\0").unwrap(),
                2 => b'/',
                _ => b'a',
            };
            let tail = Vec::from_iter((0..length + WIDTH + 1).map(&mut byte));
            let (text, bytes) = (Text { tail: &tail, length }, &tail[..length]);
            let verdicts = [text.is_plain_ascii(), text.is_internal_name(), text.is_method_name()];
            let is_identifier = length > 0 && !bytes.iter().any(|&byte| grammar::ends_identifier(byte));
            assert_eq!(
                verdicts,
                [mutf8::is_plain_ascii(bytes), grammar::is_internal_name(bytes), is_identifier]
            );
            accepted.iter_mut().zip(verdicts).for_each(|(count, it)| *count += usize::from(it));
            let elsewhere = [bytes, &[0xFF; 8]].concat();
            assert_eq!(Text { tail: &elsewhere, length }.fingerprint(), text.fingerprint());
        }
        assert!(accepted.iter().all(|count| (500..9000).contains(count)), "{accepted:?}");
    }
}
