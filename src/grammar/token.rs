//! What both grammars share: their errors and their terminals.

use nom::Err::Error;

use crate::limits::MAX_DIMENSIONS;

/// Text that breaks its grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("expected {expected} at position {position}")]
#[non_exhaustive]
pub struct GrammarError {
    /// The position of the first byte that cannot continue the text.
    pub position: usize,
    /// What the grammar allows there.
    pub expected: Expected,
}

/// What a grammar allows at some position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Expected {
    /// A primitive or reference type.
    #[error("a type")]
    Type,
    /// A class, an array or a type variable.
    #[error("a reference type")]
    ReferenceType,
    /// A class.
    #[error("a class type")]
    ClassType,
    /// A class or a type variable, after `^`.
    #[error("a class type or a type variable")]
    ThrownType,
    /// A type or `V`.
    #[error("a type or 'V'")]
    ReturnType,
    /// Another parameter, or the end of them.
    #[error("a type or ')'")]
    Parameter,
    /// A reference type or a wildcard.
    #[error("a type argument")]
    TypeArgument,
    /// A name of at least one character.
    #[error("a name")]
    Identifier,
    /// `;`
    #[error("';'")]
    Semicolon,
    /// `:`
    #[error("':'")]
    Colon,
    /// `(`
    #[error("'('")]
    OpenParenthesis,
    /// Nothing more.
    #[error("the end")]
    End,
    /// Less nesting than the text has: see [`crate::limits`].
    #[error("fewer array dimensions or less nesting")]
    LessNesting,
}

/// The error of the grammars' nom parsers. [`SyntaxError::locate`] gives its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("expected {expected}, {remaining} bytes before the end")]
pub struct SyntaxError {
    remaining: usize,
    expected: Expected,
}

/// The result of the grammars' nom parsers: the rest of the text, and the tree.
pub type GrammarResult<'a, T> = nom::IResult<&'a str, T, SyntaxError>;

impl SyntaxError {
    /// Gives the error its position in `text`, the text that was parsed.
    pub fn locate(self, text: &str) -> GrammarError {
        GrammarError { position: text.len().saturating_sub(self.remaining), expected: self.expected }
    }
}

impl nom::error::ParseError<&str> for SyntaxError {
    fn from_error_kind(input: &str, kind: nom::error::ErrorKind) -> Self {
        let expected = if kind == nom::error::ErrorKind::Eof { Expected::End } else { Expected::Type };
        Self { remaining: input.len(), expected }
    }

    fn append(_: &str, _: nom::error::ErrorKind, inner: Self) -> Self {
        inner
    }
}

pub(super) fn parse_all<'a, T>(
    parser: impl FnMut(&'a str) -> GrammarResult<'a, T>,
    text: &'a str,
) -> Result<T, GrammarError> {
    let parsed = nom::Finish::finish(nom::combinator::all_consuming(parser)(text));
    parsed.map(|(_, tree)| tree).map_err(|error| error.locate(text))
}

pub(super) fn expected<T>(input: &str, expected: Expected) -> GrammarResult<'_, T> {
    Err(Error(SyntaxError { remaining: input.len(), expected }))
}

#[inline]
pub(super) fn symbol<'a>(symbol: char, otherwise: Expected) -> impl Fn(&'a str) -> GrammarResult<'a, ()> {
    move |input| input.strip_prefix(symbol).map_or_else(|| expected(input, otherwise), |rest| Ok((rest, ())))
}

/// At least one character, up to the first ASCII character that `ends` it.
#[inline]
pub(super) fn name(input: &str, ends: impl Fn(u8) -> bool) -> GrammarResult<'_, &str> {
    match input.split_at(input.bytes().position(ends).unwrap_or(input.len())) {
        ("", _) => expected(input, Expected::Identifier),
        (name, rest) => Ok((rest, name)),
    }
}

/// Names with `/` between them: all of them, and where the last one starts. A `/` must be among what `ends` one.
///
/// One loop reads them all, since the end of each would be a mispredicted branch.
#[inline]
pub(super) fn qualified_name(input: &str, ends: impl Fn(u8) -> bool) -> GrammarResult<'_, (&str, usize)> {
    let (mut start, mut end) = (0, 0);
    for byte in input.bytes() {
        let is_separator = (byte == b'/') & (end > start);
        if ends(byte) != is_separator {
            break;
        }
        end += 1;
        start = if is_separator { end } else { start };
    }
    let (name, rest) = input.split_at(end);
    if end > start { Ok((rest, (name, start))) } else { expected(rest, Expected::Identifier) }
}

