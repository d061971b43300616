//! A `module-info` class.

use arbitrary::{Result, Unstructured};

use super::builder::{Attributes, Builder};
use super::choice::{bits, maybe, pick, subset};
use super::class::Nesting;
use super::type_annotation::Places;
use crate::ClassFile;
use crate::format::{
    Attribute, ClassFlags, ConstantPool, Exports, Location, Module, ModuleFlags, ModuleIndex, Opens,
    PackageFlags, PackageIndex, Provides, Requires, RequiresFlags, Table, Utf8Index, Version,
};

const MODULES: [&str; 3] = ["java.sql", "org.example", r"odd\@name"];
const PACKAGES: [&str; 3] = ["p", "p/api", "größe"];
const SERVICES: [&str; 2] = ["java/lang/Runnable", "p/api/Service"];
const PROVIDERS: [&str; 2] = ["p/First", "p/Second"];

pub(super) fn module(u: &mut Unstructured<'_>, version: Version) -> Result<ClassFile<'static>> {
    let mut builder = Builder::new(ClassFile::new(version, ClassFlags::MODULE, "module-info", None)?);
    let mut attributes = Attributes::new();
    let directives = directives(u, &mut builder)?;
    builder.attach(&mut attributes, Attribute::Module(Box::new(directives)))?;
    if u.arbitrary()? {
        let packages =
            PACKAGES.iter().map(|name| builder.pool().add_package(name)).collect::<Result<_, _>>()?;
        builder.attach(&mut attributes, Attribute::ModulePackages(packages))?;
    }
    if u.arbitrary()? {
        let main_class = builder.pool().add_class("p/Main")?;
        builder.attach(&mut attributes, Attribute::ModuleMainClass(main_class))?;
    }
    let mut attributes = builder.finish_attributes(u, Location::Class, &Places::default(), attributes)?;
    builder.inner_classes(Nesting::TopLevel, &mut attributes)?;
    Ok(builder.finish(attributes))
}

fn directives(u: &mut Unstructured<'_>, builder: &mut Builder) -> Result<Module<'static>> {
    let pool = builder.pool();
    let mut module = Module {
        module_name_index: pool.add_module("generated")?,
        module_flags: pick(u, &[ModuleFlags(0), ModuleFlags::OPEN, ModuleFlags::SYNTHETIC])?,
        module_version_index: module_version(u, pool)?,
        requires: requires(u, pool)?,
        exports: Table::new(),
        opens: Table::new(),
        uses_index: builder.classes(&subset(u, &SERVICES)?)?,
        provides: Table::new(),
    };
    for name in subset(u, &PACKAGES)? {
        let (exports_index, exports_flags, exports_to_index) = package(u, builder.pool(), name)?;
        module.exports.push(Exports { exports_index, exports_flags, exports_to_index });
    }
    for name in subset(u, if module.module_flags == ModuleFlags::OPEN { &[] } else { &PACKAGES })? {
        let (opens_index, opens_flags, opens_to_index) = package(u, builder.pool(), name)?;
        module.opens.push(Opens { opens_index, opens_flags, opens_to_index });
    }
    for name in subset(u, &SERVICES)? {
        let provides_index = builder.pool().add_class(name)?;
        let provides_with_index = builder.classes(&PROVIDERS[..u.int_in_range(1..=2)?])?;
        module.provides.push(Provides { provides_index, provides_with_index });
    }
    Ok(module)
}

fn requires(u: &mut Unstructured<'_>, pool: &mut ConstantPool<'_>) -> Result<Table<'static, Requires>> {
    use RequiresFlags as F;
    let mut rows = Table::new();
    for name in ["java.base"].into_iter().chain(subset(u, &MODULES)?) {
        let allowed =
            if rows.is_empty() { F::MANDATED } else { F::TRANSITIVE | F::STATIC_PHASE | F::SYNTHETIC };
        rows.push(Requires {
            requires_index: pool.add_module(name)?,
            requires_flags: F(bits(u, allowed.0)?),
            requires_version_index: module_version(u, pool)?,
        });
    }
    Ok(rows)
}

fn module_version(u: &mut Unstructured<'_>, pool: &mut ConstantPool<'_>) -> Result<Option<Utf8Index>> {
    maybe(u, |u| Ok(pool.add_utf8(pick(u, &["1.0", "25-ea+3", "snapshot"])?)?))
}

/// The items of an `exports` or an `opens`.
fn package(
    u: &mut Unstructured<'_>,
    pool: &mut ConstantPool<'_>,
    name: &str,
) -> Result<(PackageIndex, PackageFlags, Table<'static, ModuleIndex>)> {
    let flags = PackageFlags(bits(u, (PackageFlags::SYNTHETIC | PackageFlags::MANDATED).0)?);
    let to = subset(u, &MODULES)?.into_iter().map(|name| pool.add_module(name)).collect::<Result<_, _>>()?;
    Ok((pool.add_package(name)?, flags, to))
}
