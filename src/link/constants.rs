//! Resolves the constants that code uses (JVMS 5.4.3), each once for each way of using it.

use std::sync::Arc;

use super::cause::{Cause, Resolved, Stop};
use super::class::Linking;
use super::members::{Use, instantiable};
use super::words;
use crate::format::{ClassIndex, ConstantIndex, ConstantKind, Opcode, ReferenceKind};
use crate::hierarchy::{Header, OBJECT, element_class};
use crate::limits::MAX_NESTING;
use crate::resolve::{ConstantRef, DynamicRef, MemberRef};
use crate::validate::Rule;
use crate::{Mutf8, work};

/// What an instruction does with its constant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// It loads it, calls it as a call site, or only needs the class.
    Value,
    New,
    Member(Use),
}

impl Purpose {
    /// `initializes` tells whether the method may set final fields of the instance, and static ones.
    pub fn of(opcode: Opcode, initializes: [bool; 2]) -> Self {
        let member = |kind, may_initialize| Self::Member(Use { kind, may_initialize, is_handle: false });
        match opcode {
            Opcode::New => Self::New,
            Opcode::Getfield => member(ReferenceKind::GET_FIELD, false),
            Opcode::Getstatic => member(ReferenceKind::GET_STATIC, false),
            Opcode::Putfield => member(ReferenceKind::PUT_FIELD, initializes[0]),
            Opcode::Putstatic => member(ReferenceKind::PUT_STATIC, initializes[1]),
            Opcode::Invokevirtual => member(ReferenceKind::INVOKE_VIRTUAL, false),
            Opcode::Invokespecial => member(ReferenceKind::INVOKE_SPECIAL, false),
            Opcode::Invokestatic => member(ReferenceKind::INVOKE_STATIC, false),
            Opcode::Invokeinterface => member(ReferenceKind::INVOKE_INTERFACE, false),
            _ => Self::Value,
        }
    }

    /// A bit of its own among 16.
    pub fn bit(self) -> u16 {
        1 << match self {
            Self::Value => 0,
            Self::New => 10,
            Self::Member(Use { kind, may_initialize, .. }) => kind.0 + if may_initialize { 8 } else { 0 },
        }
    }
}

/// How far one constant has been resolved.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress<'l> {
    /// The [purposes](Purpose::bit) that it has been resolved for.
    tried: u16,
    /// For a `Class` that has resolved, where the members that name it are looked for.
    owner: Option<&'l Arc<Header>>,
}

impl<'l> Linking<'l> {
    /// Why the constant cannot serve for `purpose`.
    #[inline]
    pub(super) fn failure(&mut self, index: ConstantIndex, purpose: Purpose) -> Option<Arc<Cause>> {
        let tried = &mut self.constants.get_mut(usize::from(index.0))?.tried;
        let key = (index, purpose.bit());
        // Marking it first also ends a dynamic constant that is an argument to itself.
        if std::mem::replace(tried, *tried | purpose.bit()) & purpose.bit() == 0
            && let Err(Stop::Fails(cause)) = self.resolve_constant(index, purpose)
        {
            self.failures.insert(key, cause);
        }
        if self.failures.is_empty() { None } else { self.failures.get(&key).cloned() }
    }

    /// A constant of the wrong kind is a fault of the format, and is passed over.
    fn resolve_constant(&mut self, index: ConstantIndex, purpose: Purpose) -> Resolved {
        work::charge(50);
        if let (Purpose::Member(usage), Some((class, member))) = (purpose, self.member_at(index)) {
            let owner = self.owner_at(class, member.class_name)?;
            return self.resolve_member(owner, member, usage);
        }
        match (self.class.constant(index).map_err(|_| Stop::NotJudged)?, purpose) {
            (ConstantRef::Class(name), Purpose::New) => {
                self.resolve_class(name.as_bytes())?.map_or(Ok(()), |class| instantiable(class))
            }
            (ConstantRef::Class(name), _) => self.resolve_class(name.as_bytes()).map(drop),
            (ConstantRef::MethodType(descriptor), _) => self.resolve_descriptor(descriptor),
            (ConstantRef::MethodHandle(handle), _) => {
                let usage = Use { kind: handle.kind, may_initialize: false, is_handle: true };
                let owner = self.owner_named(handle.member.class_name);
                judged(owner.and_then(|owner| self.resolve_member(owner, handle.member, usage)))?;
                self.resolve_descriptor(handle.member.descriptor)
            }
            (ConstantRef::Dynamic(dynamic) | ConstantRef::InvokeDynamic(dynamic), _) => {
                self.resolve_dynamic(dynamic)
            }
            _ => Ok(()),
        }
    }