/// Says `what` was expected if `parser` cannot even start. An error further in is more precise.
#[inline]
pub(super) fn expecting<'a, T>(
    what: Expected,
    mut parser: impl FnMut(&'a str) -> GrammarResult<'a, T>,
) -> impl FnMut(&'a str) -> GrammarResult<'a, T> {
    move |input| match parser(input) {
        Err(Error(error)) if error.remaining == input.len() && error.expected != Expected::LessNesting => {
            expected(input, what)
        }
        result => result,
    }
}

/// Repeats `item` for as long as the rest of the text satisfies `more`. Unlike nom's `many0`, it
/// never backtracks, so an error keeps its position.
#[inline]
pub(super) fn repeat<'a, T>(
    more: impl Fn(&'a str) -> bool,
    mut item: impl FnMut(&'a str) -> GrammarResult<'a, T>,
) -> impl FnMut(&'a str) -> GrammarResult<'a, Vec<T>> {
    move |mut input| {
        let mut items = Vec::new();
        while more(input) {
            let (rest, value) = item(input)?;
            items.push(value);
            input = rest;
        }
        Ok((input, items))
    }
}

/// `( {item} )`
#[inline]
pub(super) fn parameter_list<'a, T>(
    item: impl FnMut(&'a str) -> GrammarResult<'a, T>,
) -> impl FnMut(&'a str) -> GrammarResult<'a, Vec<T>> {
    nom::sequence::delimited(
        symbol('(', Expected::OpenParenthesis),
        repeat(|rest| !rest.starts_with(')'), expecting(Expected::Parameter, item)),
        symbol(')', Expected::Parameter),
    )
}

/// `V`, or a type.
#[inline]
pub(super) fn void_or<'a, T>(
    input: &'a str,
    item: impl FnMut(&'a str) -> GrammarResult<'a, T>,
) -> GrammarResult<'a, Option<T>> {
    match input.strip_prefix('V') {
        Some(rest) => Ok((rest, None)),
        None => nom::combinator::map(expecting(Expected::ReturnType, item), Some)(input),
    }
}

/// The `[`s before an element type: no more than `room`, nor than the JVMS allows.
#[inline]
pub(super) fn dimensions(input: &str, room: usize) -> GrammarResult<'_, usize> {
    let limit = room.min(MAX_DIMENSIONS);
    match input.bytes().take(limit + 1).take_while(|&byte| byte == b'[').count() {
        count if count > limit => expected(&input[limit..], Expected::LessNesting),
        count => Ok((&input[count..], count)),
    }
}

/// Gives a tree the ways in from text.
macro_rules! parses_with {
    ($type:ident, $parser:path) => {
        impl<'a> $type<'a> {
            /// Parses all of `text`.
            ///
            /// # Errors
            /// At the first position where `text` breaks the grammar.
            pub fn parse(text: &'a str) -> Result<Self, $crate::grammar::GrammarError> {
                $crate::grammar::token::parse_all($parser, text)
            }
        }

        impl std::str::FromStr for $type<'static> {
            type Err = $crate::grammar::GrammarError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $type::parse(text).map($type::into_owned)
            }
        }
    };
}

pub(super) use parses_with;

#[cfg(test)]
mod tests {
    use super::super::names::ends_identifier;
    use super::*;

    fn name_by_name(input: &str) -> GrammarResult<'_, (&str, usize)> {
        let (mut rest, mut last) = name(input, ends_identifier)?;
        while let Some(next) = rest.strip_prefix('/') {
            (rest, last) = name(next, ends_identifier)?;
        }
        let end = input.len() - rest.len();
        Ok((rest, (&input[..end], end - last.len())))
    }

    #[test]
    fn one_loop_reads_a_qualified_name_as_many_do() {
        for (length, number) in (0..=6).flat_map(|length| (0..1 << (2 * length)).map(move |it| (length, it)))
        {
            let text =
                String::from_iter((0..length).map(|place| ['a', 'é', '/', ';'][number >> (2 * place) & 3]));
            assert_eq!(qualified_name(&text, ends_identifier), name_by_name(&text), "{text}");
        }
    }
}
