//! The constants that operands were read from. Most operands come back as they were, and then get their
//! old index without a search of the pool.

use crate::edit::{Dynamic, Member, Text};
use crate::format::{ConstantKind, Utf8Index};
use crate::{ClassFile, Mutf8};

/// A reference to a field or a method, all of whose texts are in the bytes that were parsed.
pub(super) struct OriginalMember<'a> {
    pub kind: ConstantKind,
    index: u16,
    /// Its class, name and descriptor.
    texts: [Mutf8<'a>; 3],
}

impl<'a> OriginalMember<'a> {
    #[inline]
    fn read(class: &ClassFile<'a>, index: u16) -> Option<Self> {
        use ConstantKind::{Class, Fieldref, InterfaceMethodref, Methodref, NameAndType};
        let pool = &class.constant_pool;
        let indices = |index, kind: ConstantKind| match *pool.entry(index) {
            [tag, a, b, c, d, ..] if tag == kind.tag() => Some([[a, b], [c, d]].map(u16::from_be_bytes)),
            _ => None,
        };
        let kind = pool
            .kind(Utf8Index(index))
            .filter(|it| matches!(it, Fieldref | Methodref | InterfaceMethodref))?;
        let [owner, name_and_type] = indices(index, kind)?;
        let [name, descriptor] = indices(name_and_type, NameAndType)?;
        let text = |index| class.detach(pool.text(index)?);
        let owner = text(pool.text_index(owner, Class)?)?;
        Some(Self { kind, index, texts: [owner, text(Utf8Index(name))?, text(Utf8Index(descriptor))?] })
    }

    /// Its name tells the constant that it was read from.
    #[inline]
    pub fn to_member(&self) -> Member<'a> {
        let [class, name, descriptor] = self.texts;
        Member {
            class: class.into(),
            name: Text::read_through(self.index, name),
            descriptor: descriptor.into(),
            is_interface: self.kind == ConstantKind::InterfaceMethodref,
        }
    }

    /// The bytes of its texts.
    #[inline]
    pub fn size(&self) -> usize {
        self.texts.iter().map(|text| text.len()).sum()
    }
}

/// The pool may only grow while these are kept.
#[derive(Default)]
pub(in crate::edit) struct Originals<'a> {
    /// By pool index, one more than the row in `members` or in `call_sites`.
    rows: Vec<u16>,
    members: Vec<OriginalMember<'a>>,
    call_sites: Vec<Dynamic<'a>>,
}

impl<'a> Originals<'a> {
    /// The member at `index`, unless that is anything else, or was put into the pool after parsing.
    #[inline(always)]
    pub(super) fn member(&mut self, class: &ClassFile<'a>, index: u16) -> Option<&OriginalMember<'a>> {
        let row = self.row(index).or_else(|| self.add_member(class, index))?;
        self.members.get(row).filter(|member| member.index == index)
    }

    /// Keeps the call site that was read at `index`.
    pub(super) fn add_call_site(&mut self, index: u16, site: &Dynamic<'a>) {
        if self.row(index).is_none() {
            self.call_sites.push(site.clone());
            self.set_row(index, self.call_sites.len() - 1);
        }
    }

    /// The constant that `member` was read from, if it still is that member, and of this `kind`.
    #[inline]
    pub(super) fn member_index(&self, member: &Member<'_>, kind: ConstantKind) -> Option<u16> {
        let original = self.members.get(self.row(member.name.origin())?)?;
        let [class, name, descriptor] = original.texts;
        let is_same = member.class.is(class) && member.name.is(name) && member.descriptor.is(descriptor);
        (is_same && original.kind == kind).then_some(original.index)
    }

    /// The constant that `site` was read from, if it still is that call site.
    pub(super) fn call_site_index(&self, site: &Dynamic<'_>) -> Option<u16> {
        let original = self.call_sites.get(self.row(site.name.origin())?)?;
        Some(original.name.origin()).filter(|&index| index != 0 && original == site)
    }

    #[inline]
    fn row(&self, index: u16) -> Option<usize> {
        usize::from(*self.rows.get(usize::from(index))?).checked_sub(1)
    }

    #[inline]
    fn set_row(&mut self, index: u16, row: usize) {
        if self.rows.len() <= index.into() {
            self.rows.resize((usize::from(index) + 1).next_multiple_of(256), 0);
        }
        self.rows[usize::from(index)] = row as u16 + 1;
    }

    #[inline(never)]
    fn add_member(&mut self, class: &ClassFile<'a>, index: u16) -> Option<usize> {
        if self.members.is_empty() {
            self.members.reserve(usize::from(class.constant_pool.count()) / 5);
        }
        let row = self.members.len();
        self.members.push(OriginalMember::read(class, index)?);
        self.set_row(index, row);
        Some(row)
    }
}
