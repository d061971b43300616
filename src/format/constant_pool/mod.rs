//! The constant pool (JVMS 4.4): its framing, and access by index.

mod edit;

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::hint::{black_box, select_unpredictable};

use nom::number::complete::be_u16;

use self::edit::Added;
use super::encode::{Encode, EncodeResult, Encoder};
use super::parse::{ParseResult, fail, in_structure};
use super::{
    ClassIndex, Constant, ConstantIndex, ConstantKind, ModuleIndex, NameAndTypeIndex, PackageIndex,
    Utf8Index, cp_info,
};
use crate::{Error, ErrorKind, Mutf8, Result};

/// The offset of index 0, and of the slot after a `Long` or `Double`.
const UNUSABLE: u32 = u32::MAX;

/// Where `constant_pool_count` stands in a class file.
const COUNT_OFFSET: usize = 8;

/// The constants of a class. It keeps one offset for each, and decodes an entry when asked.
///
/// Entries can be added or replaced but not removed, so an index stays valid.
///
/// ```
/// let mut pool = classnom::format::ConstantPool::new();
/// let list = pool.add_class("java/util/List")?;
/// assert_eq!(pool.add_class("java/util/List")?, list);
/// assert_eq!(pool.class_name(list)?, "java/util/List");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct ConstantPool<'a> {
    /// As the file declares it, which a broken file can get wrong by one.
    count: u16,
    /// Into `parsed` followed by the added bytes.
    offsets: Cow<'a, [u32]>,
    parsed: &'a [u8],
    added: Option<Box<Added>>,
}

/// Parses `constant_pool_count` and the pool.
#[inline]
pub fn constant_pool(input: &[u8]) -> ParseResult<'_, ConstantPool<'_>> {
    in_structure(&"constant_pool", input, |input| {
        let (input, count) = be_u16(input)?;
        let (rest, offsets) = match frame_quickly(input, count.into()) {
            Some(framed) => framed,
            None => frame(input, count.into())?,
        };
        let parsed = &input[..input.len() - rest.len()];
        Ok((rest, ConstantPool { count, offsets: offsets.into(), parsed, added: None }))
    })
}

/// Finds each entry by parsing it.
#[cold]
fn frame(input: &[u8], count: usize) -> ParseResult<'_, Vec<u32>> {
    let mut offsets = vec![UNUSABLE];
    let (rest, ()) = find_entries(input, count, &mut offsets)?;
    Ok((rest, offsets))
}

/// Adds to `offsets` until there are `count`, or an entry does not parse.
fn find_entries<'a>(input: &'a [u8], count: usize, offsets: &mut Vec<u32>) -> ParseResult<'a, ()> {
    let mut rest = input;
    while offsets.len() < count {
        let Ok(offset) = u32::try_from(input.len() - rest.len()) else {
            return fail(rest, ErrorKind::TooLarge);
        };
        let constant;
        (rest, constant) = cp_info(rest)?;
        offsets.extend(&[offset, UNUSABLE][..constant.kind().slots()]);
    }
    Ok((rest, ()))
}

/// Three bits for each tag: by how much its entry is longer than the shortest, or 7 for no tag.
/// A shift gets them sooner than a load from a table would, and each entry waits for them.
const EXTRA_SIZES: u64 = {
    let (mut sizes, mut tag) = (0, 0);
    while tag < TAGS {
        let extra = if let Some(kind) = ConstantKind::from_tag(tag) { kind.size() - 3 } else { 7 };
        sizes |= (extra as u64) << (3 * tag);
        tag += 1;
    }
    sizes
};

/// One more than the highest tag that [`frame_quickly`] knows.
const TAGS: u8 = 21;

/// Does what [`frame`] does with no branch on the tag, which no processor can predict. It leaves
/// whatever is unusual to [`frame`], which then names the error.
#[inline]
fn frame_quickly(input: &[u8], count: usize) -> Option<(&[u8], Vec<u32>)> {
    // No slot takes less than three bytes, so the input justifies the allocation.
    if count == 0 || count > input.len() / 3 || u32::try_from(input.len()).is_err() {
        return None;
    }
    let mut offsets = vec![UNUSABLE; count];
    let mut slots = offsets.iter_mut().skip(1);
    let (mut at, mut touched) = (0, 0);
    while let Some(slot) = slots.next() {
        let &[tag, high, low] = input.get(at..)?.first_chunk()?;
        *slot = at as u32;
        // The pool is about half of a class, so this brings all the rest into the cache meanwhile.
        touched |= input[(2 * at + 256).min(input.len() - 1)];
        let extra = (EXTRA_SIZES.wrapping_shr(3 * u32::from(tag)) & 7) as usize;
        let text = usize::from(u16::from_be_bytes([high, low]));
        at += 3 + select_unpredictable(tag == ConstantKind::Utf8.tag(), text, extra);
        if tag >= TAGS || extra == 7 {
            return None;
        } else if extra + 3 == ConstantKind::Long.size().into() {
            slots.next()?;
        }
    }
    black_box(touched);
    Some((input.get(at..)?, offsets))
}

