//! What every encoder shares.

use super::{ConstantPool, OutlineItem};
use crate::EncodeError;
use crate::limits::MAX_OUTLINE_ITEMS;

pub(crate) type EncodeResult = Result<(), EncodeError>;

/// A value that can be written in the class file format.
pub trait Encode {
    /// Appends the value to `out`.
    ///
    /// # Errors
    /// If a part of it does not fit the format. Nothing is ever cut to fit.
    fn encode(&self, out: &mut Encoder<'_>) -> Result<(), EncodeError>;

    /// The bytes of the value alone.
    ///
    /// # Errors
    /// As for [`Encode::encode`].
    fn to_bytes(&self) -> Result<Vec<u8>, EncodeError> {
        let mut out = Encoder::new();
        self.encode(&mut out)?;
        Ok(out.into_bytes())
    }
}

/// Collects the bytes of encoded values.
#[derive(Clone, Debug, Default)]
pub struct Encoder<'p> {
    bytes: Vec<u8>,
    /// Present when nothing may be copied; it names the attributes to decode.
    pub(crate) pool: Option<&'p ConstantPool<'p>>,
    pub(crate) attribute_depth: u8,
    pub(crate) outline: Option<Vec<OutlineItem>>,
    depth: usize,
}

impl<'p> Encoder<'p> {
    /// An encoder that copies whatever was not edited.
    pub fn new() -> Self {
        Self::default()
    }

    /// An encoder that decodes every constant, table row, attribute and instruction, and encodes
    /// it again from its typed value. Only what does not decode is copied. It gives the same bytes
    /// as [`Encoder::new`], more slowly, and serves to test that.
    pub fn from_values(pool: &'p ConstantPool<'p>) -> Self {
        Self { pool: Some(pool), ..Self::default() }
    }

    /// As [`Encoder::new`], writing after these bytes.
    pub(crate) fn appending_to(bytes: Vec<u8>) -> Self {
        Self { bytes, ..Self::default() }
    }

    /// Appends bytes as they are.
    #[inline]
    pub fn write(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    /// All that was written.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    #[inline]
    pub(crate) fn may_copy(&self) -> bool {
        self.pool.is_none()
    }

    /// Writes one item of a structure, under the JVMS's name for it.
    #[inline]
    pub(crate) fn item(&mut self, name: &'static str, value: &(impl Encode + ?Sized)) -> EncodeResult {
        self.group(name, |out| value.encode(out))
    }

    #[inline]
    pub(crate) fn group(
        &mut self,
        name: &'static str,
        contents: impl FnOnce(&mut Self) -> EncodeResult,
    ) -> EncodeResult {
        let row = if self.outline.is_some() { self.open_item(name) } else { None };
        contents(self)?;
        row.inspect(|&row| self.close_item(row));
        Ok(())
    }

    /// Starts an item of the outline and gives its row, unless there is no outline or it is full.
    #[cold]
    pub(super) fn open_item(&mut self, name: &'static str) -> Option<usize> {
        let (offset, depth) = (self.bytes.len(), self.depth);
        let outline = self.open_outline()?;
        let row = outline.len();
        outline.push(OutlineItem { name, offset, length: 0, depth, constant: None });
        self.depth += 1;
        Some(row)
    }

    #[cold]
    pub(super) fn close_item(&mut self, row: usize) {
        self.depth -= 1;
        if let Some(item) = self.outline.as_mut().and_then(|outline| outline.get_mut(row)) {
            item.length = self.bytes.len() - item.offset;
        }
    }

    /// How many bytes were written.
    pub(super) fn position(&self) -> usize {
        self.bytes.len()
    }

    /// Takes back the bytes from `position` on, and the items from `row` on.
    pub(super) fn rewind(&mut self, position: usize, row: usize) {
        self.bytes.truncate(position);
        self.outline.iter_mut().for_each(|outline| outline.truncate(row));
    }

    /// Writes `value` as the narrower `N`, if it fits.
    pub(crate) fn narrow<N: TryFrom<i64> + Encode>(
        &mut self,
        item: &'static str,
        value: impl TryInto<i64>,
    ) -> EncodeResult {
        self.item(item, &fit::<N>(item, value)?)
    }

    /// Writes `contents` behind their `u4` length.
    pub(crate) fn with_length(
        &mut self,
        item: &'static str,
        contents: impl FnOnce(&mut Self) -> EncodeResult,
    ) -> EncodeResult {
        self.item(item, &0u32)?;
        let start = self.bytes.len();
        contents(self)?;
        let length: u32 = fit(item, self.bytes.len() - start)?;
        self.bytes[start - 4..start].copy_from_slice(&length.to_be_bytes());
        Ok(())
    }

    /// Tells the outline that the item being written is an index into the pool.
    #[inline]
    pub(crate) fn mark_constant(&mut self, index: u16) {
        if let Some(item) = self.open_outline().and_then(|outline| outline.last_mut()) {
            item.constant = Some(index.into());
        }
    }

    #[inline]
    fn open_outline(&mut self) -> Option<&mut Vec<OutlineItem>> {
        self.outline.as_mut().filter(|outline| outline.len() < MAX_OUTLINE_ITEMS)
    }
}

pub(crate) fn fit<N: TryFrom<i64>>(item: &'static str, value: impl TryInto<i64>) -> Result<N, EncodeError> {
    let value = value.try_into().unwrap_or(i64::MAX);
    N::try_from(value).map_err(|_| EncodeError::OutOfRange { item, value })
}

impl Encode for [u8] {
    #[inline]
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        out.write(self);
        Ok(())
    }
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Encode for $type {
            #[inline]
            fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
                self.to_be_bytes().encode(out)
            }
        }
    )*};
}

numbers!(u8, u16, u32, u64, i8, i16, i32, i64);

/// Encodes and lists a record as its fields, in the order listed.
macro_rules! encode_fields {
    ($type:ty { $($field:ident),+ }) => {
        impl<'a> $crate::format::Encode for $type {
            fn encode(&self, out: &mut $crate::format::Encoder<'_>) -> Result<(), $crate::EncodeError> {
                let Self { $($field),+ } = self;
                $(out.item(stringify!($field), $field)?;)+
                Ok(())
            }
        }

        impl<'a> $crate::format::lister::Listed<'a> for $type {
            fn list(lister: &mut $crate::format::lister::Lister<'a, '_>) -> $crate::format::lister::Listing {
                $(lister.field(stringify!($field), |record: &Self| &record.$field)?;)+
                Ok(())
            }
        }
    };
}

pub(crate) use encode_fields;
