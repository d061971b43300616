//! Modified UTF-8 (JVMS 4.4.7): UTF-16 code units in one to three bytes each, and NUL in two.

use std::borrow::Cow;
use std::{fmt, iter};

/// The bytes of a `CONSTANT_Utf8_info`. They are checked only when asked for as text.
///
/// ```
/// use classnom::Mutf8;
///
/// let name = Mutf8::new(b"java/util/List");
/// assert!(name.starts_with("java/") && name == "java/util/List");
/// assert_eq!(name.rsplit_once("/").unwrap().1, "List");
///
/// assert_eq!(Mutf8::new(b"a\xC0\x80").to_str()?, "a\0");
///
/// let lone_surrogate = Mutf8::new(b"\xED\xA0\x80");
/// assert_eq!(lone_surrogate.to_utf16()?, [0xD800]);
/// assert_eq!(lone_surrogate.to_str_lossy(), "\u{FFFD}");
/// assert!(lone_surrogate.to_str().is_err());
/// # Ok::<(), classnom::Mutf8Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mutf8<'a>(&'a [u8]);

/// Why bytes are not the text that was asked for. Each variant holds the position in the bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Mutf8Error {
    /// A zero byte, a four-byte sequence, or a sequence that is cut short.
    #[error("malformed modified UTF-8 at position {0}")]
    Malformed(usize),
    /// A code unit takes more bytes than it needs. Only [`Mutf8::check`] minds.
    #[error("overlong modified UTF-8 at position {0}")]
    Overlong(usize),
    /// Half of a surrogate pair, which Java allows and `str` does not.
    #[error("unpaired surrogate at position {0}")]
    UnpairedSurrogate(usize),
}

const REPLACEMENT: u16 = 0xFFFD;

