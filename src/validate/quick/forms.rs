//! Descriptors, recognised by an automaton with no branch on the text.

use crate::limits::MAX_DIMENSIONS;

/// A state is the position of its six bits in a row of [`NEXT`], so a step is a load and a shift.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Refused = 0,
    Parameter = 6,
    ParameterElement = 12,
    ParameterNameStart = 18,
    ParameterName = 24,
    Result = 30,
    /// From here on, also the states of a field descriptor.
    Element = 36,
    NameStart = 42,
    Name = 48,
    End = 54,
}

use State::*;

const fn next(state: State, byte: u8) -> State {
    let is_base = matches!(byte, b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'Z');
    match (state, byte) {
        (Parameter, b')') => Result,
        (Parameter | ParameterElement, b'[') => ParameterElement,
        (Parameter | ParameterElement, b'L') => ParameterNameStart,
        (Parameter | ParameterElement, _) if is_base => Parameter,
        (ParameterName, b';') => Parameter,
        (ParameterName, b'/') => ParameterNameStart,
        (Result | Element, b'[') => Element,
        (Result | Element, b'L') => NameStart,
        (Result | Element, _) if is_base => End,
        (Result, b'V') | (Name, b';') => End,
        (Name, b'/') => NameStart,
        (_, b'.' | b';' | b'[' | b'/') => Refused,
        (ParameterNameStart | ParameterName, _) => ParameterName,
        (NameStart | Name, _) => Name,
        _ => Refused,
    }
}

/// For each byte, the state that follows each state.
static NEXT: [u64; 256] = {
    let states =
        [Parameter, ParameterElement, ParameterNameStart, ParameterName, Result, Element, NameStart, Name];
    let (mut rows, mut step) = ([0; 256], 0);
    while step < 256 * states.len() {
        let (byte, state) = (step % 256, states[step / 256]);
        rows[byte] |= (next(state, byte as u8) as u64) << state as u32;
        step += 1;
    }
    rows
};

#[inline]
fn leads_to(start: State, text: &[u8], end: State) -> bool {
    text.iter().fold(start as u64, |state, &byte| NEXT[usize::from(byte)].wrapping_shr(state as u32)) % 64
        == end as u64
}

/// The automaton cannot count dimensions, but there are no more of them than brackets.
#[inline]
fn has_few_brackets(text: &[u8]) -> bool {
    text.len() <= MAX_DIMENSIONS || text.iter().filter(|&&byte| byte == b'[').count() <= MAX_DIMENSIONS
}

#[inline]
pub(in crate::validate) fn is_field_descriptor(text: &[u8]) -> bool {
    leads_to(Element, text, End) && has_few_brackets(text)
}

#[inline]
pub(in crate::validate) fn is_method_descriptor(text: &[u8]) -> bool {
    text.strip_prefix(b"(").is_some_and(|rest| leads_to(Parameter, rest, End)) && has_few_brackets(text)
}

#[cfg(test)]
mod tests {
    use crate::grammar::{FieldType, MethodDescriptor};

    #[test]
    fn the_automaton_agrees_with_the_grammar_on_all_short_texts() {
        const LETTERS: &[u8] = b"L[;/)VI.";
        for length in 0..=6 {
            for number in 0..LETTERS.len().pow(length) {
                let bytes = Vec::from_iter((0..length).map(|place| LETTERS[number >> (3 * place) & 7]));
                let text = str::from_utf8(&bytes).unwrap();
                let method = format!("({text}");
                assert_eq!(super::is_field_descriptor(&bytes), FieldType::parse(text).is_ok(), "{text}");
                assert_eq!(
                    super::is_method_descriptor(method.as_bytes()),
                    MethodDescriptor::parse(&method).is_ok(),
                    "{method}"
                );
            }
        }
    }
}
