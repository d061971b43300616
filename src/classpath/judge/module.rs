//! A modular jar's descriptor against its content. An error is what `ModuleFinder` refuses.

use std::collections::{BTreeSet, HashSet};

use super::{Judge, MOST_FINDINGS, excerpt};
use crate::classpath::error::Fault;
use crate::classpath::place::BOOT_CLASSES;
use crate::classpath::release;
use crate::format::{Attribute, ClassIndex, PackageIndex};
use crate::hierarchy::package_of;
use crate::validate::report::Excerpt;
use crate::validate::{Finding, Rule, Severity};
use crate::{ClassFile, Mutf8};

const DESCRIPTOR: &[u8] = b"module-info.class";

/// What a descriptor says that the jar has. Each name comes with what names it.
#[derive(Default)]
struct Claims<'a> {
    packages: Vec<(&'static str, Mutf8<'a>)>,
    classes: Vec<(&'static str, Mutf8<'a>)>,
    /// `ModulePackages`. If it is there, the JVM does not look at the content.
    listed: Option<Vec<Mutf8<'a>>>,
}

impl Judge<'_> {
    /// `release` is `None` unless the jar is multi-release.
    pub(super) fn check_module(&mut self, release: Option<u32>) -> Result<(), Fault> {
        let (archive, members) = (&self.opened.archive, &self.opened.members);
        if !members.iter().any(|member| archive.name(member).ends_with(DESCRIPTOR)) {
            return Ok(());
        }
        // Spring Boot moves a module's classes and leaves its descriptor, and its launcher uses no module path.
        if members.iter().any(|member| archive.name(member).starts_with(BOOT_CLASSES)) {
            return Ok(());
        }
        let members = release::select(archive, members.clone(), release);
        let name_of = |member| release::versioned_name(archive.name(member), release).map(|(_, name)| name);
        let Some(descriptor) = members.iter().find(|member| name_of(member) == Some(DESCRIPTOR)) else {
            return Ok(());
        };
        // A descriptor that is broken in itself has findings as a class.
        let Ok(bytes) = self.read(descriptor)? else { return Ok(()) };
        let class = ClassFile::parse(&bytes).ok();
        let Some(claims) = class.as_ref().and_then(Claims::of) else {
            return Ok(());
        };
        // Names share constants, so a small descriptor can spell out very many long ones.
        let names = claims
            .packages
            .iter()
            .chain(&claims.classes)
            .map(|(_, name)| name)
            .chain(claims.listed.iter().flatten());
        self.budget.spend(names.map(|name| 4 * name.as_bytes().len() as u64 + 64).sum())?;
        let files = members.iter().filter_map(name_of).filter(|name| !name.ends_with(b"/")).collect();
        for (is_refused, message) in claims.mismatches(&files) {
            let severity = if is_refused { Severity::Error } else { Severity::Warning };
            self.report(descriptor, Finding::new(severity, Rule::ModuleContent, 0, message));
        }
        Ok(())
    }
}

impl<'a> Claims<'a> {
    fn of(class: &'a ClassFile<'_>) -> Option<Self> {
        let pool = &class.constant_pool;
        let package = |index: PackageIndex| pool.package_name(index).ok();
        let class_name = |index: ClassIndex| pool.class_name(index).ok();
        let mut claims = Claims::default();
        // A constant counts once in each role, so that the pool bounds the claims.
        let mut seen = HashSet::new();
        for attribute in class.attributes() {
            match attribute.decode().ok()? {
                Attribute::Module(module) => {
                    let exports = module.exports.iter().map(|it| ("exported", it.exports_index));
                    for (role, index) in
                        exports.chain(module.opens.iter().map(|it| ("opened", it.opens_index)))
                    {
                        claims
                            .packages
                            .extend(seen.insert((role, index.0)).then_some((role, package(index)?)));
                    }
                    for provides in module.provides.iter() {
                        for index in
                            provides.provides_with_index.iter().filter(|it| seen.insert(("provider", it.0)))
                        {
                            claims.classes.push(("provider", class_name(index)?));
                        }
                    }
                }
                Attribute::ModuleMainClass(index) => claims.classes.push(("main class", class_name(index)?)),
                Attribute::ModulePackages(list) => {
                    claims.listed = Some(list.iter().map(package).collect::<Option<_>>()?);
                }
                _ => {}
            }
        }
        Some(claims)
    }

    /// Each message, and whether the JVM refuses the module for it.
    fn mismatches(&self, files: &BTreeSet<&[u8]>) -> Vec<(bool, String)> {
        let is_scanned = self.listed.is_none();
        let present: HashSet<_> = files.iter().map(|name| package_of(name)).collect();
        let has_package = move |name: &[u8]| present.contains(name);
        let absent = self.packages.iter().filter(|(_, name)| !has_package(&in_utf8(*name)));
        let absent = absent.map(move |(role, name)| {
            (is_scanned, format!("the jar has nothing in the {role} package {}", Excerpt(*name)))
        });

        let classes = || files.iter().filter(|name| name.ends_with(b".class") && **name != DESCRIPTOR);
        let unnamed = classes().find(|name| package_of(name).is_empty());
        let unnamed = unnamed.map(|name| {
            (is_scanned, format!("{} is in the unnamed package, which a module cannot have", excerpt(name)))
        });

        let missing = self.classes.iter().filter_map(|(role, name)| {
            let file = [in_utf8(*name).as_slice(), b".class"].concat();
            (!files.contains(file.as_slice())).then(|| {
                (
                    is_scanned && !has_package(package_of(&file)),
                    format!("the jar lacks the {role} {}", Excerpt(*name)),
                )
            })
        });

        let packages: BTreeSet<_> = classes().map(|name| package_of(name)).collect();
        let listed: Option<HashSet<_>> =
            self.listed.as_ref().map(|it| it.iter().map(|name| in_utf8(*name)).collect());
        let unlisted = packages.into_iter().filter(|package| {
            // No package has a hyphen, so this leaves `META-INF` out.
            !package.is_empty()
                && !package.contains(&b'-')
                && listed.as_ref().is_some_and(|listed| !listed.contains(*package))
        });
        let unlisted = unlisted.map(|package| {
            (
                false,
                format!(
                    "ModulePackages lacks {}, so its classes cannot be loaded from the module",
                    excerpt(package)
                ),
            )
        });
        absent.chain(unnamed).chain(missing).chain(unlisted).take(MOST_FINDINGS).collect()
    }
}

fn in_utf8(name: Mutf8<'_>) -> Vec<u8> {
    name.to_str_lossy().into_owned().into_bytes()
}
