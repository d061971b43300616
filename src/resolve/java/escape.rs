//! Makes the characters of a name visible and harmless.

use std::fmt::{self, Display, Write};

use super::Text;

/// The steps of work for each byte of a text that is written a character at a time.
pub(super) const BYTE_COST: usize = 20;

/// The further steps for each Unicode escape.
const ESCAPE_COST: usize = 60;

/// Displays a name with Unicode escapes for the characters that could steer a terminal, reorder text, show as
/// nothing or pass for a space. A backslash that would pass for the start of such an escape is escaped too,
/// so two names never look the same.
///
/// ```
/// use classnom::resolve::escape;
///
/// assert_eq!(escape("a\n\u{1b}é").to_string(), r"a\u000a\u001bé");
/// assert_eq!(escape(r"a\u000a").to_string(), r"a\u005cu000a");
/// ```
pub fn escape(name: &str) -> impl Display {
    Text(move |f| write_name(f, name))
}

/// Whether `c` could steer a terminal, start a line, reorder text, show as nothing or pass for a space.
/// For the command; it may change in any release.
///
/// ```
/// use classnom::resolve::is_invisible;
///
/// assert!(is_invisible('\u{202e}') && is_invisible('\u{200b}') && !is_invisible(' '));
/// ```
#[doc(hidden)]
pub fn is_invisible(c: char) -> bool {
    // Unicode's controls, separators and code points that are ignorable by default, and a few blanks.
    matches!(
        u32::from(c),
        0..=0x1F | 0x7F..=0xA0 | 0xAD | 0x34F | 0x61C | 0x115F | 0x1160 | 0x1680 | 0x17B4 | 0x17B5
            | 0x180B..=0x180F | 0x2000..=0x200F | 0x2028..=0x202F | 0x205F..=0x206F | 0x2800 | 0x3000
            | 0x3164 | 0xFE00..=0xFE0F | 0xFEFF | 0xFFA0 | 0xFFF0..=0xFFFB
            | 0x13430..=0x1343F | 0x1BCA0..=0x1BCA3 | 0x1D173..=0x1D17A | 0xE0000..=0xE0FFF
    )
}

/// Whether all `bytes` are printable ASCII, and none is a backslash or `quote`.
///
/// Whole words go at once, and the last overlaps the one before, since most names are short.
#[inline]
pub(super) fn is_plain(bytes: &[u8], quote: u8) -> bool {
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~') & (byte != b'\\') & (byte != quote);
    let all = |bytes: &[u8]| bytes.iter().fold(true, |all, &byte| all & is_plain(byte));
    match bytes.last_chunk::<8>() {
        Some(last) => all(last) && bytes.as_chunks::<8>().0.iter().all(|word| all(word)),
        None => all(bytes),
    }
}

pub(super) fn write_name(f: &mut impl Write, name: &str) -> fmt::Result {
    if is_plain(name.as_bytes(), b'\\') { f.write_str(name) } else { write_odd_name(f, name) }
}

#[cold]
fn write_odd_name(f: &mut impl Write, name: &str) -> fmt::Result {
    crate::work::charge(BYTE_COST * name.len());
    name.char_indices().try_for_each(|(at, c)| match &name.as_bytes()[at..] {
        [b'\\', b'u', rest @ ..] if rest.get(..4).is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit)) => {
            f.write_str("\\u005c")
        }
        _ => write_visibly(f, c),
    })
}

pub(super) fn write_visibly(f: &mut impl Write, c: char) -> fmt::Result {
    if !is_invisible(c) {
        return f.write_char(c);
    }
    c.encode_utf16(&mut [0; 2]).iter().try_for_each(|&unit| write_escape(f, unit))
}

pub(super) fn write_escape(f: &mut impl Write, unit: u16) -> fmt::Result {
    crate::work::charge(ESCAPE_COST);
    f.write_str("\\u")?;
    let digits = [12, 8, 4, 0].map(|shift| b"0123456789abcdef"[usize::from(unit >> shift & 0xF)]);
    digits.into_iter().try_for_each(|digit| f.write_char(digit.into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_odd_byte_is_seen_at_any_place() {
        for (length, byte) in (1..26).flat_map(|length| (0..=u8::MAX).map(move |byte| (length, byte))) {
            let expected = (byte.is_ascii_graphic() || byte == b' ') && !br#"\""#.contains(&byte);
            for at in 0..length {
                let mut bytes = vec![b'a'; length];
                bytes[at] = byte;
                assert_eq!(is_plain(&bytes, b'"'), expected, "{bytes:?}");
            }
        }
    }

    #[test]
    fn an_escape_has_four_hexadecimal_digits() {
        for unit in (0..=u16::MAX).step_by(97) {
            assert_eq!(Text(|f| write_escape(f, unit)).to_string(), format!("\\u{unit:04x}"));
        }
    }
}
