//! Lists the items of bytes that may be damaged, for [`outline`](super::outline()).
//!
//! A parser gives all of a structure or nothing, so this takes tables row by row and records field
//! by field. Whatever has no such parts is parsed whole, and listed by its encoder.

use super::encode::{Encode, Encoder};
use super::parse::{ParseError, ParseResult, Structure, u1, u2, unwrap_error};
use super::{ClassFile, Location, Outline, Table};
use crate::{Error, ErrorKind};

/// Why a listing cannot go on.
pub(crate) enum Stop {
    Damage(Error),
    /// The outline has as many items as it may.
    Full,
}

pub(crate) type Listing<T = ()> = Result<T, Stop>;

/// A type whose items can be listed up to the damage.
pub(crate) trait Listed<'a> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing;
}

pub(crate) struct Lister<'a, 'c> {
    /// As much of the class as could be framed.
    pub class: &'c ClassFile<'a>,
    /// Has written again all the bytes before the next item.
    pub out: Encoder<'c>,
    /// Where the innermost declared length ends, or the file.
    end: usize,
    /// The row that is being read, for errors.
    structure: &'static str,
    /// Whose attributes are being read.
    pub location: Location,
    /// The levels of `element_value` that are open.
    pub value_depth: usize,
    pub errors: Vec<Error>,
}

impl<'a, 'c> Lister<'a, 'c> {
    pub fn new(class: &'c ClassFile<'a>) -> Self {
        let mut out = Encoder::from_values(&class.constant_pool);
        out.outline = Some(Vec::new());
        let (end, errors) = (class.source().len(), Vec::new());
        Self { class, out, end, structure: "ClassFile", location: Location::Class, value_depth: 0, errors }
    }

    pub fn finish(self) -> Outline {
        Outline { items: self.out.outline.unwrap_or_default(), errors: self.errors }
    }

    /// The bytes that the next items may take.
    pub fn rest(&self) -> &'a [u8] {
        self.class.source().get(self.out.position()..self.end).unwrap_or_default()
    }

    /// Damage at the next byte.
    pub fn damage(&self, kind: ErrorKind) -> Stop {
        Stop::Damage(Error::new(kind, self.out.position(), self.structure))
    }

    /// Parses what comes next, and lists nothing.
    pub fn peek<T>(&self, parser: impl FnOnce(&'a [u8]) -> ParseResult<'a, T>) -> Listing<T> {
        let locate = |error: ParseError| Stop::Damage(error.locate_in(self.class.source(), self.structure));
        parser(self.rest()).map(|(_, value)| value).map_err(|error| locate(unwrap_error(error, self.rest())))
    }

    /// Parses a value, and lets its encoder list its parts.
    pub fn whole<T: Encode>(&mut self, parser: impl FnOnce(&'a [u8]) -> ParseResult<'a, T>) -> Listing<T> {
        let value = self.peek(parser)?;
        value.encode(&mut self.out).map_err(|_| self.damage(ErrorKind::Malformed))?;
        Ok(value)
    }

    /// Lists an item that has `contents`. It ends at the damage, and is left out if it starts there.
    pub fn group<T>(
        &mut self,
        name: &'static str,
        contents: impl FnOnce(&mut Self) -> Listing<T>,
    ) -> Listing<T> {
        let start = self.out.position();
        let row = self.out.open_item(name).ok_or(Stop::Full)?;
        let listing = contents(self);
        self.out.close_item(row);
        if listing.is_err() && self.out.position() == start {
            self.out.rewind(start, row);
        }
        listing
    }

    pub fn item<T: Listed<'a>>(&mut self, name: &'static str) -> Listing {
        self.group(name, T::list)
    }

    /// As [`Lister::item`], with the type of a field of `R`.
    pub fn field<R, T: Listed<'a>>(&mut self, name: &'static str, _: fn(&R) -> &T) -> Listing {
        self.item::<T>(name)
    }

    /// Lists an item that has no parts, and gives its value.
    pub fn value<T: Encode>(
        &mut self,
        name: &'static str,
        parser: fn(&'a [u8]) -> ParseResult<'a, T>,
    ) -> Listing<T> {
        self.group(name, |this| this.whole(parser))
    }

    /// Lists all the bytes that are left as one item.
    pub fn remainder(&mut self, name: &'static str) -> Listing {
        self.group(name, |this| {
            this.out.write(this.rest());
            Ok(())
        })
    }

    pub fn rows<T: Listed<'a> + Structure<'a>>(&mut self, count: usize) -> Listing {
        let outer = std::mem::replace(&mut self.structure, T::NAME);
        let listing = (0..count).try_for_each(|_| self.item::<T>(T::NAME));
        self.structure = outer;
        listing
    }

    pub fn table_u1<T: Listed<'a> + Structure<'a>>(&mut self, count: &'static str) -> Listing {
        let count = self.value(count, u1)?;
        self.rows::<T>(count.into())
    }

    /// Lists the next `length` bytes. Damage within them costs only those, unless they pass the end.
    pub fn span(&mut self, length: u32, contents: impl FnOnce(&mut Self) -> Listing) -> Listing {
        if length as usize > self.rest().len() {
            let too_long = self.damage(ErrorKind::Truncated);
            // If the contents are whole, the length is what is wrong.
            return contents(self).and(Err(too_long));
        }
        let outer = self.end;
        self.end = self.out.position() + length as usize;
        let listing = contents(self).and_then(|()| match self.rest() {
            [] => Ok(()),
            _ => Err(self.damage(ErrorKind::TrailingBytes)),
        });
        let listing = self.skip_damage(listing);
        self.end = outer;
        listing
    }

    /// Notes the damage that ended a listing, and lists what is left as unread.
    pub fn skip_damage(&mut self, listing: Listing) -> Listing {
        let Err(Stop::Damage(error)) = listing else { return listing };
        self.errors.push(error);
        if self.rest().is_empty() { Ok(()) } else { self.remainder(Outline::UNREAD) }
    }
}

impl<'a, T: Listed<'a> + Structure<'a>> Listed<'a> for Table<'a, T> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        let count = lister.value("count", u2)?;
        lister.rows::<T>(count.into())
    }
}

impl<'a, T: Listed<'a>> Listed<'a> for Box<T> {
    fn list(lister: &mut Lister<'a, '_>) -> Listing {
        T::list(lister)
    }
}

/// Lists a type only if all of it parses.
macro_rules! listed_whole {
    ($type:ty, $parser:expr) => {
        impl<'a> $crate::format::lister::Listed<'a> for $type {
            fn list(lister: &mut $crate::format::lister::Lister<'a, '_>) -> $crate::format::lister::Listing {
                lister.whole::<Self>($parser).map(drop)
            }
        }
    };
}

pub(super) use listed_whole;
