//! Constants with their indices followed.

use crate::format::{
    Constant, ConstantIndex, ConstantKind, DynamicInfo, MemberRefIndex, MethodHandleIndex, ReferenceKind,
};
use crate::{ClassFile, Mutf8, Result};

/// A constant with everything that it refers to looked up, from [`ClassFile::constant`].
/// `Display` gives a form for listings.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?;
/// let classnom::resolve::ConstantRef::Class(name) = class.constant(class.this_class)? else { panic!() };
/// assert_eq!(name, "sample/Point");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ConstantRef<'c> {
    /// Text that is not a string literal.
    Utf8(Mutf8<'c>),
    /// An `int`, or a narrower type.
    Integer(i32),
    /// A `float`.
    Float(f32),
    /// A `long`.
    Long(i64),
    /// A `double`.
    Double(f64),
    /// A class by its internal name, or an array type by its descriptor.
    Class(Mutf8<'c>),
    /// A string literal.
    String(Mutf8<'c>),
    /// A field or method.
    Member(MemberRef<'c>),
    /// A name and its descriptor.
    NameAndType(Mutf8<'c>, Mutf8<'c>),
    /// A method handle.
    MethodHandle(MethodHandleRef<'c>),
    /// A method type, by its descriptor.
    MethodType(Mutf8<'c>),
    /// A constant that a bootstrap method computes.
    Dynamic(DynamicRef<'c>),
    /// A call site that a bootstrap method computes.
    InvokeDynamic(DynamicRef<'c>),
    /// A module, by name.
    Module(Mutf8<'c>),
    /// A package, by its internal name.
    Package(Mutf8<'c>),
}

/// A reference to a field or method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct MemberRef<'c> {
    /// `Fieldref`, `Methodref` or `InterfaceMethodref`.
    pub kind: ConstantKind,
    /// The internal name of its class.
    pub class_name: Mutf8<'c>,
    /// Its name.
    pub name: Mutf8<'c>,
    /// Its descriptor.
    pub descriptor: Mutf8<'c>,
}

/// A method handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct MethodHandleRef<'c> {
    /// What it does with the member.
    pub kind: ReferenceKind,
    /// The member.
    pub member: MemberRef<'c>,
}

/// A dynamic constant or call site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DynamicRef<'c> {
    /// Its position in [`ClassFile::bootstraps`]. It is not followed here, since a dynamic
    /// constant can be an argument to its own bootstrap method.
    pub bootstrap_method: usize,
    /// Its name.
    pub name: Mutf8<'c>,
    /// Its descriptor.
    pub descriptor: Mutf8<'c>,
}

impl ClassFile<'_> {
    /// The constant at `index`, such as the operand of an instruction, with its indices followed.
    ///
    /// # Errors
    /// If one of them leads to nothing, or to the wrong kind.
    pub fn constant(&self, index: impl Into<ConstantIndex>) -> Result<ConstantRef<'_>> {
        let (pool, index) = (&self.constant_pool, index.into());
        let dynamic = |info: DynamicInfo| -> Result<_> {
            let (name, descriptor) = pool.name_and_type(info.name_and_type_index)?;
            Ok(DynamicRef { bootstrap_method: info.bootstrap_method_attr_index.into(), name, descriptor })
        };
        Ok(match pool.get(index)? {
            Constant::Utf8(text) => ConstantRef::Utf8(text),
            Constant::Integer(value) => ConstantRef::Integer(value),
            Constant::Float(bits) => ConstantRef::Float(f32::from_bits(bits)),
            Constant::Long(value) => ConstantRef::Long(value),
            Constant::Double(bits) => ConstantRef::Double(f64::from_bits(bits)),
            Constant::Class(name) => ConstantRef::Class(pool.utf8(name)?),
            Constant::String(text) => ConstantRef::String(pool.utf8(text)?),
            Constant::Fieldref(_) | Constant::Methodref(_) | Constant::InterfaceMethodref(_) => {
                ConstantRef::Member(self.member_ref(index.0.into())?)
            }
            Constant::NameAndType(info) => {
                ConstantRef::NameAndType(pool.utf8(info.name_index)?, pool.utf8(info.descriptor_index)?)
            }
            Constant::MethodHandle(_) => ConstantRef::MethodHandle(self.method_handle(index.0.into())?),
            Constant::MethodType(descriptor) => ConstantRef::MethodType(pool.utf8(descriptor)?),
            Constant::Dynamic(info) => ConstantRef::Dynamic(dynamic(info)?),
            Constant::InvokeDynamic(info) => ConstantRef::InvokeDynamic(dynamic(info)?),
            Constant::Module(name) => ConstantRef::Module(pool.utf8(name)?),
            Constant::Package(name) => ConstantRef::Package(pool.utf8(name)?),
        })
    }

    pub(crate) fn member_ref(&self, index: MemberRefIndex) -> Result<MemberRef<'_>> {
        let pool = &self.constant_pool;
        let constant = pool.get(index)?;
        let (Constant::Fieldref(info) | Constant::Methodref(info) | Constant::InterfaceMethodref(info)) =
            constant
        else {
            return Err(pool.mismatch(index));
        };
        let (name, descriptor) = pool.name_and_type(info.name_and_type_index)?;
        Ok(MemberRef {
            kind: constant.kind(),
            class_name: pool.class_name(info.class_index)?,
            name,
            descriptor,
        })
    }

    pub(crate) fn method_handle(&self, index: MethodHandleIndex) -> Result<MethodHandleRef<'_>> {
        match self.constant_pool.get(index)? {
            Constant::MethodHandle(info) => Ok(MethodHandleRef {
                kind: info.reference_kind,
                member: self.member_ref(info.reference_index)?,
            }),
            _ => Err(self.constant_pool.mismatch(index)),
        }
    }
}
