//! The `ClassFile` structure (JVMS 4.1).

use std::any::Any;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use nom::number::complete::{be_u16, be_u32};
use nom::sequence::tuple;
use nom_derive::Parse;

use super::encode::{Encode, EncodeResult, Encoder};
use super::parse::{ParseResult, fail, in_structure, optional, unwrap_error};
use super::{
    AttributeInfo, ClassFlags, ClassIndex, ConstantPool, FieldInfo, MethodInfo, Table, Version,
    constant_pool, table,
};
use crate::{EncodeError, ErrorKind, Mutf8, Result};

const MAGIC: u32 = 0xCAFE_BABE;

/// A class file, borrowed from its bytes.
///
/// The fields are the JVMS's items, to read or to edit. The methods look names up for you, and
/// [`ClassFile::declaration`] resolves everything at once. To keep a class together with its bytes,
/// use [`OwnedClass`](super::OwnedClass).
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?;
/// assert_eq!(class.name()?, "sample/Point");
/// for field in class.fields() {
///     println!("{} {}: {}", field.access_flags(), field.name()?, field.descriptor()?);
/// }
/// assert_eq!(class.to_bytes()?, bytes);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct ClassFile<'a> {
    /// `major_version` and `minor_version`.
    pub version: Version,
    /// The constants that all indices lead to.
    pub constant_pool: ConstantPool<'a>,
    /// The class's flags. A nested class has its source modifiers in `InnerClasses`.
    pub access_flags: ClassFlags,
    /// The class itself.
    pub this_class: ClassIndex,
    /// Its superclass, which `java/lang/Object` and modules lack.
    pub super_class: Option<ClassIndex>,
    /// Its direct superinterfaces.
    pub interfaces: Table<'a, ClassIndex>,
    /// Its fields.
    pub fields: Table<'a, FieldInfo<'a>>,
    /// Its methods.
    pub methods: Table<'a, MethodInfo<'a>>,
    /// Its attributes.
    pub attributes: Table<'a, AttributeInfo<'a>>,
    /// What [`ClassFile::parse`] found after the last attribute. The JVM allows nothing there.
    pub trailing_bytes: &'a [u8],
    pub(super) source: &'a [u8],
    /// What a later layer worked out from the parsed class, and keeps for the next member.
    pub(crate) memo: OnceLock<Arc<dyn Any + Send + Sync + RefUnwindSafe>>,
}

#[inline]
pub(super) fn magic(input: &[u8]) -> ParseResult<'_, ()> {
    match be_u32(input)? {
        (rest, MAGIC) => Ok((rest, ())),
        _ => fail(input, ErrorKind::BadMagic),
    }
}

/// Parses one `ClassFile`, and leaves the bytes after it.
#[inline]
pub fn class_file(source: &[u8]) -> ParseResult<'_, ClassFile<'_>> {
    in_structure(&"ClassFile", source, |input| {
        let (input, ()) = magic(input)?;
        let (input, (minor, major)) = tuple((be_u16, be_u16))(input)?;
        let (input, constant_pool) = constant_pool(input)?;
        let (input, access_flags) = ClassFlags::parse_be(input)?;
        let (input, this_class) = ClassIndex::parse_be(input)?;
        let (input, super_class) = optional(input)?;
        let (input, interfaces) = table(input)?;
        let (input, fields) = table(input)?;
        let (input, methods) = table(input)?;
        let (input, attributes) = table(input)?;
        let class = ClassFile {
            version: Version { major, minor },
            constant_pool,
            access_flags,
            this_class,
            super_class,
            interfaces,
            fields,
            methods,
            attributes,
            trailing_bytes: &[],
            source,
            memo: OnceLock::new(),
        };
        Ok((input, class))
    })
}

/// Touches each cache line. These loads run side by side, whereas in framing each waits for the one before.
#[inline]
fn prefetch(bytes: &[u8]) {
    let lines = bytes.chunks(64).take(8);
    std::hint::black_box(lines.fold(0, |all, line| all | line[0]));
}

