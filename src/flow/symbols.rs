//! The types behind constants. Each constant is read once, however many instructions use it.

use super::{Fault, Name, Names, Type};
use crate::format::{ClassIndex, Constant, ConstantIndex, ConstantKind, ConstantPool, Utf8Index};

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
    /// For a `Class`, and for the `Utf8` of its name.
    class: Type,
    /// One more than the row in `descriptors` for a `Utf8`, and in `members` for other kinds.
    row: u32,
}

/// It borrows nothing, so the pool can grow between calls. All calls must pass the same pool.
pub(crate) struct Symbols {
    pub names: Names,
    cached: Vec<Cached>,
    descriptors: Vec<Descriptor>,
    members: Vec<Member>,
    /// The parameters of all descriptors, end to end, as they stand in a frame.
    parameters: Vec<Type>,
}

impl Symbols {
    pub fn new(pool: &ConstantPool<'_>) -> Self {
        let count = usize::from(pool.count());
        Self {
            names: Names::new(),
            cached: vec![Cached::default(); count],
            descriptors: Vec::with_capacity(count / 4),
            members: Vec::with_capacity(count / 4),
            parameters: Vec::with_capacity(count / 4),
        }
    }

    /// The class or array type of a `Class` constant.
    #[inline]
    pub fn class(&mut self, pool: &ConstantPool<'_>, index: ClassIndex) -> Result<Type, Fault> {
        let broken = Fault::BrokenConstant(index.into());
        let Ok(Constant::Class(name)) = pool.get(index) else { return Err(broken) };
        if self.cached(name.0).class == Type::TOP {
            let text = pool.text(name).ok_or(broken)?;
            self.cached(name.0).class = self.class_named(text.as_bytes())?.ok_or(broken)?;
        }
        Ok(self.cached(name.0).class)
    }

    /// The type with this internal name or array descriptor; none if that is malformed.
    pub fn class_named(&mut self, mut text: &[u8]) -> Result<Option<Type>, Fault> {
        match text {
            [] => Ok(None),
            [b'[', ..] => Ok(self.field_type(&mut text)?.filter(|_| text.is_empty())),
            _ => Ok(Some(Type::class(self.names.intern(text)?))),
        }
    }

    #[inline]
    pub fn member(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Result<Member, Fault> {
        let row = self.cached(index.0).row as usize;
        match self.members.get(row.wrapping_sub(1)) {
            Some(member) if member.index == index => Ok(*member),
            _ => self.read_member(pool, index),
        }
    }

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
            self.cached.resize(index + 1, Cached::default());
        }
        &mut self.cached[index]
    }

    fn read_member(&mut self, pool: &ConstantPool<'_>, index: ConstantIndex) -> Result<Member, Fault> {
        use Constant::*;
        let broken = Fault::BrokenConstant(index);
        let constant = pool.get(index).map_err(|_| broken)?;
        let (class, name_and_type) = match constant {
            Fieldref(info) | Methodref(info) | InterfaceMethodref(info) => {
                (self.class(pool, info.class_index)?, info.name_and_type_index)
            }
            Dynamic(info) | InvokeDynamic(info) => (Type::TOP, info.name_and_type_index),
            _ => return Err(broken),
        };
        let Ok(NameAndType(info)) = pool.get(name_and_type) else { return Err(broken) };
        let descriptor = self.descriptor(pool, info.descriptor_index)?;
        if descriptor.is_method == matches!(constant, Fieldref(_) | Dynamic(_)) {
            return Err(broken);
        }
        let member = Member {
            index,
            kind: constant.kind(),
            class,
            name_index: info.name_index,
            descriptor_index: info.descriptor_index,
            descriptor,
            is_constructor: pool.text(info.name_index).ok_or(broken)?.as_bytes() == b"<init>",
        };
        self.members.push(member);
        self.cached(index.0).row = self.members.len() as u32;
        Ok(member)
    }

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
    fn field_type(&mut self, text: &mut &[u8]) -> Result<Option<Type>, Fault> {
        let dimensions = text.iter().take_while(|&&byte| byte == b'[').count();
        let Some((&tag, mut rest)) = text[dimensions..].split_first() else { return Ok(None) };
        let element = match tag {
            b'I' => Type::INT,
            b'J' => Type::LONG,
            b'F' => Type::FLOAT,
            b'D' => Type::DOUBLE,
            b'Z' => Type::BOOLEAN,
            b'B' => Type::BYTE,
            b'C' => Type::CHAR,
            b'S' => Type::SHORT,
            b'L' => {
                let Some(end @ 1..) = semicolon(rest) else { return Ok(None) };
                let name = self.names.intern(&rest[..end])?;
                rest = &rest[end + 1..];
                Type::class(name)
            }
            _ => return Ok(None),
        };
        *text = rest;
        Ok(u8::try_from(dimensions).ok().map(|dimensions| element.with_dimensions(dimensions)))
    }
}

/// Where the first `;` is. Names are long, so it looks at eight bytes at a time.
fn semicolon(text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (words, rest) = text.as_chunks();
    for (number, word) in words.iter().enumerate() {
        let differences = u64::from_le_bytes(*word) ^ (ONES * u64::from(b';'));
        let zeros = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        if zeros != 0 {
            return Some(number * 8 + zeros.trailing_zeros() as usize / 8);
        }
    }
    Some(words.len() * 8 + rest.iter().position(|&byte| byte == b';')?)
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
