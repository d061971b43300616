//! A counted table: checked bytes while it is only read, a `Vec` once it is edited.

use std::hash::{Hash, Hasher};
use std::iter::FusedIterator;
use std::{fmt, slice};

use nom::{IResult, error};

use super::encode::{Encode, EncodeResult, Encoder};
use super::parse::{ParseResult, Structure, truncated, u1, u2};

/// The rows of a table in a class file.
///
/// Parsing checks that all rows are there and allocates nothing; iterating decodes them, and
/// cannot fail. [`Table::to_mut`] turns the table into a `Vec` to edit.
///
/// ```
/// let mut table = classnom::format::parse_all(classnom::format::table::<u16>, &[0, 2, 0, 7, 0, 8])?;
/// assert_eq!((table.len(), table.get(1)), (2, Some(8)));
/// table.to_mut().retain(|&row| row != 7);
/// assert!(table.iter().eq([8]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Table<'a, T>(Rows<'a, T>);

#[derive(Clone)]
enum Rows<'a, T> {
    Parsed { len: usize, bytes: &'a [u8] },
    Edited(Vec<T>),
}

/// Parses a `u2` count and that many rows.
#[inline(always)]
pub fn table<'a, T: Structure<'a>>(input: &'a [u8]) -> ParseResult<'a, Table<'a, T>> {
    let (input, len) = u2(input)?;
    Table::frame(
        input,
        len.into(),
        #[inline(always)]
        |input| T::read(input),
    )
}

/// Parses a `u1` count and that many rows.
#[inline]
pub fn table_u1<'a, T: Structure<'a>>(input: &'a [u8]) -> ParseResult<'a, Table<'a, T>> {
    let (input, len) = u1(input)?;
    Table::frame(input, len.into(), T::read)
}

impl<T> Table<'_, T> {
    /// A table with no rows.
    pub const fn new() -> Self {
        Self(Rows::Parsed { len: 0, bytes: &[] })
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Rows::Parsed { len, .. } => *len,
            Rows::Edited(rows) => rows.len(),
        }
    }

    /// Whether there are no rows.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<'a, T: Structure<'a>> Table<'a, T> {
    /// Finds the end of `len` rows. `row` must accept no more than `T::read` does.
    #[inline(always)]
    pub(crate) fn frame<'i: 'a, E: error::ParseError<&'i [u8]>, R>(
        input: &'i [u8],
        len: usize,
        mut row: impl FnMut(&'i [u8]) -> IResult<&'i [u8], R, E>,
    ) -> IResult<&'i [u8], Self, E> {
        let size = match T::SIZE {
            Some(size) => len.saturating_mul(size),
            None => {
                let mut rest = input;
                for _ in 0..len {
                    rest = row(rest)?.0;
                }
                input.len() - rest.len()
            }
        };
        let (bytes, rest) = input.split_at_checked(size).ok_or_else(|| truncated(input))?;
        Ok((rest, Self(Rows::Parsed { len, bytes })))
    }

    /// The table of `len` rows that are known to take exactly these bytes.
    pub(super) fn framed(len: usize, bytes: &'a [u8]) -> Self {
        Self(Rows::Parsed { len, bytes })
    }

    /// The rows, in order.
    #[inline]
    pub fn iter(&self) -> TableIter<'a, '_, T> {
        match &self.0 {
            &Rows::Parsed { len, bytes } => TableIter { len, bytes, edited: [].iter() },
            Rows::Edited(rows) => TableIter { len: 0, bytes: &[], edited: rows.iter() },
        }
    }

    /// The row at `index`. For unedited rows that vary in size, this walks the rows before it.
    pub fn get(&self, index: usize) -> Option<T> {
        match (&self.0, T::SIZE) {
            (Rows::Edited(rows), _) => rows.get(index).cloned(),
            (Rows::Parsed { bytes, .. }, Some(size)) => {
                Some(T::read(bytes.get(index.checked_mul(size)?..)?).ok()?.1)
            }
            (Rows::Parsed { .. }, None) => self.iter().nth(index),
        }
    }

    /// The rows as a `Vec` to add to, replace in or remove from.
    pub fn to_mut(&mut self) -> &mut Vec<T> {
        if let Rows::Parsed { .. } = self.0 {
            *self = self.iter().collect();
        }
        match &mut self.0 {
            Rows::Edited(rows) => rows,
            Rows::Parsed { .. } => unreachable!("the rows were just collected"),
        }
    }

    /// Adds a row at the end.
    pub fn push(&mut self, row: T) {
        self.to_mut().push(row);
    }

    /// The bytes of the rows, without the count, unless the table was edited. See
    /// [`ClassFile::offset_of`](super::ClassFile::offset_of).
    #[inline]
    pub fn as_bytes(&self) -> Option<&'a [u8]> {
        match self.0 {
            Rows::Parsed { bytes, .. } => Some(bytes),
            Rows::Edited(_) => None,
        }
    }

    /// The rows of an unedited table, for as long as its bytes live. An edited one gives none.
    #[inline]
    pub(crate) fn parsed(&self) -> TableIter<'a, 'a, T> {
        let TableIter { len, bytes, .. } = self.iter();
        TableIter { len, bytes, edited: [].iter() }
    }

    pub(crate) fn encode_rows(&self, out: &mut Encoder<'_>) -> EncodeResult {
        match &self.0 {
            Rows::Edited(rows) => rows.iter().try_for_each(|row| out.item(T::NAME, row)),
            Rows::Parsed { bytes, .. } if out.may_copy() => bytes.encode(out),
            Rows::Parsed { .. } => self.iter().try_for_each(|row| out.item(T::NAME, &row)),
        }
    }

    /// Encodes the rows behind a `u1` count.
    pub(crate) fn encode_u1(&self, count: &'static str, out: &mut Encoder<'_>) -> EncodeResult {
        out.narrow::<u8>(count, self.len())?;
        self.encode_rows(out)
    }
}

