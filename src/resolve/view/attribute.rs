//! The attributes of one class, member, component or body.

use std::borrow::Cow;
use std::fmt;
use std::iter::FusedIterator;

use super::Annotations;
use crate::format::{
    Attribute, AttributeInfo, AttributeKind, Location, ParseError, Structure, Table, TableIter, Utf8Index,
    attribute_offset, decode_attribute, parse_within,
};
use crate::{ClassFile, Error, Mutf8, Result};

/// An iterator over an attribute table.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?;
/// assert!(class.attributes().any(|it| it.name().is_ok_and(|name| name == "Record")));
/// assert!(class.attributes().named("Module").is_none());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Attributes<'c> {
    class: &'c ClassFile<'c>,
    rows: TableIter<'c, 'c, AttributeInfo<'c>>,
    location: Location,
}

/// An attribute in its class, not yet decoded.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?;
/// let attribute = class.attributes().named("Record").unwrap();
/// let classnom::format::Attribute::Record(components) = attribute.decode()? else { panic!() };
/// assert_eq!(components.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct AttributeRef<'c> {
    pub(super) class: &'c ClassFile<'c>,
    name_index: Utf8Index,
    info: &'c [u8],
    location: Location,
}

impl<'c> Attributes<'c> {
    /// The attributes in `table`, which stands at `location` in `class`. This is the way into the
    /// tables of a decoded [`Attribute::Code`] or [`Attribute::Record`].
    #[inline]
    pub fn new(
        class: &'c ClassFile<'c>,
        table: &'c Table<'c, AttributeInfo<'c>>,
        location: Location,
    ) -> Self {
        Self::from_rows(class, table.iter(), location)
    }

    #[inline]
    pub(super) fn from_rows(
        class: &'c ClassFile<'c>,
        rows: TableIter<'c, 'c, AttributeInfo<'c>>,
        location: Location,
    ) -> Self {
        Self { class, rows, location }
    }

    /// The first of the remaining attributes that has this name.
    #[inline]
    pub fn named(&self, name: &str) -> Option<AttributeRef<'c>> {
        let pool = &self.class.constant_pool;
        self.clone().find(|attribute| pool.text(attribute.name_index).is_some_and(|it| it == name))
    }

    /// The first of the remaining attributes that is of this kind.
    #[inline(always)]
    #[allow(clippy::manual_find)]
    pub fn of_kind(&self, kind: AttributeKind) -> Option<AttributeRef<'c>> {
        let (pool, name) = (&self.class.constant_pool, Mutf8::new(kind.name().as_bytes()));
        // A loop, so that the comparison is inlined where `kind` and with it the length are known.
        for attribute in self.clone() {
            if pool.text(attribute.name_index) == Some(name) {
                return Some(attribute);
            }
        }
        None
    }

    #[inline]
    pub(crate) fn class(&self) -> &'c ClassFile<'c> {
        self.class
    }

    /// Where the remaining rows start in the class file.
    pub(crate) fn offset(&self) -> Option<usize> {
        self.class.offset_of(self.rows.as_bytes())
    }

    /// Looks up what the body of the first `kind` attribute leads to, blaming it for a bad index.
    #[inline]
    pub(crate) fn resolve<T: Structure<'c>, R>(
        &self,
        kind: AttributeKind,
        look_up: impl FnOnce(T) -> Result<R>,
    ) -> Result<Option<R>> {
        let Some(attribute) = self.of_kind(kind) else { return Ok(None) };
        match attribute.body(kind)?.map(look_up).transpose() {
            Err(error) if kind.is_defined(self.location, self.class.version) => {
                Err(attribute.error_within(kind, error))
            }
            // Where the attribute has no meaning, what only looks like it is no error.
            resolved => Ok(resolved.unwrap_or(None)),
        }
    }

    #[inline]
    pub(crate) fn body<T: Structure<'c>>(&self, kind: AttributeKind) -> Result<Option<T>> {
        self.resolve(kind, Ok)
    }

    #[inline]
    pub(crate) fn text(&self, kind: AttributeKind) -> Result<Option<Mutf8<'c>>> {
        self.resolve(kind, |index| self.class.constant_pool.utf8(index))
    }

    /// The names in a table of classes.
    pub(crate) fn class_names(&self, kind: AttributeKind) -> Result<Option<Vec<Mutf8<'c>>>> {
        let pool = &self.class.constant_pool;
        self.resolve(kind, |table: Table<'c, _>| table.iter().map(|index| pool.class_name(index)).collect())
    }

    #[inline]
    pub(crate) fn annotations(self) -> Annotations<'c> {
        Annotations::new(self)
    }
}

