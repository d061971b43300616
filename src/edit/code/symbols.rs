//! From pool indices to symbolic operands.

use crate::edit::{Dynamic, Error, ErrorKind, Member, Result, Text, Value};
use crate::format::{BootstrapMethod, ClassIndex, ConstantIndex, ConstantKind, Utf8Index};
use crate::limits::MAX_NESTING;
use crate::resolve::{ConstantRef, DynamicRef, MemberRef};
use crate::{ClassFile, Mutf8};

/// Looks up the operands of one body.
pub(super) struct Symbols<'c, 'a> {
    class: &'c ClassFile<'a>,
    bootstraps: &'c [BootstrapMethod<'a>],
    /// The bytes that may still be allocated. Each use of a constant is a copy of it.
    room: &'c mut usize,
}

impl<'c, 'a> Symbols<'c, 'a> {
    pub fn new(class: &'c ClassFile<'a>, bootstraps: &'c [BootstrapMethod<'a>], room: &'c mut usize) -> Self {
        Self { class, bootstraps, room }
    }

    pub fn utf8(&mut self, index: Utf8Index) -> Result<Text<'a>> {
        self.text_at(index.0, self.class.constant_pool.utf8(index)?)
    }

    pub fn class_name(&mut self, index: ClassIndex) -> Result<Text<'a>> {
        self.text_at(index.0, self.class.constant_pool.class_name(index)?)
    }

    /// The member at `index`, which is a field if `is_field`, and otherwise a method.
    pub fn member(&mut self, index: ConstantIndex, is_field: bool) -> Result<Member<'a>> {
        match self.class.constant(index)? {
            ConstantRef::Member(member) if is_field == (member.kind == ConstantKind::Fieldref) => {
                self.owned_member(member, index.0)
            }
            _ => Err(self.mismatch(index)),
        }
    }

    pub fn call_site(&mut self, index: ConstantIndex) -> Result<Box<Dynamic<'a>>> {
        match self.class.constant(index)? {
            ConstantRef::InvokeDynamic(site) => self.dynamic(site, 0),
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
                Value::MethodHandle(it.kind, self.owned_member(it.member, 0)?.into())
            }
            ConstantRef::Dynamic(constant) => Value::Dynamic(self.dynamic(constant, depth)?),
            _ => return Err(self.mismatch(index)),
        })
    }

    fn dynamic(&mut self, dynamic: DynamicRef<'_>, depth: usize) -> Result<Box<Dynamic<'a>>> {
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
        Ok(Box::new(Dynamic {
            name: self.text(dynamic.name)?,
            descriptor: self.text(dynamic.descriptor)?,
            bootstrap_kind: handle.kind,
            bootstrap: self.owned_member(handle.member, 0)?,
            arguments,
        }))
    }

    /// The member's name keeps `origin`.
    fn owned_member(&mut self, member: MemberRef<'_>, origin: u16) -> Result<Member<'a>> {
        self.spend(member.name.len())?;
        Ok(Member {
            class: self.text(member.class_name)?,
            name: Text::from_pool(self.class, member.name, origin),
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
    fn text_at(&mut self, origin: u16, text: Mutf8<'_>) -> Result<Text<'a>> {
        let text = Text::from_pool(self.class, text, origin);
        if text.origin() == 0 {
            self.spend(text.as_bytes().len())?;
        }
        Ok(text)
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        *self.room = self.room.checked_sub(bytes).ok_or(ErrorKind::TooComplex)?;
        Ok(())
    }

    fn mismatch(&self, index: ConstantIndex) -> Error {
        self.class.constant_pool.mismatch(index).into()
    }
}