impl<'a> ClassFile<'a> {
    /// Frames the pool, the members and the attribute tables, with one allocation. Strings and
    /// the bodies of attributes are looked at only when asked for.
    ///
    /// # Errors
    /// Only if the file cannot be framed: a wrong magic number, an unknown kind of constant, or
    /// an early end. [`validate`](crate::validate()) judges the rest.
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        prefetch(bytes);
        match class_file(bytes) {
            Ok((trailing_bytes, class)) => Ok(Self { trailing_bytes, ..class }),
            Err(error) => Err(unwrap_error(error, bytes).locate(bytes)),
        }
    }

    /// A class with no members. Names are internal names, such as `java/lang/Object`.
    ///
    /// # Errors
    /// If a name is longer than 65,535 bytes.
    pub fn new(
        version: Version,
        access_flags: ClassFlags,
        name: &str,
        super_name: Option<&str>,
    ) -> Result<Self, EncodeError> {
        let mut constant_pool = ConstantPool::new();
        Ok(Self {
            version,
            access_flags,
            this_class: constant_pool.add_class(name)?,
            super_class: super_name.map(|name| constant_pool.add_class(name)).transpose()?,
            constant_pool,
            interfaces: Table::new(),
            fields: Table::new(),
            methods: Table::new(),
            attributes: Table::new(),
            trailing_bytes: &[],
            source: &[],
            memo: OnceLock::new(),
        })
    }

    /// The bytes of the class, which are exactly the bytes parsed if it was not edited.
    ///
    /// # Errors
    /// If an edit made a table or an attribute too long for its count.
    pub fn to_bytes(&self) -> Result<Vec<u8>, EncodeError> {
        let mut out = Encoder::appending_to(Vec::with_capacity(self.source.len() + self.source.len() / 8));
        self.encode(&mut out)?;
        Ok(out.into_bytes())
    }

    /// Where `part` starts in the bytes that were parsed, if it is borrowed from them.
    #[inline]
    pub fn offset_of(&self, part: &[u8]) -> Option<usize> {
        let offset = part.as_ptr().addr().checked_sub(self.source.as_ptr().addr())?;
        (offset + part.len() <= self.source.len()).then_some(offset)
    }

    /// The same text, borrowed from the bytes that were parsed instead of from this class, so that
    /// it can outlive the class. There is none for text that was added after parsing.
    ///
    /// ```
    /// use classnom::{ClassFile, Mutf8};
    ///
    /// fn superclass(bytes: &[u8]) -> Option<Mutf8<'_>> {
    ///     let class = ClassFile::parse(bytes).ok()?;
    ///     class.detach(class.super_name().ok()??)
    /// }
    /// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class").unwrap();
    /// assert_eq!(superclass(&bytes).unwrap(), "java/lang/Record");
    /// ```
    #[inline]
    pub fn detach(&self, text: Mutf8<'_>) -> Option<Mutf8<'a>> {
        let offset = self.offset_of(text.as_bytes())?;
        Some(Mutf8::new(&self.source[offset..][..text.len()]))
    }

    /// The bytes that were parsed, whatever was edited since.
    pub(crate) fn source(&self) -> &'a [u8] {
        self.source
    }

    /// Whether [`ClassFile::to_bytes`] would give the bytes that were parsed, and each part still
    /// borrows from its place in them.
    pub(crate) fn is_unedited(&self) -> bool {
        let source = self.source;
        let u2_at = |at: usize| Some(u16::from_be_bytes(*source.get(at..)?.first_chunk()?));
        // Gives the end of a counted part, if its count and its rows stand at `at`.
        let end_of = |at: usize, count: usize, rows: Option<&[u8]>| {
            let rows = rows.filter(|rows| self.offset_of(rows) == Some(at + 2))?;
            (usize::from(u2_at(at)?) == count).then_some(at + 2 + rows.len())
        };
        let pool = &self.constant_pool;
        let header = [self.access_flags.0, self.this_class.0, self.super_class.map_or(0, |index| index.0)];
        let end = end_of(8, pool.count().into(), Some(pool.parsed_bytes()))
            .filter(|_| (u2_at(4), u2_at(6)) == (Some(self.version.minor), Some(self.version.major)))
            .filter(|&at| [at, at + 2, at + 4].map(u2_at) == header.map(Some))
            .and_then(|at| end_of(at + 6, self.interfaces.len(), self.interfaces.as_bytes()))
            .and_then(|at| end_of(at, self.fields.len(), self.fields.as_bytes()))
            .and_then(|at| end_of(at, self.methods.len(), self.methods.as_bytes()))
            .and_then(|at| end_of(at, self.attributes.len(), self.attributes.as_bytes()));
        let is_rest = |end: usize| match self.trailing_bytes {
            [] => end == source.len(),
            rest => std::ptr::eq(rest, &source[end..]),
        };
        end.is_some_and(is_rest) && !pool.has_replacements() && self.super_class != Some(ClassIndex(0))
    }

    /// What the offset of an error within `part` counts from.
    pub(crate) fn origin_of<'p>(&'p self, part: &'p [u8]) -> &'p [u8] {
        if self.offset_of(part).is_some() { self.source } else { part }
    }

    /// Everything but `source`, which is no part of the value.
    fn items(&self) -> impl Eq + Hash + use<'_, 'a> {
        let header = (self.version, self.access_flags, self.this_class, self.super_class);
        let tables = (&self.interfaces, &self.fields, &self.methods, &self.attributes);
        (header, &self.constant_pool, tables, self.trailing_bytes)
    }
}

impl Encode for ClassFile<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        out.item("magic", &MAGIC)?;
        out.item("minor_version", &self.version.minor)?;
        out.item("major_version", &self.version.major)?;
        out.item("constant_pool", &self.constant_pool)?;
        out.item("access_flags", &self.access_flags)?;
        out.item("this_class", &self.this_class)?;
        out.item("super_class", &self.super_class)?;
        out.item("interfaces", &self.interfaces)?;
        out.item("fields", &self.fields)?;
        out.item("methods", &self.methods)?;
        out.item("attributes", &self.attributes)?;
        if !self.trailing_bytes.is_empty() {
            out.item("trailing_bytes", self.trailing_bytes)?;
        }
        Ok(())
    }
}

impl fmt::Debug for ClassFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClassFile")
            .field("version", &self.version)
            .field("constant_pool", &self.constant_pool)
            .field("access_flags", &self.access_flags)
            .field("this_class", &self.this_class)
            .field("super_class", &self.super_class)
            .field("interfaces", &self.interfaces)
            .field("fields", &self.fields)
            .field("methods", &self.methods)
            .field("attributes", &self.attributes)
            .field("trailing_bytes", &self.trailing_bytes)
            .finish()
    }
}

impl PartialEq for ClassFile<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.items() == other.items()
    }
}

impl Eq for ClassFile<'_> {}

impl Hash for ClassFile<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.items().hash(state);
    }
}