impl<'a> Mutf8<'a> {
    /// Wraps `bytes` without looking at them.
    #[inline]
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The modified UTF-8 for `text`, which is `text` itself unless it holds NUL or a
    /// supplementary character.
    pub fn encode(text: &str) -> Cow<'_, [u8]> {
        if is_shared_subset(text.as_bytes()) {
            Cow::Borrowed(text.as_bytes())
        } else {
            Cow::Owned(Self::encode_utf16(text.encode_utf16()))
        }
    }

    /// The modified UTF-8 for any UTF-16 code units, paired or not.
    pub fn encode_utf16(units: impl IntoIterator<Item = u16>) -> Vec<u8> {
        let mut bytes = Vec::new();
        for unit in units {
            let tail = |shift: u16| 0x80 | (unit >> shift & 0x3F) as u8;
            match width(unit) {
                1 => bytes.push(unit as u8),
                2 => bytes.extend([0xC0 | (unit >> 6) as u8, tail(0)]),
                _ => bytes.extend([0xE0 | (unit >> 12) as u8, tail(6), tail(0)]),
            }
        }
        bytes
    }

    /// The bytes as the class file has them.
    #[inline]
    pub const fn as_bytes(self) -> &'a [u8] {
        self.0
    }

    /// Its length in bytes.
    #[inline]
    pub const fn len(self) -> usize {
        self.0.len()
    }

    /// Whether it has no bytes.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// Whether it starts with `prefix`.
    #[inline]
    pub fn starts_with(self, prefix: &str) -> bool {
        self.strip_prefix(prefix).is_some()
    }

    /// Whether it ends with `suffix`.
    #[inline]
    pub fn ends_with(self, suffix: &str) -> bool {
        self.strip_suffix(suffix).is_some()
    }

    /// Whether `part` stands anywhere in it.
    pub fn contains(self, part: &str) -> bool {
        self.split_once(part).is_some()
    }

    /// What follows `prefix`, if it starts with that.
    #[inline]
    pub fn strip_prefix(self, prefix: &str) -> Option<Self> {
        self.0.strip_prefix(&*Self::encode(prefix)).map(Self)
    }

    /// What precedes `suffix`, if it ends with that.
    #[inline]
    pub fn strip_suffix(self, suffix: &str) -> Option<Self> {
        self.0.strip_suffix(&*Self::encode(suffix)).map(Self)
    }

    /// What stands before and after the first `delimiter`.
    pub fn split_once(self, delimiter: &str) -> Option<(Self, Self)> {
        self.splits(&Self::encode(delimiter)).next()
    }

    /// What stands before and after the last `delimiter`, such as a package and a simple name.
    pub fn rsplit_once(self, delimiter: &str) -> Option<(Self, Self)> {
        self.splits(&Self::encode(delimiter)).next_back()
    }

    fn splits(self, delimiter: &[u8]) -> impl DoubleEndedIterator<Item = (Self, Self)> {
        (0..=self.0.len()).filter_map(move |at| {
            let (before, rest) = self.0.split_at(at);
            Some((Self(before), Self(rest.strip_prefix(delimiter)?)))
        })
    }

    /// Checks that the bytes follow the JVMS. Unpaired surrogates do.
    ///
    /// # Errors
    /// The first malformed sequence, or else the first overlong one.
    pub fn check(self) -> Result<(), Mutf8Error> {
        if is_plain_ascii(self.0) {
            return Ok(());
        }
        // Long binary data, as scalac writes it, is ASCII but for its NULs.
        let is_nul = |(&first, &second): (&u8, &u8)| (first == 0xC0) & (second == 0x80);
        let nuls =
            self.0.iter().zip(&self.0[1..]).fold(0u32, |count, pair| count.wrapping_add(is_nul(pair).into()));
        let others =
            self.0.iter().fold(0u32, |count, &byte| count.wrapping_add((byte.cast_signed() <= 0).into()));
        if u64::from(others) == 2 * u64::from(nuls) && u32::try_from(self.0.len()).is_ok() {
            return Ok(());
        }
        self.check_sequences()
    }

    fn check_sequences(self) -> Result<(), Mutf8Error> {
        let mut verdict = Ok(());
        for (at, length, unit) in self.sequences() {
            if width(unit.ok_or(Mutf8Error::Malformed(at))?) != length {
                verdict = verdict.and(Err(Mutf8Error::Overlong(at)));
            }
        }
        verdict
    }

    /// The UTF-16 code units, exactly as a Java string holds them.
    ///
    /// # Errors
    /// If the bytes are malformed.
    pub fn to_utf16(self) -> Result<Vec<u16>, Mutf8Error> {
        self.sequences().map(|(at, _, unit)| unit.ok_or(Mutf8Error::Malformed(at))).collect()
    }

    /// The text, borrowed unless it holds NUL or a supplementary character.
    ///
    /// # Errors
    /// If the bytes are malformed or hold an unpaired surrogate.
    #[inline]
    pub fn to_str(self) -> Result<Cow<'a, str>, Mutf8Error> {
        match str::from_utf8(self.0) {
            Ok(text) if is_shared_subset(self.0) => Ok(Cow::Borrowed(text)),
            _ => self.with_nuls().map_or_else(|| self.decode(), Ok).map(Cow::Owned),
        }
    }

    /// The text, with U+FFFD for each unpaired surrogate and malformed byte. Bytes that are
    /// standard UTF-8 are taken as that.
    #[inline]
    pub fn to_str_lossy(self) -> Cow<'a, str> {
        str::from_utf8(self.0).map_or_else(|_| Cow::Owned(self.decode_lossy()), Cow::Borrowed)
    }

    /// The text, if NUL is all that sets it apart from UTF-8, as in the metadata of scalac and kotlinc.
    fn with_nuls(self) -> Option<String> {
        let (mut utf8, mut length, mut previous) = (vec![0; self.0.len()], 0, 0);
        // Without a branch, since such NULs stand at random.
        for &byte in self.0 {
            let is_nul = (previous == 0xC0) & (byte == 0x80);
            length -= usize::from(is_nul);
            utf8[length] = if is_nul { 0 } else { byte };
            (length, previous) = (length + 1, byte);
        }
        utf8.truncate(length);
        String::from_utf8(utf8).ok().filter(|_| is_shared_subset(self.0))
    }

    #[cold]
    fn decode_lossy(self) -> String {
        let units = self.sequences().map(|(_, _, unit)| unit.unwrap_or(REPLACEMENT));
        char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    }

    #[cold]
    fn decode(self) -> Result<String, Mutf8Error> {
        let mut text = String::with_capacity(self.0.len());
        for c in char::decode_utf16(self.to_utf16()?) {
            text.push(c.map_err(|_| {
                let lone = self.sequences().nth(text.encode_utf16().count());
                Mutf8Error::UnpairedSurrogate(lone.map_or(0, |(at, ..)| at))
            })?);
        }
        Ok(text)
    }

    /// The position, length and code unit of each sequence. A malformed byte has no unit.
    pub(crate) fn sequences(self) -> impl Iterator<Item = (usize, usize, Option<u16>)> {
        let mut end = 0;
        iter::from_fn(move || {
            let bits = |byte: u8, mask: u8, shift: u16| u16::from(byte & mask) << shift;
            let (length, unit) = match *self.0.get(end..)? {
                [] => return None,
                [a @ 0x01..=0x7F, ..] => (1, Some(a.into())),
                [a @ 0xC0..=0xDF, b @ 0x80..=0xBF, ..] => (2, Some(bits(a, 0x1F, 6) | bits(b, 0x3F, 0))),
                [a @ 0xE0..=0xEF, b @ 0x80..=0xBF, c @ 0x80..=0xBF, ..] => {
                    (3, Some(bits(a, 0x0F, 12) | bits(b, 0x3F, 6) | bits(c, 0x3F, 0)))
                }
                _ => (1, None),
            };
            end += length;
            Some((end - length, length, unit))
        })
    }
}

