//! An attribute before it is decoded (JVMS 4.7).

use std::borrow::Cow;

use nom::IResult;
use nom_derive::Parse;

use super::{Attribute, AttributeKind, Location, attribute_body, parse_body_in};
use crate::format::encode::{Encode, EncodeResult, Encoder};
use crate::format::parse::{bytes_u4, derived, parse_all, parse_within, u2};
use crate::format::{ClassFile, ConstantPool, Table, Utf8Index};
use crate::{EncodeError, Error, Result};

/// An `attribute_info`: a name, and a body that is not yet decoded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AttributeInfo<'a> {
    /// Its name.
    pub attribute_name_index: Utf8Index,
    /// Its body.
    pub info: Cow<'a, [u8]>,
}

// Not derived: every walk over a class runs through here, and derived code is not inlined.
impl<'i: 'a, 'a, E: nom::error::ParseError<&'i [u8]>> Parse<&'i [u8], E> for AttributeInfo<'a> {
    #[inline(always)]
    fn parse(input: &'i [u8]) -> IResult<&'i [u8], Self, E> {
        let (input, name) = u2(input)?;
        let (input, info) = bytes_u4(input)?;
        Ok((input, Self { attribute_name_index: Utf8Index(name), info: Cow::Borrowed(info) }))
    }

    #[inline(always)]
    fn parse_be(input: &'i [u8]) -> IResult<&'i [u8], Self, E> {
        Self::parse(input)
    }
}

derived!(attribute_info -> AttributeInfo<'a>);

impl<'a> AttributeInfo<'a> {
    /// Encodes `attribute`, and adds its name to `pool`.
    ///
    /// # Errors
    /// If it does not fit the format, or is opaque and so has no name: use [`AttributeInfo::custom`].
    pub fn new(pool: &mut ConstantPool<'_>, attribute: &Attribute<'_>) -> Result<Self, EncodeError> {
        let kind = attribute.kind().ok_or(EncodeError::Inconsistent("attribute_info"))?;
        Self::custom(pool, kind.name(), attribute.to_bytes()?)
    }

    /// An attribute of any name and body.
    ///
    /// # Errors
    /// As for [`ConstantPool::add`].
    pub fn custom(
        pool: &mut ConstantPool<'_>,
        name: &str,
        info: impl Into<Cow<'a, [u8]>>,
    ) -> Result<Self, EncodeError> {
        Ok(Self { attribute_name_index: pool.add_utf8(name)?, info: info.into() })
    }

    /// Which predefined attribute its name makes it.
    #[inline]
    pub fn kind(&self, pool: &ConstantPool<'_>) -> Option<AttributeKind> {
        AttributeKind::from_name(pool.text(self.attribute_name_index)?)
    }

    /// Decodes the body of an attribute that stands at `location` in `class`. The result does not
    /// borrow `class`, which stays free to edit.
    ///
    /// # Errors
    /// If the name is no `Utf8`, or the attribute is defined for this place and version and its
    /// body does not decode to exactly its length.
    pub fn decode(&self, class: &ClassFile<'_>, location: Location) -> Result<Attribute<'_>> {
        decode_attribute(class, location, self.attribute_name_index, &self.info)
    }

    /// Decodes the body by its name alone, whatever its place and the class's version. It needs
    /// only the pool, so the members can be edited meanwhile.
    ///
    /// ```
    /// use classnom::format::{Attribute, AttributeInfo};
    ///
    /// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
    /// let mut class = classnom::ClassFile::parse(&bytes)?;
    /// for method in class.methods.to_mut() {
    ///     for info in method.attributes.to_mut() {
    ///         if let Attribute::Code(mut code) = info.decode_with(&class.constant_pool)? {
    ///             code.max_stack += 1;
    ///             *info = AttributeInfo::new(&mut class.constant_pool, &Attribute::Code(code))?;
    ///         }
    ///     }
    /// }
    /// assert_ne!(class.to_bytes()?, bytes);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the name is no `Utf8`, or is that of a predefined attribute and the body does not decode
    /// to exactly its length. The offset then counts from the start of the body.
    pub fn decode_with(&self, pool: &ConstantPool<'_>) -> Result<Attribute<'_>> {
        let info = &*self.info;
        match AttributeKind::from_name(pool.utf8(self.attribute_name_index)?) {
            Some(kind) => parse_within(attribute_body(kind), info, || (info, "attribute_info"))
                .map_err(|it| it.of(kind)),
            None => Ok(Attribute::Opaque(info)),
        }
    }
}

/// Editing an attribute table. To remove attributes, use [`Table::to_mut`].
impl<'a> Table<'a, AttributeInfo<'a>> {
    /// The first attribute of this kind.
    pub fn of_kind(&self, pool: &ConstantPool<'_>, kind: AttributeKind) -> Option<AttributeInfo<'a>> {
        self.iter().find(|attribute| attribute.kind(pool) == Some(kind))
    }

    /// Puts `attribute` in place of the first of its kind, or at the end if there is none.
    ///
    /// # Errors
    /// As for [`AttributeInfo::new`]. The table is then unchanged.
    pub fn set(&mut self, pool: &mut ConstantPool<'_>, attribute: &Attribute<'_>) -> Result<(), EncodeError> {
        let new = AttributeInfo::new(pool, attribute)?;
        match self.to_mut().iter_mut().find(|old| old.kind(pool) == attribute.kind()) {
            Some(old) => *old = new,
            None => self.push(new),
        }
        Ok(())
    }
}

#[inline(always)]
pub(crate) fn decode_attribute<'b>(
    class: &ClassFile<'_>,
    location: Location,
    name_index: Utf8Index,
    info: &'b [u8],
) -> Result<Attribute<'b>> {
    let name = class.constant_pool.utf8(name_index).map_err(|error| name_error(class, info, error))?;
    let Some(kind) = AttributeKind::from_name(name) else { return Ok(Attribute::Opaque(info)) };
    match parse_within(
        #[inline(always)]
        |input| parse_body_in(class.version, kind, input),
        info,
        || (class.origin_of(info), "attribute_info"),
    ) {
        Ok(attribute) => Ok(attribute),
        Err(error) if kind.is_defined(location, class.version) => Err(error.of(kind)),
        Err(_) => Ok(Attribute::Opaque(info)),
    }
}

/// Where the `attribute_info` with this body starts; 0 for one that was added.
pub(crate) fn attribute_offset(class: &ClassFile<'_>, info: &[u8]) -> usize {
    class.offset_of(info).map_or(0, |body| body.saturating_sub(6))
}

#[cold]
fn name_error(class: &ClassFile<'_>, info: &[u8], error: Error) -> Error {
    error.at(attribute_offset(class, info), "attribute_info")
}

impl Encode for AttributeInfo<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        out.item("attribute_name_index", &self.attribute_name_index)?;
        // Attributes hold attributes once at most; a hostile file could nest them without end.
        let kind = out.pool.filter(|_| out.attribute_depth < 2).and_then(|pool| self.kind(pool));
        let decoded = kind.and_then(|kind| parse_all(attribute_body(kind), &self.info).ok());
        out.attribute_depth += 1;
        let attribute = decoded.unwrap_or(Attribute::Opaque(&self.info));
        let result = out.with_length("attribute_length", |out| attribute.encode(out));
        out.attribute_depth -= 1;
        result
    }
}
