//! Every item of a class file with its byte offset, taken from the encoders as they run.

use super::{ClassFile, ConstantIndex, Encode, Encoder};
use crate::EncodeError;

/// One structure or item in [`ClassFile::outline`].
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
        Ok(out.outline.unwrap_or_default())
    }
}