fn width(unit: u16) -> usize {
    match unit {
        0x01..=0x7F => 1,
        0 | 0x80..=0x7FF => 2,
        _ => 3,
    }
}

/// Whether every byte is in `0x01..=0x7F`, where UTF-8 and modified UTF-8 are the same.
///
/// Most names are short, so this reads overlapping words, with no loop over the last bytes.
#[inline]
pub(crate) fn is_plain_ascii(bytes: &[u8]) -> bool {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    // Taking one from a zero byte sets its top bit.
    let flaws = |word: u64| (word | word.wrapping_sub(ONES)) & (ONES << 7);
    if let Some(last) = bytes.last_chunk() {
        let words = bytes.as_chunks().0.iter().chain([last]);
        words.fold(0, |all, word| all | flaws(u64::from_ne_bytes(*word))) == 0
    } else if let (Some(&[a, b, c, d]), Some(&[e, f, g, h])) = (bytes.first_chunk(), bytes.last_chunk()) {
        flaws(u64::from_ne_bytes([a, b, c, d, e, f, g, h])) == 0
    } else {
        bytes.is_empty()
            || [0, bytes.len() / 2, bytes.len() - 1].iter().all(|&at| matches!(bytes[at], 0x01..=0x7F))
    }
}

/// Whether valid UTF-8 is the same in modified UTF-8.
#[inline]
fn is_shared_subset(utf8: &[u8]) -> bool {
    is_plain_ascii(utf8) || utf8.iter().fold(true, |all, byte| all & matches!(byte, 0x01..=0xEF))
}

impl PartialEq<str> for Mutf8<'_> {
    #[inline]
    fn eq(&self, other: &str) -> bool {
        // Where the two encodings differ, the modified one is longer, at most twice, and not ASCII.
        let may_be_encoded = (other.len() + 1..=2 * other.len()).contains(&self.0.len());
        self.0 == other.as_bytes()
            || (may_be_encoded && !self.0.is_ascii() && *self.0 == *Self::encode(other))
    }
}

impl PartialEq<&str> for Mutf8<'_> {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self == *other
    }
}

impl PartialEq<String> for Mutf8<'_> {
    #[inline]
    fn eq(&self, other: &String) -> bool {
        *self == **other
    }
}

impl PartialEq<Cow<'_, str>> for Mutf8<'_> {
    #[inline]
    fn eq(&self, other: &Cow<'_, str>) -> bool {
        *self == **other
    }
}

impl AsRef<[u8]> for Mutf8<'_> {
    fn as_ref(&self) -> &[u8] {
        self.0
    }
}

impl fmt::Display for Mutf8<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_str_lossy())
    }
}

impl fmt::Debug for Mutf8<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_str() {
            Ok(text) => text.fmt(f),
            Err(_) => write!(f, "b\"{}\"", self.0.escape_ascii()),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn counting_nuls_agrees_with_decoding() {
        const BYTES: [u8; 4] = [0, b'a', 0x80, 0xC0];
        for (length, number) in (0..=6).flat_map(|length| (0..1 << (2 * length)).map(move |it| (length, it)))
        {
            let bytes = Vec::from_iter((0..length).map(|place| BYTES[number >> (2 * place) & 3]));
            assert_eq!(super::Mutf8(&bytes).check(), super::Mutf8(&bytes).check_sequences(), "{bytes:?}");
        }
    }

    #[test]
    fn replacing_nuls_agrees_with_decoding() {
        const BYTES: [u8; 8] = [0, b'a', 0x80, 0xA0, 0xC0, 0xC3, 0xED, 0xF1];
        for (length, number) in (0..=5).flat_map(|length| (0..1 << (3 * length)).map(move |it| (length, it)))
        {
            let bytes = Vec::from_iter((0..length).map(|place| BYTES[number >> (3 * place) & 7]));
            assert_eq!(
                super::Mutf8(&bytes).to_str().map(String::from),
                super::Mutf8(&bytes).decode(),
                "{bytes:?}"
            );
        }
    }

    #[test]
    fn the_word_wide_check_sees_every_byte_at_every_position() {
        for length in 1..40 {
            for at in 0..length {
                for byte in 0..=u8::MAX {
                    let mut bytes = vec![if at % 2 == 0 { 0x01 } else { 0x7F }; length];
                    bytes[at] = byte;
                    assert_eq!(super::is_plain_ascii(&bytes), (0x01..=0x7F).contains(&byte), "{bytes:?}");
                }
            }
        }
    }
}
