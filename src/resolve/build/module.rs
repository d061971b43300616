//! Looks up the directives of a module.

use super::context::Context;
use crate::format::{
    AttributeKind, ClassIndex, Module, ModuleIndex, PackageIndex, Structure, Table, Utf8Index,
};
use crate::resolve::{ModuleDeclaration, PackageDirective, ProvidesDirective, RequiresDirective};
use crate::{Mutf8, Result};

impl<'c> Context<'c> {
    pub(super) fn module(&self) -> Option<ModuleDeclaration> {
        let attributes = self.class.attributes();
        let mut module = self.ok_or_report(
            attributes.resolve(AttributeKind::Module, |raw: Box<Module<'c>>| self.directives(&raw)),
        )??;
        let packages = attributes
            .resolve(AttributeKind::ModulePackages, |table| self.all(&table, |it| self.package(it)));
        module.packages = self.ok_or_report(packages).flatten().unwrap_or_default();
        module.main_class = self
            .ok_or_report(attributes.resolve(AttributeKind::ModuleMainClass, |it| self.class_name(it)))
            .flatten();
        Some(module)
    }

    fn directives(&self, module: &Module<'c>) -> Result<ModuleDeclaration> {
        let version = |index: Option<Utf8Index>| index.map(|it| self.utf8(it).map(String::from)).transpose();
        let name = |index: ModuleIndex| -> Result<_> {
            Ok(self.budget.text(self.class.constant_pool.module_name(index)?).into_owned())
        };
        let directive = |package, flags, to: &Table<'c, ModuleIndex>| -> Result<_> {
            Ok(PackageDirective { package: self.package(package)?, flags, to: self.all(to, name)? })
        };
        Ok(ModuleDeclaration {
            name: name(module.module_name_index)?,
            flags: module.module_flags,
            version: version(module.module_version_index)?,
            requires: self.all(&module.requires, |it| {
                let (module, version) = (name(it.requires_index)?, version(it.requires_version_index)?);
                Ok(RequiresDirective { module, flags: it.requires_flags, version })
            })?,
            exports: self.all(&module.exports, |it| {
                directive(it.exports_index, it.exports_flags, &it.exports_to_index)
            })?,
            opens: self
                .all(&module.opens, |it| directive(it.opens_index, it.opens_flags, &it.opens_to_index))?,
            uses: self.all(&module.uses_index, |it| self.class_name(it))?,
            provides: self.all(&module.provides, |it| {
                let with = self.all(&it.provides_with_index, |it| self.class_name(it))?;
                Ok(ProvidesDirective { service: self.class_name(it.provides_index)?, with })
            })?,
            packages: Vec::new(),
            main_class: None,
        })
    }

    /// Tables lie within tables, so their rows can outgrow the budget even with empty names.
    fn all<I: Structure<'c>, T>(
        &self,
        table: &Table<'c, I>,
        look_up: impl Fn(I) -> Result<T>,
    ) -> Result<Vec<T>> {
        table.iter().map(|row| self.budget.try_spend(size_of::<T>()).and_then(|()| look_up(row))).collect()
    }

    fn package(&self, index: PackageIndex) -> Result<String> {
        self.dotted(self.class.constant_pool.package_name(index))
    }

    fn class_name(&self, index: ClassIndex) -> Result<String> {
        self.dotted(self.class.constant_pool.class_name(index))
    }

    fn dotted(&self, name: Result<Mutf8<'c>>) -> Result<String> {
        name.map(|name| self.binary_name(name))
    }
}