impl<'a> ConstantPool<'a> {
    /// Makes this empty pool that of the entries before the first that does not parse.
    pub(super) fn fill_until_damage(&mut self, input: &'a [u8]) -> ParseResult<'a, ()> {
        let (input, count) = be_u16(input)?;
        let framing = find_entries(input, count.into(), self.offsets.to_mut());
        let last = self.offsets.iter().rfind(|&&offset| offset != UNUSABLE);
        let rest = last.and_then(|&last| cp_info(&input[last as usize..]).ok()).map_or(input, |it| it.0);
        self.parsed = &input[..input.len() - rest.len()];
        self.count = count.min(self.offsets.len().try_into().unwrap_or(u16::MAX));
        framing
    }

    /// The pool in `source`, from the parts that [`ConstantPool::into_frame`] gave.
    pub(super) fn framed(frame: &'a PoolFrame, source: &'a [u8]) -> Self {
        let (offsets, parsed) = (Cow::Borrowed(&*frame.offsets), &source[COUNT_OFFSET + 2..frame.end]);
        Self { count: frame.count, offsets, parsed, added: None }
    }

    pub(super) fn into_frame(self) -> PoolFrame {
        PoolFrame { count: self.count, end: self.end_offset(), offsets: self.offsets.into() }
    }
}

/// Where the entries of an unedited pool are, without their bytes.
#[derive(Clone)]
pub(super) struct PoolFrame {
    count: u16,
    offsets: Box<[u32]>,
    end: usize,
}

impl ConstantPool<'_> {
    /// A pool with no entries.
    pub fn new() -> Self {
        Self { count: 1, offsets: Cow::Borrowed(&[UNUSABLE]), parsed: &[], added: None }
    }

    /// `constant_pool_count`: one more than the highest index.
    #[inline]
    pub fn count(&self) -> u16 {
        self.count
    }

    /// Every entry with its index.
    pub fn iter(&self) -> impl Iterator<Item = (ConstantIndex, Constant<'_>)> + Clone {
        (1..self.count).filter_map(|index| Some((ConstantIndex(index), cp_info(self.entry(index)).ok()?.1)))
    }

