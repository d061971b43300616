//! The types behind constants. Each constant is read once, however many instructions use it.

use super::{Fault, Name, Names, Reused, Type, reused};
use crate::format::{ClassIndex, ConstantIndex, ConstantKind, ConstantPool, Utf8Index};
use crate::grammar::BaseType;

const CLASS: u8 = ConstantKind::Class.tag();
const NAME_AND_TYPE: u8 = ConstantKind::NameAndType.tag();

/// A field or method descriptor. A field's type is the result, and it has no parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Descriptor {
    first_slot: u32,
    /// The slots that the parameters take.
    pub slots: u32,
    /// [`Type::TOP`] for `void`.
    pub result: Type,
    pub is_method: bool,
}

/// A reference to a field or method, a call site, or a dynamic constant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub index: ConstantIndex,
    pub kind: ConstantKind,
    /// The class that is named; [`Type::TOP`] where a bootstrap method stands in for it.
    pub class: Type,
    pub name_index: Utf8Index,
    pub descriptor_index: Utf8Index,
    pub descriptor: Descriptor,
    pub is_constructor: bool,
}

#[derive(Clone, Copy, Default)]
struct Cached {
    /// For the `Utf8` of a class's name, which any number of `Class` constants can share.
    class: Type,
    /// One more than the row in `descriptors` for a `Utf8`, and in `members` for other kinds.
    row: u32,
}

/// It borrows nothing, so the pool can grow between calls. All calls must pass the same pool.
pub(crate) struct Symbols {
    pub names: Names,
    cached: Reused<Cached>,
    descriptors: Reused<Descriptor>,
    members: Reused<Member>,
    /// The parameters of all descriptors, end to end, as they stand in a frame.
    parameters: Reused<Type>,
}

impl Symbols {
    pub fn new(pool: &ConstantPool<'_>) -> Self {
        let count = usize::from(pool.count());
        Self {
            names: Names::new(count),
            cached: reused!(Cached).filled(count, Cached::default()),
            descriptors: reused!(Descriptor),
            members: reused!(Member),
            parameters: reused!(Type),
        }
    }

    /// The class or array type of a `Class` constant.
    #[inline]
    pub fn class(&mut self, pool: &ConstantPool<'_>, index: ClassIndex) -> Result<Type, Fault> {
        let broken = Fault::BrokenConstant(index.into());
        let [CLASS, high, low, ..] = *pool.entry(index.0) else { return Err(broken) };
        let name = u16::from_be_bytes([high, low]);
        match self.cached(name).class {
            Type::TOP => self.read_class(pool, Utf8Index(name))?.ok_or(broken),
            class => Ok(class),
        }
    }

    fn read_class(&mut self, pool: &ConstantPool<'_>, name: Utf8Index) -> Result<Option<Type>, Fault> {
        let class = self.class_named(pool.text(name).unwrap_or_default().as_bytes())?;
        Ok(class.inspect(|&class| self.cached(name.0).class = class))
    }

    /// The type with this internal name or array descriptor; none if that is malformed.
    pub fn class_named(&mut self, mut text: &[u8]) -> Result<Option<Type>, Fault> {
        match text {
            [] => Ok(None),
            [b'[', ..] => Ok(self.field_type(&mut text)?.filter(|_| text.is_empty())),
            _ => Ok(Some(Type::class(self.names.intern(text)?))),
        }
    }

