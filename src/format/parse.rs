//! What every parser shares: its result, its error, and the trait that ties a type to it.

use std::fmt;

use nom::number::complete::{be_i32, be_u8, be_u16};

use super::Encode;
use crate::{Error, ErrorKind};

/// The result of each nom parser in this module: the rest of the input, and the value.
pub type ParseResult<'a, T> = nom::IResult<&'a [u8], T, ParseError>;

/// The error of the nom parsers. [`ParseError::locate`] turns it into an [`Error`] with an offset.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ParseError {
    // The error is in every result, so it is kept to two words: the low half of the input's
    // address is enough to subtract from, and the double reference is a thin pointer.
    address: u32,
    kind: ErrorKind,
    structure: Option<&'static &'static str>,
}

fn address(input: &[u8]) -> u32 {
    input.as_ptr().addr() as u32
}

impl ParseError {
    /// An error at the first byte of `input`.
    #[inline]
    pub fn new(input: &[u8], kind: ErrorKind) -> Self {
        Self { address: address(input), kind, structure: None }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Gives the error its offset from the start of `origin`, the bytes that were parsed.
    #[cold]
    pub fn locate(self, origin: &[u8]) -> Error {
        self.locate_in(origin, "input")
    }

    #[cold]
    pub(crate) fn locate_in(self, origin: &[u8], whole: &'static str) -> Error {
        let offset = (self.address.wrapping_sub(address(origin)) as usize).min(origin.len());
        Error::new(self.kind, offset, self.structure.unwrap_or(&whole))
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.fmt(f)?;
        self.structure.map_or(Ok(()), |structure| write!(f, " (in {structure})"))
    }
}

/// Leaves the address out, which differs from run to run.
impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut f = f.debug_struct("ParseError");
        f.field("kind", &self.kind).field("structure", &self.structure).finish_non_exhaustive()
    }
}

impl std::error::Error for ParseError {}

impl nom::error::ParseError<&[u8]> for ParseError {
    #[inline]
    fn from_error_kind(input: &[u8], kind: nom::error::ErrorKind) -> Self {
        use nom::error::ErrorKind::{Complete, Eof};
        let truncated = matches!(kind, Eof | Complete);
        Self::new(input, if truncated { ErrorKind::Truncated } else { ErrorKind::Malformed })
    }

    /// The inner error knows the place and the cause, so it wins.
    #[inline]
    fn append(_: &[u8], _: nom::error::ErrorKind, inner: Self) -> Self {
        inner
    }
}

impl nom::error::ContextError<&[u8]> for ParseError {}

impl<E> nom::error::FromExternalError<&[u8], E> for ParseError {
    fn from_external_error(input: &[u8], _: nom::error::ErrorKind, _: E) -> Self {
        Self::new(input, ErrorKind::Malformed)
    }
}

/// A value with a nom parser and an encoder, which is what a [`Table`](super::Table) can hold.
pub trait Structure<'a>: Encode + Clone {
    /// The JVMS's name for it.
    const NAME: &'static str;

    /// Its length, if any bytes of that length parse. A table of it is then framed in one step.
    const SIZE: Option<usize> = None;

    /// Its nom parser.
    ///
    /// # Errors
    /// If `input` does not start with one.
    fn read(input: &'a [u8]) -> ParseResult<'a, Self>;
}

/// Runs a nom parser over all of `input`, and gives a plain result.
///
/// # Errors
/// If the parser fails, or leaves bytes over. The offset counts from the start of `input`.
pub fn parse_all<'a, T>(
    mut parser: impl nom::Parser<&'a [u8], T, ParseError>,
    input: &'a [u8],
) -> Result<T, Error> {
    parse_within(|input| parser.parse(input), input, || (input, "input"))
}

/// As [`parse_all`], with offsets that count from `origin`, which holds `input`. That also
/// names the structure for an error that no parser has named one for.
#[inline(always)]
pub(crate) fn parse_within<'a, 'o, T>(
    parser: impl FnOnce(&'a [u8]) -> ParseResult<'a, T>,
    input: &'a [u8],
    origin: impl FnOnce() -> (&'o [u8], &'static str),
) -> Result<T, Error> {
    let error = match parser(input) {
        Ok(([], value)) => return Ok(value),
        Ok((rest, _)) => ParseError::new(rest, ErrorKind::TrailingBytes),
        Err(error) => unwrap_error(error, input),
    };
    let (origin, whole) = origin();
    Err(error.locate_in(origin, whole))
}

#[inline]
pub(crate) fn unwrap_error(error: nom::Err<ParseError>, input: &[u8]) -> ParseError {
    match error {
        nom::Err::Error(error) | nom::Err::Failure(error) => error,
        nom::Err::Incomplete(_) => ParseError::new(input, ErrorKind::Truncated),
    }
}

/// Runs `parser`, and names the structure in its error unless an inner one has.
#[inline(always)]
pub(crate) fn in_structure<'a, T>(
    structure: &'static &'static str,
    input: &'a [u8],
    parser: impl FnOnce(&'a [u8]) -> ParseResult<'a, T>,
) -> ParseResult<'a, T> {
    parser(input).map_err(|error| {
        let error = unwrap_error(error, input);
        nom::Err::Error(ParseError { structure: error.structure.or(Some(structure)), ..error })
    })
}

