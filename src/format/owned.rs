//! A class that owns its bytes.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::constant_pool::PoolFrame;
use super::{ClassFile, ClassFlags, ClassIndex, ConstantPool, Structure, Table, Version};
use crate::{Mutf8, Result};

/// A class together with its bytes, to keep in a map or to send to another thread.
///
/// It is framed once. [`OwnedClass::class`] then lends it as a [`ClassFile`], in constant time and
/// with no allocation.
///
/// ```
/// use std::collections::HashMap;
/// use classnom::format::OwnedClass;
///
/// let owned = OwnedClass::parse(std::fs::read("tests/fixtures/classes/sample/Point.class")?)?;
/// let classes = HashMap::from([(owned.name()?.to_string(), owned)]);
///
/// let count = std::thread::spawn(move || classes["sample/Point"].class().fields().count());
/// assert_eq!(count.join().unwrap(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct OwnedClass {
    bytes: Vec<u8>,
    version: Version,
    constant_pool: PoolFrame,
    access_flags: ClassFlags,
    this_class: ClassIndex,
    super_class: Option<ClassIndex>,
    interfaces: TableFrame,
    fields: TableFrame,
    methods: TableFrame,
    attributes: TableFrame,
}

/// Where the rows of a table are.
#[derive(Clone)]
struct TableFrame {
    len: usize,
    bytes: Range<usize>,
}

impl TableFrame {
    fn new<'a, T: Structure<'a>>(class: &ClassFile<'a>, table: &Table<'a, T>) -> Self {
        let rows = table.as_bytes().unwrap_or_default();
        let start = class.offset_of(rows).unwrap_or_default();
        Self { len: table.len(), bytes: start..start + rows.len() }
    }

    fn table<'a, T: Structure<'a>>(&self, source: &'a [u8]) -> Table<'a, T> {
        Table::framed(self.len, &source[self.bytes.clone()])
    }
}

impl OwnedClass {
    /// Frames `bytes`, and keeps them. A `Vec` is not copied.
    ///
    /// # Errors
    /// As for [`ClassFile::parse`].
    pub fn parse(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        let bytes = bytes.into();
        let class = ClassFile::parse(&bytes)?;
        Ok(Self {
            version: class.version,
            access_flags: class.access_flags,
            this_class: class.this_class,
            super_class: class.super_class,
            interfaces: TableFrame::new(&class, &class.interfaces),
            fields: TableFrame::new(&class, &class.fields),
            methods: TableFrame::new(&class, &class.methods),
            attributes: TableFrame::new(&class, &class.attributes),
            constant_pool: class.constant_pool.into_frame(),
            bytes,
        })
    }

    /// The class, to read. Edits to it do not change this one.
    pub fn class(&self) -> ClassFile<'_> {
        let source = &*self.bytes;
        ClassFile {
            version: self.version,
            constant_pool: ConstantPool::framed(&self.constant_pool, source),
            access_flags: self.access_flags,
            this_class: self.this_class,
            super_class: self.super_class,
            interfaces: self.interfaces.table(source),
            fields: self.fields.table(source),
            methods: self.methods.table(source),
            attributes: self.attributes.table(source),
            trailing_bytes: &source[self.attributes.bytes.end..],
            source,
            memo: Default::default(),
        }
    }

    /// The internal name of the class. [`ClassFile::detach`] makes any other name live as long.
    ///
    /// # Errors
    /// If `this_class` is broken.
    pub fn name(&self) -> Result<Mutf8<'_>> {
        let class = self.class();
        Ok(class.detach(class.name()?).unwrap_or_default())
    }

    /// The bytes that were parsed.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Gives the bytes back.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

impl AsRef<[u8]> for OwnedClass {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl fmt::Debug for OwnedClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OwnedClass").field(&self.class()).finish()
    }
}

impl PartialEq for OwnedClass {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl Eq for OwnedClass {}

impl Hash for OwnedClass {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bytes.hash(state);
    }
}
