//! Every item of a class file with its byte offset, taken from the encoders as they run.

use super::lister::{Listed, Lister};
use super::{ClassFile, ConstantIndex, Encode, Encoder};
use crate::{EncodeError, Error, work};

/// The steps of work for one item, which cover its memory.
const ITEM_STEPS: usize = 100;

/// The items of a file that may be damaged, from [`outline`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outline {
    /// Every structure and item in file order. Together they cover each byte, unless they end after
    /// [`MAX_OUTLINE_ITEMS`](crate::limits::MAX_OUTLINE_ITEMS).
    pub items: Vec<OutlineItem>,
    /// The damage, in file order.
    pub errors: Vec<Error>,
}

impl Outline {
    /// The name of an item that holds the bytes after some damage.
    pub const UNREAD: &'static str = "unread";
}

/// Lists the structures and items of any bytes. For a sound class they are those of [`ClassFile::outline`].
///
/// A damaged structure has the items that come before the damage, and ends there. One item named
/// [`Outline::UNREAD`] then has the rest of the code, of the attribute or else of the file, if
/// there is any. [`ClassFile::parse_partial`] gives the constants that the items name.
///
/// ```
/// use classnom::format::outline;
///
/// // The second constant has the unknown tag 99.
/// let outline = outline(b"\xCA\xFE\xBA\xBE\0\0\0\x3D\0\x03\x01\0\x01A\x63\0\0");
/// assert_eq!(outline.errors[0].offset(), 14);
/// let top = outline.items.iter().filter(|item| item.depth == 0).map(|item| item.name);
/// assert!(top.eq(["magic", "minor_version", "major_version", "constant_pool", "unread"]));
/// ```
pub fn outline(bytes: &[u8]) -> Outline {
    let (class, _) = ClassFile::parse_partial(bytes);
    let mut lister = Lister::new(&class);
    let listing = ClassFile::list(&mut lister);
    _ = lister.skip_damage(listing);
    let outline = lister.finish();
    work::charge(bytes.len() + ITEM_STEPS * (outline.items.len() + outline.errors.len()));
    outline
}

/// One structure or item in an outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct OutlineItem {
    /// The JVMS's name for it.
    pub name: &'static str,
    /// Where it starts in the class file.
    pub offset: usize,
    /// Its length in bytes.
    pub length: usize,
    /// How many structures hold it. Its own items follow it, one level deeper.
    pub depth: usize,
    /// The constant that it is, or that it is an index to.
    pub constant: Option<ConstantIndex>,
}

impl ClassFile<'_> {
    /// Lists every structure and item in file order. An attribute that does not decode is one item.
    /// The list ends after [`MAX_OUTLINE_ITEMS`](crate::limits::MAX_OUTLINE_ITEMS).
    ///
    /// # Errors
    /// Only for an edited class that [`ClassFile::to_bytes`] refuses.
    pub fn outline(&self) -> Result<Vec<OutlineItem>, EncodeError> {
        let mut out = Encoder::from_values(&self.constant_pool);
        out.outline = Some(Vec::new());
        self.encode(&mut out)?;
        let (size, items) = (out.position(), out.outline.unwrap_or_default());
        work::charge(size + ITEM_STEPS * items.len());
        Ok(items)
    }
}
