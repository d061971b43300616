//! Undoes jlink's `compact-cp` (`--compress=1`), which moves Utf8 constants to the image's strings.

use super::location::{ByteOrder, Strings};
use crate::classpath::pool;

/// The tag of a constant that is one shared string.
const SHARED_STRING: u8 = 23;
/// The tag of a descriptor or signature whose class names are shared apart from the rest of it.
const SHARED_DESCRIPTOR: u8 = 25;

/// The class file. `None` if `packed` is invalid or its pool outgrows `size`.
pub(super) fn expand(packed: &[u8], strings: &Strings, size: usize) -> Option<Vec<u8>> {
    let (mut left, mut rest) = pool::start(packed)?;
    let mut class = Vec::with_capacity(size);
    class.extend_from_slice(&packed[..packed.len() - rest.len()]);
    let mut text = Vec::new();
    while left > 0 && class.len() <= size {
        if let [tag @ (SHARED_STRING | SHARED_DESCRIPTOR), tail @ ..] = rest {
            rest = tail;
            let mut string = strings.get(number(&mut rest)?)?;
            if *tag == SHARED_DESCRIPTOR {
                let length = usize::try_from(number(&mut rest)?).ok()?;
                fill_descriptor(string, rest.split_off(..length)?, strings, &mut text)?;
                string = &text;
            }
            class.push(pool::UTF8);
            class.extend(u16::try_from(string.len()).ok()?.to_be_bytes());
            class.extend_from_slice(string);
            left -= 1;
        } else {
            let (length, indices) = pool::entry_extent(rest)?;
            class.extend_from_slice(rest.split_off(..length)?);
            left = left.saturating_sub(indices);
        }
    }
    class.extend_from_slice(rest);
    (left == 0).then_some(class)
}

/// Writes `outline` to `text`, with the next package and simple name from `parts` after each `L`.
fn fill_descriptor(outline: &[u8], mut parts: &[u8], strings: &Strings, text: &mut Vec<u8>) -> Option<()> {
    text.clear();
    for &byte in outline {
        text.push(byte);
        if byte == b'L' {
            let package = strings.get(number(&mut parts)?)?;
            if !package.is_empty() {
                text.extend_from_slice(package);
                text.push(b'/');
            }
            text.extend_from_slice(strings.get(number(&mut parts)?)?);
            u16::try_from(text.len()).ok()?;
        }
    }
    Some(())
}

/// Takes a big-endian number. If its top bit is set, the next two give its length; otherwise that is four.
fn number(bytes: &mut &[u8]) -> Option<u64> {
    let first = *bytes.split_off_first()?;
    let (length, high) = if first & 0x80 == 0 { (4, first) } else { (first >> 5 & 3, first & 0x1F) };
    let low = bytes.split_off(..usize::from(length.checked_sub(1)?))?;
    Some(u64::from(high) << (8 * low.len()) | ByteOrder::Big.number(low))
}