/// With a `u2` count.
impl<'a, T: Structure<'a>> Encode for Table<'a, T> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        out.narrow::<u16>("count", self.len())?;
        self.encode_rows(out)
    }
}

/// With a `u2` count.
impl<'a, T: Structure<'a>> Structure<'a> for Table<'a, T> {
    const NAME: &'static str = "table";

    #[inline(always)]
    fn read(input: &'a [u8]) -> ParseResult<'a, Self> {
        table(input)
    }
}

/// Lets a record that derives `NomBE` have a table, with a `u2` count, as a field.
impl<'i: 'a, 'a, T, E> nom_derive::Parse<&'i [u8], E> for Table<'a, T>
where
    T: Structure<'a> + nom_derive::Parse<&'i [u8], E>,
    E: error::ParseError<&'i [u8]>,
{
    #[inline(always)]
    fn parse(input: &'i [u8]) -> IResult<&'i [u8], Self, E> {
        let (input, len) = u2(input)?;
        Self::frame(
            input,
            len.into(),
            #[inline(always)]
            |input| T::parse_be(input),
        )
    }
}

/// The iterator of [`Table::iter`].
#[derive(Clone, Debug)]
pub struct TableIter<'a, 't, T> {
    len: usize,
    bytes: &'a [u8],
    edited: slice::Iter<'t, T>,
}

impl<'a, 't, T: Structure<'a>> TableIter<'a, 't, T> {
    /// The bytes from the next row to the end of the table; none if the table was edited.
    #[inline]
    pub fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }

    #[inline(always)]
    pub(crate) fn next_parsed(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        let (rest, row) = T::read(self.bytes).ok()?;
        self.bytes = rest;
        Some(row)
    }

    /// The next row of an edited table, not cloned, so that what it owns can be borrowed.
    #[inline]
    pub(crate) fn next_edited(&mut self) -> Option<&'t T> {
        self.edited.next()
    }
}

impl<'a, T: Structure<'a>> Iterator for TableIter<'a, '_, T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        if self.len > 0 { self.next_parsed() } else { self.next_edited().cloned() }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.len + self.edited.len();
        (len, Some(len))
    }
}

impl<'a, T: Structure<'a>> ExactSizeIterator for TableIter<'a, '_, T> {}

impl<'a, T: Structure<'a>> FusedIterator for TableIter<'a, '_, T> {}

impl<'a, 't, T: Structure<'a>> IntoIterator for &'t Table<'a, T> {
    type Item = T;
    type IntoIter = TableIter<'a, 't, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T: Structure<'a>> IntoIterator for Table<'a, T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    /// Collects the rows first, which iterating over a reference does not.
    fn into_iter(mut self) -> Self::IntoIter {
        std::mem::take(self.to_mut()).into_iter()
    }
}

impl<T> Default for Table<'_, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> From<Vec<T>> for Table<'_, T> {
    fn from(rows: Vec<T>) -> Self {
        Self(Rows::Edited(rows))
    }
}

impl<T, const N: usize> From<[T; N]> for Table<'_, T> {
    fn from(rows: [T; N]) -> Self {
        Vec::from(rows).into()
    }
}

impl<T> FromIterator<T> for Table<'_, T> {
    fn from_iter<I: IntoIterator<Item = T>>(rows: I) -> Self {
        Vec::from_iter(rows).into()
    }
}

impl<'a, T: Structure<'a>> Extend<T> for Table<'a, T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, rows: I) {
        self.to_mut().extend(rows);
    }
}

impl<'a, T: Structure<'a> + fmt::Debug> fmt::Debug for Table<'a, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<'a, T: Structure<'a> + PartialEq> PartialEq for Table<'a, T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().zip(other).all(|(a, b)| a == b)
    }
}

impl<'a, T: Structure<'a> + Eq> Eq for Table<'a, T> {}

impl<'a, T: Structure<'a> + Hash> Hash for Table<'a, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.iter().for_each(|row| row.hash(state));
    }
}