impl<'c> Iterator for Attributes<'c> {
    type Item = AttributeRef<'c>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (name_index, info) = match self.rows.next_parsed() {
            Some(AttributeInfo { attribute_name_index, info: Cow::Borrowed(info) }) => {
                (attribute_name_index, info)
            }
            _ => self.rows.next_edited().map(|row| (row.attribute_name_index, &*row.info))?,
        };
        Some(AttributeRef { class: self.class, name_index, info, location: self.location })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }
}

impl ExactSizeIterator for Attributes<'_> {}

impl FusedIterator for Attributes<'_> {}

impl<'c> AttributeRef<'c> {
    /// Its name.
    ///
    /// # Errors
    /// If the name is no `Utf8` constant.
    #[inline]
    pub fn name(&self) -> Result<Mutf8<'c>> {
        self.class
            .constant_pool
            .utf8(self.name_index)
            .map_err(|error| error.at(self.offset(), "attribute_info"))
    }

    /// Which predefined attribute its name makes it.
    #[inline(always)]
    pub fn kind(&self) -> Option<AttributeKind> {
        AttributeKind::from_name(self.class.constant_pool.text(self.name_index)?)
    }

    /// The structure whose table it stands in.
    #[inline]
    pub fn location(&self) -> Location {
        self.location
    }

    /// Its body.
    #[inline]
    pub fn bytes(&self) -> &'c [u8] {
        self.info
    }

    /// Where its `attribute_info` starts in the class file; 0 if it was added after parsing.
    pub fn offset(&self) -> usize {
        attribute_offset(self.class, self.info)
    }

    /// Decodes its body.
    ///
    /// # Errors
    /// As for [`AttributeInfo::decode`].
    #[inline(always)]
    pub fn decode(&self) -> Result<Attribute<'c>> {
        decode_attribute(self.class, self.location, self.name_index, self.info)
    }

    /// Runs a nom parser over its whole body, as for an attribute of your own.
    ///
    /// # Errors
    /// If the parser fails or leaves bytes over. The offset is within the class file.
    #[inline]
    pub fn parse_with<T>(&self, mut parser: impl nom::Parser<&'c [u8], T, ParseError>) -> Result<T> {
        parse_within(
            |input| parser.parse(input),
            self.info,
            || (self.class.origin_of(self.info), "attribute_info"),
        )
    }

    /// The body of this `kind` attribute, or none if it is opaque.
    #[inline]
    pub(crate) fn body<T: Structure<'c>>(&self, kind: AttributeKind) -> Result<Option<T>> {
        match self.parse_with(T::read) {
            Ok(body) => Ok(Some(body)),
            Err(error) if kind.is_defined(self.location, self.class.version) => Err(error.of(kind)),
            Err(_) => Ok(None),
        }
    }

    #[cold]
    pub(crate) fn error_within(&self, kind: AttributeKind, error: Error) -> Error {
        error.at(self.class.offset_of(self.info).unwrap_or(0), kind.name())
    }
}

impl fmt::Debug for AttributeRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AttributeRef").field("name", &self.name()).field("length", &self.info.len()).finish()
    }
}

impl fmt::Debug for Attributes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
