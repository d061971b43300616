//! Names and descriptors as HotSpot reads them, which depends on the version.
//!
//! The descriptor scanner builds no tree and takes the test for a class name as an argument;
//! [`crate::grammar`] explains a failure afterwards.

use crate::Mutf8;
use crate::grammar::BaseType;
use crate::limits::MAX_DIMENSIONS;

/// Tests the class name in a descriptor.
pub(super) type NameTest = fn(&[u8]) -> bool;

/// What follows the field type that `text` starts with.
fn skip_field_type(text: &[u8], is_name: NameTest) -> Option<&[u8]> {
    let dimensions = dimensions(text);
    match &text[dimensions..] {
        _ if dimensions > MAX_DIMENSIONS => None,
        [b'L', rest @ ..] => {
            let end = rest.iter().position(|&byte| byte == b';')?;
            is_name(&rest[..end]).then(|| &rest[end + 1..])
        }
        [base, rest @ ..] => BaseType::from_descriptor((*base).into()).map(|_| rest),
        [] => None,
    }
}

/// The dimensions of an array descriptor, counted to one past the limit.
pub(super) fn dimensions(text: &[u8]) -> usize {
    text.iter().take(MAX_DIMENSIONS + 1).take_while(|&&byte| byte == b'[').count()
}

/// The slots that a value of this field descriptor takes.
pub(super) fn width(descriptor: &[u8]) -> u8 {
    if matches!(descriptor.first(), Some(b'J' | b'D')) { 2 } else { 1 }
}

pub(super) fn is_field_descriptor(text: &[u8], is_name: NameTest) -> bool {
    skip_field_type(text, is_name).is_some_and(<[u8]>::is_empty)
}

/// Also tells `parameter` the width of each.
pub(super) fn is_method_descriptor(text: &[u8], is_name: NameTest, mut parameter: impl FnMut(u8)) -> bool {
    let Some(mut rest) = text.strip_prefix(b"(") else { return false };
    while let Some(next) = skip_field_type(rest, is_name) {
        parameter(width(rest));
        rest = next;
    }
    rest.strip_prefix(b")").is_some_and(|result| result == b"V" || is_field_descriptor(result, is_name))
}

/// Before version 49, the name of a field or method is a Java identifier.
pub(super) fn is_identifier(name: &[u8]) -> bool {
    !name.contains(&b'/') && is_identifier_path(name)
}

/// Before version 49, a class name is identifier characters with single slashes, even at its ends.
pub(super) fn is_identifier_path(name: &[u8]) -> bool {
    let text = Mutf8::new(name).to_str_lossy();
    let fits = |(position, c)| c == '/' || is_identifier_character(c, position == 0);
    !name.is_empty() && !text.contains("//") && text.char_indices().all(fits)
}

/// Exact up to U+00FF. Past that it refuses only spaces and the blocks that hold nothing but
/// punctuation and symbols, since the full answer takes Unicode's category tables.
fn is_identifier_character(c: char, is_first: bool) -> bool {
    match c {
        '$' | '_' | '\u{A2}'..='\u{A5}' => true,
        '\0' | '0'..='9' | '\u{80}'..='\u{9F}' | '\u{AD}' => !is_first,
        '\u{1}'..='\u{FF}' => c.is_alphabetic(),
        '\u{2010}'..='\u{2027}' | '\u{2190}'..='\u{2BFF}' => false,
        _ => !c.is_whitespace(),
    }
}

/// The module system does not mind where a class or package name has its slashes.
pub(super) fn is_loose_name(name: &[u8]) -> bool {
    !name.is_empty() && !name.iter().any(|byte| b".;[".contains(byte))
}

/// JVMS 4.2.3.
pub(super) fn is_module_name(name: &[u8]) -> bool {
    let mut bytes = name.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' if matches!(bytes.next(), Some(b'\\' | b':' | b'@')) => {}
            // 0xC0 starts the two bytes of NUL.
            b'\\' | b':' | b'@' | ..=0x1F | 0xC0 => return false,
            _ => {}
        }
    }
    !name.is_empty()
}
