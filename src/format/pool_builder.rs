//! Shorthands that add a constant together with the constants it needs.

use super::{
    ClassIndex, Constant, ConstantIndex, ConstantPool, MemberRefIndex, MemberRefInfo, MethodHandleIndex,
    MethodHandleInfo, ModuleIndex, NameAndTypeIndex, NameAndTypeInfo, PackageIndex, ReferenceKind, Utf8Index,
};
use crate::{EncodeError, Mutf8};

type Added<I> = Result<I, EncodeError>;

/// Each of these reuses equal entries, and fails as [`ConstantPool::add`] does. Class and package
/// names are internal names, with `/`.
impl ConstantPool<'_> {
    /// Adds a `Utf8`.
    pub fn add_utf8(&mut self, text: &str) -> Added<Utf8Index> {
        self.add_as(Constant::Utf8(Mutf8::new(&Mutf8::encode(text))))
    }

    /// Adds a `Class`.
    pub fn add_class(&mut self, name: &str) -> Added<ClassIndex> {
        self.add_named(Constant::Class, name)
    }

    /// Adds a `String`.
    pub fn add_string(&mut self, text: &str) -> Added<ConstantIndex> {
        self.add_named(Constant::String, text)
    }

    /// Adds a `MethodType`.
    pub fn add_method_type(&mut self, descriptor: &str) -> Added<ConstantIndex> {
        self.add_named(Constant::MethodType, descriptor)
    }

    /// Adds a `Module`.
    pub fn add_module(&mut self, name: &str) -> Added<ModuleIndex> {
        self.add_named(Constant::Module, name)
    }

    /// Adds a `Package`.
    pub fn add_package(&mut self, name: &str) -> Added<PackageIndex> {
        self.add_named(Constant::Package, name)
    }

    /// Adds a `NameAndType`.
    pub fn add_name_and_type(&mut self, name: &str, descriptor: &str) -> Added<NameAndTypeIndex> {
        let (name_index, descriptor_index) = (self.add_utf8(name)?, self.add_utf8(descriptor)?);
        self.add_as(Constant::NameAndType(NameAndTypeInfo { name_index, descriptor_index }))
    }

    /// Adds a `Fieldref`.
    pub fn add_fieldref(&mut self, class: &str, name: &str, descriptor: &str) -> Added<MemberRefIndex> {
        self.add_member(Constant::Fieldref, class, name, descriptor)
    }

    /// Adds a `Methodref`.
    pub fn add_methodref(&mut self, class: &str, name: &str, descriptor: &str) -> Added<MemberRefIndex> {
        self.add_member(Constant::Methodref, class, name, descriptor)
    }

    /// Adds an `InterfaceMethodref`.
    pub fn add_interface_methodref(
        &mut self,
        class: &str,
        name: &str,
        descriptor: &str,
    ) -> Added<MemberRefIndex> {
        self.add_member(Constant::InterfaceMethodref, class, name, descriptor)
    }

    /// Adds a `MethodHandle`.
    pub fn add_method_handle(
        &mut self,
        reference_kind: ReferenceKind,
        reference_index: MemberRefIndex,
    ) -> Added<MethodHandleIndex> {
        self.add_as(Constant::MethodHandle(MethodHandleInfo { reference_kind, reference_index }))
    }

    fn add_member(
        &mut self,
        kind: fn(MemberRefInfo) -> Constant<'static>,
        class: &str,
        name: &str,
        descriptor: &str,
    ) -> Added<MemberRefIndex> {
        let class_index = self.add_class(class)?;
        let name_and_type_index = self.add_name_and_type(name, descriptor)?;
        self.add_as(kind(MemberRefInfo { class_index, name_and_type_index }))
    }

    fn add_named<I: From<u16>>(&mut self, kind: fn(Utf8Index) -> Constant<'static>, name: &str) -> Added<I> {
        let name = self.add_utf8(name)?;
        self.add_as(kind(name))
    }

    fn add_as<I: From<u16>>(&mut self, constant: Constant<'_>) -> Added<I> {
        Ok(self.add(constant)?.0.into())
    }
}