    /// The entry at `index`.
    ///
    /// # Errors
    /// If there is none.
    #[inline]
    pub fn get(&self, index: impl Into<ConstantIndex>) -> Result<Constant<'_>> {
        let index = index.into();
        cp_info(self.entry(index.0)).map(|(_, constant)| constant).map_err(|_| self.mismatch(index))
    }

    /// The kind of the entry at `index`, if there is one.
    #[inline]
    pub fn kind(&self, index: impl Into<ConstantIndex>) -> Option<ConstantKind> {
        ConstantKind::from_tag(*self.entry(index.into().0).first()?)
    }

    /// Where the entry at `index` starts in the class file, if there is one.
    pub fn offset(&self, index: impl Into<ConstantIndex>) -> Option<usize> {
        let index = index.into().0;
        let offset = *self.offsets.get(usize::from(index)).filter(|&&offset| offset != UNUSABLE)?;
        let offset = match self.has_replacements() {
            true => (1..index).map(|earlier| self.exact_entry(earlier).len()).sum(),
            false => offset as usize,
        };
        Some(COUNT_OFFSET + 2 + offset)
    }

    /// The text at `index`.
    ///
    /// # Errors
    /// Here and in the other typed lookups: if an index leads to no entry, or to another kind.
    #[inline]
    pub fn utf8(&self, index: Utf8Index) -> Result<Mutf8<'_>> {
        self.text(index).ok_or_else(|| self.mismatch(index))
    }

    /// The internal name of a class, such as `java/util/Map$Entry`, or an array's descriptor.
    #[inline]
    pub fn class_name(&self, index: ClassIndex) -> Result<Mutf8<'_>> {
        self.name(index.into(), ConstantKind::Class)
    }

    /// The name of a module.
    pub fn module_name(&self, index: ModuleIndex) -> Result<Mutf8<'_>> {
        self.name(index.into(), ConstantKind::Module)
    }

    /// The internal name of a package, such as `java/util`.
    pub fn package_name(&self, index: PackageIndex) -> Result<Mutf8<'_>> {
        self.name(index.into(), ConstantKind::Package)
    }

    /// A name and its descriptor.
    #[inline]
    pub fn name_and_type(&self, index: NameAndTypeIndex) -> Result<(Mutf8<'_>, Mutf8<'_>)> {
        match self.get(index)? {
            Constant::NameAndType(info) => {
                Ok((self.utf8(info.name_index)?, self.utf8(info.descriptor_index)?))
            }
            _ => Err(self.mismatch(index)),
        }
    }

    /// The text of every `Utf8` entry. A class that lacks a name here cannot use it.
    #[inline]
    pub fn texts(&self) -> impl Iterator<Item = Mutf8<'_>> + Clone {
        (1..self.count).filter_map(|index| self.text(Utf8Index(index)))
    }

    #[inline(always)]
    pub(crate) fn text(&self, index: Utf8Index) -> Option<Mutf8<'_>> {
        const UTF8: u8 = ConstantKind::Utf8.tag();
        let &[UTF8, high, low, ref rest @ ..] = self.entry(index.0) else { return None };
        rest.get(..u16::from_be_bytes([high, low]).into()).map(Mutf8::new)
    }

    #[inline]
    fn name(&self, index: ConstantIndex, kind: ConstantKind) -> Result<Mutf8<'_>> {
        match *self.entry(index.0) {
            [tag, high, low, ..] if tag == kind.tag() => {
                self.utf8(Utf8Index(u16::from_be_bytes([high, low])))
            }
            _ => Err(self.mismatch(index)),
        }
    }

    /// The bytes from the entry's tag on; none if there is no entry.
    #[inline(always)]
    pub(crate) fn entry(&self, index: u16) -> &[u8] {
        let offset = *self.offsets.get(usize::from(index)).unwrap_or(&UNUSABLE) as usize;
        if offset < self.parsed.len() { &self.parsed[offset..] } else { self.added_entry(offset) }
    }

    #[inline(never)]
    fn added_entry(&self, offset: usize) -> &[u8] {
        self.added_bytes().get(offset - self.parsed.len()..).unwrap_or_default()
    }

    /// The bytes of the entries that were parsed.
    pub(crate) fn parsed_bytes(&self) -> &[u8] {
        self.parsed
    }

    /// Where the parsed pool ends in the class file.
    pub(crate) fn end_offset(&self) -> usize {
        COUNT_OFFSET + 2 + self.parsed.len()
    }

    fn added_bytes(&self) -> &[u8] {
        self.added.as_ref().map_or(&[], |added| &added.bytes)
    }

    /// The error for an index that does not lead to what its place needs.
    #[cold]
    pub(crate) fn mismatch(&self, index: impl Into<ConstantIndex>) -> Error {
        let index = index.into();
        let kind = match self.kind(index) {
            Some(found) => ErrorKind::WrongConstant { index: index.0, found },
            None => ErrorKind::InvalidIndex(index.0),
        };
        Error::new(kind, self.offset(index).unwrap_or(COUNT_OFFSET), "constant_pool")
    }
}

impl Encode for ConstantPool<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        out.item("constant_pool_count", &self.count)?;
        if out.may_copy() && self.has_replacements() {
            return (1..self.count).try_for_each(|index| self.exact_entry(index).encode(out));
        } else if out.may_copy() {
            self.parsed.encode(out)?;
            return self.added_bytes().encode(out);
        }
        self.iter().try_for_each(|(index, constant)| {
            out.group("cp_info", |out| {
                out.mark_constant(index.0);
                constant.encode(out)
            })
        })
    }
}

impl Default for ConstantPool<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for ConstantPool<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(index, constant)| (index.0, constant))).finish()
    }
}

impl PartialEq for ConstantPool<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.count == other.count && self.iter().eq(other.iter())
    }
}

impl Eq for ConstantPool<'_> {}

impl Hash for ConstantPool<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.count.hash(state);
        self.iter().for_each(|entry| entry.hash(state));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_framing_agrees_with_the_plain_parser() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut framed = 0;
        for _ in 0..20_000 {
            // Zeros keep the text lengths short, and the rest are tags, known or not.
            let byte = |_| if rng.u8(..3) == 0 { 0 } else { rng.u8(1..22) };
            let input: Vec<_> = (0..80).map(byte).collect();
            let count = rng.usize(..8);
            if let Some(quick) = frame_quickly(&input, count) {
                assert_eq!(Ok(quick), frame(&input, count), "{input:?}");
                framed += 1;
            }
        }
        assert!(framed > 4000, "only {framed} pools were framed");
    }
}