    /// A well-formed reference to a field or method, after the index of its class. Most constants are such.
    fn member_at(&self, index: ConstantIndex) -> Option<(ClassIndex, MemberRef<'l>)> {
        use ConstantKind::{Fieldref, InterfaceMethodref, Methodref, NameAndType};
        let pool = &self.class.constant_pool;
        let pair = |index: u16| {
            let [tag, a, b, c, d, ..] = *pool.entry(index) else { return None };
            Some((ConstantKind::from_tag(tag)?, u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d])))
        };
        let (kind @ (Fieldref | Methodref | InterfaceMethodref), class, member) = pair(index.0)? else {
            return None;
        };
        let (NameAndType, name, descriptor) = pair(member)? else { return None };
        let (name, descriptor) = (pool.text(name.into())?, pool.text(descriptor.into())?);
        let class_name = pool.class_name(class.into()).ok()?;
        Some((class.into(), MemberRef { kind, class_name, name, descriptor }))
    }

    /// As [`Self::owner_named`], once for each `Class` constant that resolves.
    fn owner_at(&mut self, index: ClassIndex, name: Mutf8<'_>) -> Resolved<&'l Arc<Header>> {
        let index = usize::from(index.0);
        if let Some(owner) = self.constants.get(index).and_then(|it| it.owner) {
            work::charge(name.len());
            return Ok(owner);
        }
        let owner = self.owner_named(name)?;
        if let Some(progress) = self.constants.get_mut(index) {
            progress.owner = Some(owner);
        }
        Ok(owner)
    }

    /// Where the members of the class or array type `name` are looked for.
    fn owner_named(&self, name: Mutf8<'_>) -> Resolved<&'l Arc<Header>> {
        match self.resolve_class(name.as_bytes())? {
            Some(class) if !name.as_bytes().starts_with(b"[") => Ok(class),
            _ => self.linker.load(OBJECT),
        }
    }

    /// JVMS 5.4.3.6: the bootstrap method, the type, and then each argument.
    fn resolve_dynamic(&mut self, dynamic: DynamicRef<'_>) -> Resolved {
        let row =
            self.bootstraps.get(dynamic.bootstrap_method).filter(|_| self.depth < MAX_NESTING / 4).cloned();
        let row = row.ok_or(Stop::NotJudged)?;
        work::charge(10 * row.bootstrap_arguments.len());
        self.depth += 1;
        let failure = self
            .failure(row.bootstrap_method_ref.into(), Purpose::Value)
            .map(Stop::Fails)
            .or_else(|| self.resolve_descriptor(dynamic.descriptor).err())
            .or_else(|| {
                row.bootstrap_arguments
                    .iter()
                    .find_map(|it| self.failure(it, Purpose::Value))
                    .map(Stop::Fails)
            });
        self.depth -= 1;
        failure.map_or_else(|| self.check_lambda(dynamic, &row), Err)
    }

    /// Resolves each class in a field or method descriptor.
    pub(super) fn resolve_descriptor(&self, descriptor: Mutf8<'_>) -> Resolved {
        let mut rest = descriptor.as_bytes();
        work::charge(rest.len());
        while let Some(start) = rest.iter().position(|&byte| byte == b'L') {
            let length = rest[start..].iter().position(|&byte| byte == b';').unwrap_or(rest.len() - start);
            judged(self.resolve_class(&rest[start + 1..start + length]).map(drop))?;
            rest = &rest[start + length..];
        }
        Ok(())
    }

    /// JVMS 5.4.3.1. For an array type it gives the class of the elements, unless they are primitive.
    pub(super) fn resolve_class(&self, name: &[u8]) -> Resolved<Option<&'l Arc<Header>>> {
        let Some(name) = element_class(name) else { return Ok(None) };
        if name == self.header.name().as_bytes() {
            return Ok(Some(self.header));
        }
        let class = self.linker.load(name)?;
        match self.linker.barrier(self.header, class) {
            Some(problem) => {
                Cause::of_class(Rule::Access, name, format!("{} {problem}", words::class(class))).raise()
            }
            None => Ok(Some(class)),
        }
    }
}

/// Lets resolving go on after a part that is not judged.
fn judged(resolved: Resolved) -> Resolved {
    if let Err(Stop::NotJudged) = resolved { Ok(()) } else { resolved }
}
