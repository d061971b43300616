//! From pool indices to symbolic operands.

use super::originals::{OriginalMember, Originals};
use crate::edit::{Dynamic, Error, ErrorKind, Member, Result, Text, Value};
use crate::format::{BootstrapMethod, ClassIndex, ConstantIndex, ConstantKind, Utf8Index};
use crate::limits::MAX_NESTING;
use crate::resolve::{ConstantRef, DynamicRef, MemberRef};
use crate::{ClassFile, Mutf8};

/// Looks up the operands of one body.
pub(super) struct Symbols<'c, 'a> {
    pub class: &'c ClassFile<'a>,
    pub bootstraps: &'c [BootstrapMethod<'a>],
    pub originals: &'c mut Originals<'a>,
    /// The bytes that may still be allocated. Each use of a constant is a copy of it.
    pub room: &'c mut usize,
}

impl<'a> Symbols<'_, 'a> {
    /// The quick way to what [`Self::member`] gives. That is left all that is unusual or wrong.
    #[inline(always)]
    pub fn original_member(&mut self, index: u16, is_field: bool) -> Option<&OriginalMember<'a>> {
        let member = self.originals.member(self.class, index);
        let member = member.filter(|it| is_field == (it.kind == ConstantKind::Fieldref))?;
        *self.room = self.room.checked_sub(member.size())?;
        Some(member)
    }

    /// The same for a string, and [`Self::value`].
    #[inline(always)]
    pub fn original_string(&self, index: ConstantIndex) -> Option<Text<'a>> {
        let pool = &self.class.constant_pool;
        let text = pool.text(pool.text_index(index.0, ConstantKind::String)?)?;
        Some(Text::read_through(index.0, self.class.detach(text)?))
    }

    #[inline(always)]
    pub fn utf8(&mut self, index: Utf8Index) -> Result<Text<'a>> {
        self.text_at(index.0, self.class.constant_pool.utf8(index)?)
    }

    #[inline(always)]
    pub fn class_name(&mut self, index: ClassIndex) -> Result<Text<'a>> {
        self.text_at(index.0, self.class.constant_pool.class_name(index)?)
    }

    /// The member at `index`, which is a field if `is_field`, and otherwise a method.
    pub fn member(&mut self, index: ConstantIndex, is_field: bool) -> Result<Member<'a>> {
        match self.class.constant(index)? {
            ConstantRef::Member(member) if is_field == (member.kind == ConstantKind::Fieldref) => {
                self.owned_member(member)
            }
            _ => Err(self.mismatch(index)),
        }
    }

    pub fn call_site(&mut self, index: ConstantIndex) -> Result<Box<Dynamic<'a>>> {
        match self.class.constant(index)? {
            ConstantRef::InvokeDynamic(site) => {
                self.dynamic(site, index.0, 0).inspect(|site| self.originals.add_call_site(index.0, site))
            }
            _ => Err(self.mismatch(index)),
        }
    }

    /// The loadable constant at `index`, which stands within `depth` dynamic ones.
    pub fn value(&mut self, index: ConstantIndex, depth: usize) -> Result<Value<'a>> {
        Ok(match self.class.constant(index)? {
            ConstantRef::Integer(value) => value.into(),
            ConstantRef::Float(value) => value.into(),
            ConstantRef::Long(value) => value.into(),
            ConstantRef::Double(value) => value.into(),
            ConstantRef::String(text) => Value::String(self.text_at(index.0, text)?),
            ConstantRef::Class(name) => Value::Class(self.text_at(index.0, name)?),
            ConstantRef::MethodType(descriptor) => Value::MethodType(self.text(descriptor)?),
            ConstantRef::MethodHandle(it) => {
                Value::MethodHandle(it.kind, self.owned_member(it.member)?.into())
            }
            ConstantRef::Dynamic(constant) => Value::Dynamic(self.dynamic(constant, 0, depth)?),
            _ => return Err(self.mismatch(index)),
        })
    }

    /// Its name keeps `origin`.
    fn dynamic(&mut self, dynamic: DynamicRef<'_>, origin: u16, depth: usize) -> Result<Box<Dynamic<'a>>> {
        let Some(row) = self.bootstraps.get(dynamic.bootstrap_method) else {
            return Err(Error::invalid(format_args!(
                "there is no bootstrap method {}",
                dynamic.bootstrap_method
            )));
        };
        let ConstantRef::MethodHandle(handle) = self.class.constant(row.bootstrap_method_ref)? else {
            return Err(self.mismatch(row.bootstrap_method_ref.into()));
        };
        if depth >= MAX_NESTING {
            return Err(ErrorKind::TooComplex.into());
        }
        self.spend((1 + row.bootstrap_arguments.len()) * size_of::<Dynamic<'_>>())?;
        let mut arguments = Vec::with_capacity(row.bootstrap_arguments.len());
        for index in &row.bootstrap_arguments {
            arguments.push(self.value(index, depth + 1)?);
        }
        self.spend(dynamic.name.len())?;
        Ok(Box::new(Dynamic {
            name: Text::from_pool(self.class, dynamic.name, origin),
            descriptor: self.text(dynamic.descriptor)?,
            bootstrap_kind: handle.kind,
            bootstrap: self.owned_member(handle.member)?,
            arguments,
        }))
    }

    fn owned_member(&mut self, member: MemberRef<'_>) -> Result<Member<'a>> {
        Ok(Member {
            class: self.text(member.class_name)?,
            name: self.text(member.name)?,
            descriptor: self.text(member.descriptor)?,
            is_interface: member.kind == ConstantKind::InterfaceMethodref,
        })
    }

    fn text(&mut self, text: Mutf8<'_>) -> Result<Text<'a>> {
        // Borrowed text counts too, since writing will hash it.
        self.spend(text.as_bytes().len())?;
        Ok(Text::from_pool(self.class, text, 0))
    }

    /// The whole text of the constant at `origin`. That costs nothing, unless it has to be copied.
    #[inline(always)]
    fn text_at(&mut self, origin: u16, text: Mutf8<'_>) -> Result<Text<'a>> {
        let text = Text::from_pool(self.class, text, origin);
        if text.origin() == 0 {
            self.spend(text.as_bytes().len())?;
        }
        Ok(text)
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        let Some(left) = self.room.checked_sub(bytes) else { return Err(ErrorKind::TooComplex.into()) };
        *self.room = left;
        Ok(())
    }

    fn mismatch(&self, index: ConstantIndex) -> Error {
        self.class.constant_pool.mismatch(index).into()
    }
}
