//! Names and descriptors as HotSpot reads them, which depends on the version.
//!
//! The descriptor scanner builds no tree and takes the test for a class name as an argument;
//! [`crate::grammar`] explains a failure afterwards.

use crate::Mutf8;
use crate::flow::semicolon;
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

pub(super) fn is_method_descriptor(text: &[u8], is_name: NameTest) -> bool {
    let Some(mut rest) = text.strip_prefix(b"(") else { return false };
    while let Some(next) = skip_field_type(rest, is_name) {
        rest = next;
    }
    rest.strip_prefix(b")").is_some_and(|result| result == b"V" || is_field_descriptor(result, is_name))
}

/// The slots that each parameter takes, in a text that is known to be a method descriptor.
#[inline]
pub(super) fn parameter_widths(descriptor: &[u8]) -> impl Iterator<Item = u8> {
    let mut rest = descriptor.get(1..).unwrap_or_default();
    std::iter::from_fn(move || {
        let slots = width(rest);
        loop {
            match rest.split_off_first()? {
                b')' => return None,
                b'[' => continue,
                b'L' => rest = &rest[semicolon(rest)? + 1..],
                _ => {}
            }
            return Some(slots);
        }
    })
}

/// Before version 49, the name of a field or method is a Java identifier.
pub(super) fn is_identifier(name: &[u8]) -> bool {
    !name.contains(&b'/') && is_identifier_path(name)
}

/// Before version 49, a class name is identifier characters with single slashes, even at its ends.
pub(super) fn is_identifier_path(name: &[u8]) -> bool {
    let fits = |(at, length, unit): (usize, usize, Option<u16>)| match unit {
        // A slash or a control character counts as another thing if it takes more than one byte.
        Some(0x2F) => length == 1 && name.get(at + 1) != Some(&b'/'),
        Some(0..=0x08 | 0x0E..=0x1B | 0x7F) => length > 1 && at > 0,
        Some(unit) => char::from_u32(unit.into()).is_none_or(|c| is_identifier_character(c, at == 0)),
        // That is a finding of its own.
        None => true,
    };
    !name.is_empty() && Mutf8::new(name).sequences().all(fits)
}

/// The words that no identifier may be (JLS 3.8).
const RESERVED: &str = "_ abstract assert boolean break byte case catch char class const continue default do \
    double else enum extends false final finally float for goto if implements import instanceof int interface \
    long native new null package private protected public return short static strictfp super switch \
    synchronized this throw throws transient true try void volatile while";

/// Whether each part of an internal name is an identifier of Java.
pub(super) fn is_java_name(name: &[u8]) -> bool {
    Mutf8::new(name).to_str_lossy().split('/').all(|part| {
        let fits = |(at, c)| is_identifier_character(c, at == 0);
        !part.is_empty() && part.char_indices().all(fits) && !RESERVED.split(' ').any(|word| word == part)
    })
}

/// Exact up to U+00FF. Past that it refuses only spaces and the blocks that hold nothing but
/// punctuation and symbols, since the full answer takes Unicode's category tables.
fn is_identifier_character(c: char, is_first: bool) -> bool {
    match c {
        '$' | '_' | '\u{A2}'..='\u{A5}' => true,
        '\0'..='\u{8}' | '\u{E}'..='\u{1B}' | '0'..='9' | '\u{7F}'..='\u{9F}' | '\u{AD}' => !is_first,
        ..='\u{FF}' => c.is_alphabetic(),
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

#[cfg(test)]
mod tests {
    use crate::grammar::MethodDescriptor;

    #[test]
    fn the_widths_are_those_of_the_parsed_descriptor() {
        for name in (1..30).map(|length| ":)é".chars().cycle().take(length).collect::<String>()) {
            let text = format!("(JL{name};[[D[L{name};DL{name};)J");
            let parsed = MethodDescriptor::parse(&text).unwrap().parameters;
            assert!(super::parameter_widths(text.as_bytes()).eq(parsed.iter().map(|it| it.slots() as u8)));
        }
    }
}