    #[inline(always)]
    pub fn member(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Result<Member, Fault> {
        let row = self.cached(index.0).row as usize;
        match self.members.get(row.wrapping_sub(1)) {
            Some(member) if member.index == index => Ok(*member),
            _ => self.read_member(pool, index),
        }
    }

    #[inline]
    pub fn descriptor(&mut self, pool: &ConstantPool<'_>, index: Utf8Index) -> Result<Descriptor, Fault> {
        let broken = Fault::BrokenConstant(index.into());
        let text = pool.text(index).ok_or(broken)?;
        if self.cached(index.0).row == 0 {
            let first_slot = self.parameters.len();
            let descriptor = self.read_descriptor(text.as_bytes())?;
            if descriptor.is_none() {
                self.parameters.truncate(first_slot);
            }
            self.descriptors.extend(descriptor);
            // A broken one is remembered too, or each method that uses it would read it again.
            self.cached(index.0).row = descriptor.map_or(u32::MAX, |_| self.descriptors.len() as u32);
        }
        let row = self.cached(index.0).row as usize;
        self.descriptors.get(row - 1).copied().ok_or(broken)
    }

    /// The parameters as they stand in a frame.
    #[inline]
    pub fn parameters(&self, descriptor: Descriptor) -> &[Type] {
        &self.parameters[descriptor.first_slot as usize..][..descriptor.slots as usize]
    }

    /// What `ldc`, `ldc_w` or `ldc2_w` pushes.
    pub fn loadable(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Result<Type, Fault> {
        Ok(match pool.kind(index) {
            Some(ConstantKind::Integer) => Type::INT,
            Some(ConstantKind::Float) => Type::FLOAT,
            Some(ConstantKind::Long) => Type::LONG,
            Some(ConstantKind::Double) => Type::DOUBLE,
            Some(ConstantKind::String) => Type::class(Name::STRING),
            Some(ConstantKind::Class) => Type::class(Name::CLASS),
            Some(ConstantKind::MethodType) => Type::class(Name::METHOD_TYPE),
            Some(ConstantKind::MethodHandle) => Type::class(Name::METHOD_HANDLE),
            Some(ConstantKind::Dynamic) => self.member(pool, index)?.descriptor.result,
            _ => return Err(Fault::BrokenConstant(index)),
        })
    }

    #[inline]
    fn cached(&mut self, index: u16) -> &mut Cached {
        let index = usize::from(index);
        if index >= self.cached.len() {
            self.grow_to(index);
        }
        &mut self.cached[index]
    }

    #[cold]
    fn grow_to(&mut self, index: usize) {
        self.cached.resize(index + 1, Cached::default());
    }

    #[inline(never)]
    fn read_member(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Result<Member, Fault> {
        use ConstantKind::*;
        let broken = Fault::BrokenConstant(index);
        let [tag, a, b, c, d, ..] = *pool.entry(index.0) else { return Err(broken) };
        let kind = ConstantKind::from_tag(tag).ok_or(broken)?;
        let class = match kind {
            Fieldref | Methodref | InterfaceMethodref => {
                self.class(pool, u16::from_be_bytes([a, b]).into())?
            }
            Dynamic | InvokeDynamic => Type::TOP,
            _ => return Err(broken),
        };
        let [NAME_AND_TYPE, a, b, c, d, ..] = *pool.entry(u16::from_be_bytes([c, d])) else {
            return Err(broken);
        };
        let (name_index, descriptor_index) =
            (u16::from_be_bytes([a, b]).into(), u16::from_be_bytes([c, d]).into());
        let descriptor = self.descriptor(pool, descriptor_index)?;
        if descriptor.is_method == matches!(kind, Fieldref | Dynamic) {
            return Err(broken);
        }
        let is_constructor = pool.text(name_index).ok_or(broken)?.as_bytes() == b"<init>";
        let member = Member { index, kind, class, name_index, descriptor_index, descriptor, is_constructor };
        self.members.push(member);
        self.cached(index.0).row = self.members.len() as u32;
        Ok(member)
    }

    #[inline(never)]
    fn read_descriptor(&mut self, mut text: &[u8]) -> Result<Option<Descriptor>, Fault> {
        let first_slot = self.parameters.len() as u32;
        let is_method = text.starts_with(b"(");
        if is_method {
            text = &text[1..];
            while !text.starts_with(b")") {
                let Some(parameter) = self.field_type(&mut text)? else { return Ok(None) };
                self.parameters.push(parameter.promoted());
                self.parameters.extend(parameter.is_wide().then_some(Type::HALF));
            }
            text = &text[1..];
        }
        let result = match text {
            b"V" if is_method => Some(Type::TOP),
            _ => self.field_type(&mut text)?.filter(|_| text.is_empty()),
        };
        let slots = self.parameters.len() as u32 - first_slot;
        Ok(result.map(|result| Descriptor { first_slot, slots, result: result.promoted(), is_method }))
    }

    /// Takes one field descriptor from the start of `text`.
    #[inline(always)]
    fn field_type(&mut self, text: &mut &[u8]) -> Result<Option<Type>, Fault> {
        let dimensions = text.iter().take_while(|&&byte| byte == b'[').count();
        let Some((&tag, mut rest)) = text[dimensions..].split_first() else { return Ok(None) };
        let element = if tag != b'L' {
            BASE_TYPES[usize::from(tag)]
        } else if let Some(after) = rest.strip_prefix(b"java/lang/Object;") {
            // Erasure makes it by far the commonest.
            rest = after;
            Type::OBJECT
        } else {
            let Some(end @ 1..) = semicolon(rest) else { return Ok(None) };
            let name = self.names.intern(&rest[..end])?;
            rest = &rest[end + 1..];
            Type::class(name)
        };
        *text = rest;
        let dimensions = u8::try_from(dimensions).ok().filter(|_| element != Type::TOP);
        Ok(dimensions.map(|dimensions| element.with_dimensions(dimensions)))
    }
}

/// By the byte of its descriptor; [`Type::TOP`] for other bytes.
static BASE_TYPES: [Type; 256] = {
    let (mut types, mut byte) = ([Type::TOP; 256], 0);
    while byte < types.len() {
        if let Some(base) = BaseType::from_descriptor(byte as u8 as char) {
            types[byte] = Type::base(base);
        }
        byte += 1;
    }
    types
};

/// Where the first `;` is. Names are long, so it looks at eight bytes at a time.
#[inline]
pub(crate) fn semicolon(text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let Some(last) = text.len().checked_sub(8) else { return text.iter().position(|&byte| byte == b';') };
    let mut at = 0;
    loop {
        let differences = u64::from_le_bytes(*text[at..].first_chunk()?) ^ (ONES * u64::from(b';'));
        // Taking one from a zero byte sets its top bit.
        let zeros = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        if zeros != 0 {
            return Some(at + zeros.trailing_zeros() as usize / 8);
        } else if at == last {
            return None;
        }
        // The last word overlaps the one before.
        at = last.min(at + 8);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_quick_search_agrees_with_the_plain_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let byte = |rng: &mut fastrand::Rng| if rng.bool() { rng.u8(..) } else { rng.u8(b'6'..b'A') };
            let text: Vec<u8> = (0..rng.usize(..40)).map(|_| byte(&mut rng)).collect();
            assert_eq!(super::semicolon(&text), text.iter().position(|&byte| byte == b';'));
        }
    }
}