#[inline]
pub(crate) fn fail<T>(input: &[u8], kind: ErrorKind) -> ParseResult<'_, T> {
    Err(nom::Err::Error(ParseError::new(input, kind)))
}

/// Takes `N` bytes with one check and one load. nom's numbers go byte by byte and its combinators
/// are not always inlined, both of which tell in the innermost loops.
#[inline(always)]
pub(crate) fn fixed<'a, const N: usize, T, E: nom::error::ParseError<&'a [u8]>>(
    input: &'a [u8],
    value: impl FnOnce([u8; N]) -> T,
) -> nom::IResult<&'a [u8], T, E> {
    let (bytes, rest) = input.split_first_chunk().ok_or_else(|| truncated(input))?;
    Ok((rest, value(*bytes)))
}

/// `be_u8`, by way of [`fixed`].
#[inline(always)]
pub(crate) fn u1<'a, E: nom::error::ParseError<&'a [u8]>>(input: &'a [u8]) -> nom::IResult<&'a [u8], u8, E> {
    fixed(input, u8::from_be_bytes)
}

/// `be_u16`, by way of [`fixed`].
#[inline(always)]
pub(crate) fn u2<'a, E: nom::error::ParseError<&'a [u8]>>(input: &'a [u8]) -> nom::IResult<&'a [u8], u16, E> {
    fixed(input, u16::from_be_bytes)
}

/// A `u4` length and that many bytes. nom's `length_data` would fail as `Incomplete`, with no place.
#[inline(always)]
pub(crate) fn bytes_u4<'a, E: nom::error::ParseError<&'a [u8]>>(
    input: &'a [u8],
) -> nom::IResult<&'a [u8], &'a [u8], E> {
    let (input, length) = fixed(input, u32::from_be_bytes)?;
    let (bytes, rest) = input.split_at_checked(length as usize).ok_or_else(|| truncated(input))?;
    Ok((rest, bytes))
}

#[inline(always)]
pub(crate) fn truncated<'a, E: nom::error::ParseError<&'a [u8]>>(input: &'a [u8]) -> nom::Err<E> {
    nom::Err::Error(E::from_error_kind(input, nom::error::ErrorKind::Eof))
}

/// An index that is zero when absent.
#[inline]
pub(crate) fn optional<'a, T: From<u16>, E: nom::error::ParseError<&'a [u8]>>(
    input: &'a [u8],
) -> nom::IResult<&'a [u8], Option<T>, E> {
    fixed(input, |bytes| (bytes != [0, 0]).then(|| u16::from_be_bytes(bytes).into()))
}

macro_rules! numbers {
    ($($type:ty: $name:literal, $parser:ident;)*) => {$(
        impl<'a> Structure<'a> for $type {
            const NAME: &'static str = $name;
            const SIZE: Option<usize> = Some(size_of::<$type>());

            #[inline]
            fn read(input: &'a [u8]) -> ParseResult<'a, Self> {
                $parser(input)
            }
        }
    )*};
}

numbers! {
    u8: "u1", be_u8;
    u16: "u2", be_u16;
    i32: "s4", be_i32;
}

/// Ties a type to its nom parser.
macro_rules! structure {
    ($type:ty, $name:expr, $parser:expr $(, size $size:literal)?) => {
        impl<'a> $crate::format::Structure<'a> for $type {
            const NAME: &'static str = $name;
            $(const SIZE: Option<usize> = Some($size);)?

            #[inline(always)]
            fn read(input: &'a [u8]) -> $crate::format::ParseResult<'a, Self> {
                $parser(input)
            }
        }
    };
}

/// Gives a record that derives `NomBE` its named parser, and an encoder of the fields listed.
macro_rules! derived {
    ($parser:ident -> $type:ty $(, size $size:literal)? $(, { $($field:ident),+ })?) => {
        #[doc = concat!("Parses one `", stringify!($parser), "`.")]
        #[inline(always)]
        pub fn $parser<'a>(input: &'a [u8]) -> $crate::format::ParseResult<'a, $type> {
            $crate::format::parse::in_structure(&stringify!($parser), input, #[inline(always)] |input| nom_derive::Parse::parse_be(input))
        }

        $crate::format::parse::structure!($type, stringify!($parser), $parser $(, size $size)?);
        $($crate::format::encode::encode_fields!($type { $($field),+ });)?
    };
}

pub(crate) use {derived, structure};
