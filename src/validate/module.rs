//! `module-info` (JVMS 4.1, 4.7.25 to 4.7.27). Here an error is what `ModuleDescriptor.read` refuses.

use super::Rule;
use super::checker::{Checker, JAVA_9};
use super::form::Form;
use super::names::is_java_name;
use crate::format::hash::QuickSet;
use crate::format::{
    Attribute, AttributeKind, ClassFlags, ConstantIndex, ConstantKind as Kind, Location, Module, ModuleFlags,
    RequiresFlags, Structure, Table, Utf8Index,
};
use crate::work;

const JAVA_BASE: &[u8] = b"java.base";

/// The steps of work for each use of a name, which takes only two bytes of the file.
const STEPS_PER_NAME: usize = 100;

/// The names that a list has had so far.
type Names = QuickSet<u16>;

/// The packages that the module must have.
#[derive(Default)]
struct Needed {
    /// Where each is first named, and the name of it or of a class in it.
    rows: Vec<(usize, Utf8Index, Kind)>,
    seen: QuickSet<(Utf8Index, Kind)>,
}

impl Needed {
    fn add(&mut self, at: usize, name: Option<Utf8Index>, kind: Kind) {
        self.rows.extend(name.filter(|&name| self.seen.insert((name, kind))).map(|name| (at, name, kind)));
    }
}

impl<'a> Checker<'a> {
    pub fn check_module(&mut self) {
        let (class, at) = (self.class, self.flags_offset());
        let name = self.class_index(at + 2, "this_class", class.this_class);
        let problems = [
            (class.access_flags != ClassFlags::MODULE, at, "a module cannot have any flag but MODULE"),
            (
                name.is_none_or(|name| self.bytes(name) != b"module-info"),
                at + 2,
                "a module's this_class must be module-info",
            ),
            (class.super_class.is_some(), at + 4, "a module cannot have a superclass"),
            (!class.interfaces.is_empty(), at + 6, "a module cannot have interfaces"),
            (!class.fields.is_empty(), self.start(&class.fields) - 2, "a module cannot have fields"),
            (!class.methods.is_empty(), self.start(&class.methods) - 2, "a module cannot have methods"),
        ];
        for (_, at, message) in problems.into_iter().filter(|&(found, ..)| found) {
            self.error(Rule::ModuleClass, at, message);
        }

        let (mut needed, mut listed) = (Needed::default(), None);
        let kinds =
            self.check_attributes(
                &class.attributes,
                Location::Class,
                |this, at, attribute| match attribute {
                    Attribute::Module(module) => this.check_directives(at, &module, &mut needed),
                    Attribute::ModuleMainClass(index) => {
                        needed.add(
                            at,
                            this.packaged_class(at, "main_class_index", index.into()),
                            Kind::Class,
                        );
                    }
                    Attribute::ModulePackages(packages) => {
                        listed = Some(this.check_list(
                            Rule::ModulePackages,
                            "ModulePackages",
                            &packages,
                            Kind::Package,
                        ));
                    }
                    other => this.check_source_attribute(at, other),
                },
            );
        if !kinds.has(AttributeKind::Module) {
            self.error(
                Rule::ModuleClass,
                self.start(&class.attributes) - 2,
                "a module must have a Module attribute",
            );
        }
        self.check_jdk_attributes();
        listed.inspect(|listed| self.check_packages(listed, needed));
    }

    /// Whether a module may have this attribute.
    pub fn check_module_attribute(&mut self, at: usize, kind: AttributeKind) -> bool {
        use AttributeKind::*;
        let refuses = match kind {
            Module
            | ModulePackages
            | ModuleMainClass
            | InnerClasses
            | SourceFile
            | SourceDebugExtension
            | RuntimeVisibleAnnotations
            | RuntimeInvisibleAnnotations => return true,
            // The module system has no eye for attributes that are newer than itself.
            _ => kind.since().major <= JAVA_9,
        };
        self.error_if(refuses, Rule::ModuleClass, at, format_args!("a module cannot have {kind}"));
        false
    }

    fn check_directives(&mut self, at: usize, module: &Module<'a>, needed: &mut Needed) {
        const RULE: Rule = Rule::ModuleDirectives;
        let name = self.used_name(at, "module_name_index", module.module_name_index.into(), Kind::Module);
        self.check_module_version(at + 4, module.module_version_index);
        self.check_requires(name, module);

        let exports =
            self.rows(&module.exports).map(|(at, it)| (at, "exports", it.exports_index, it.exports_to_index));
        let opens = self.rows(&module.opens).map(|(at, it)| (at, "opens", it.opens_index, it.opens_to_index));
        let mut seen = [Names::default(), Names::default()];
        for (at, item, package, targets) in exports.chain(opens) {
            let name = self.unique_name(
                RULE,
                at,
                item,
                package.into(),
                Kind::Package,
                &mut seen[usize::from(item == "opens")],
            );
            needed.add(at, name, Kind::Package);
            self.check_list(RULE, "the list of target modules", &targets, Kind::Module);
        }
        if module.module_flags.contains(ModuleFlags::OPEN) && !module.opens.is_empty() {
            self.error(
                RULE,
                self.start(&module.opens) - 2,
                "the module is open; it cannot have opens as well",
            );
        }

        self.check_list(RULE, "uses", &module.uses_index, Kind::Class);
        let mut seen = QuickSet::default();
        for (at, service) in self.rows(&module.uses_index) {
            let name = self.packaged_class(at, "uses", service.into()).filter(|&name| seen.insert(name));
            if let Some(name) = name.filter(|&name| !is_java_name(self.bytes(name))) {
                let name = self.quote(name);
                let message = format_args!("uses has \"{name}\"; each part must be a Java identifier");
                self.error(RULE, at, message);
            }
        }
        let mut services = Names::default();
        for (at, provides) in self.rows(&module.provides) {
            self.unique_name(
                RULE,
                at,
                "provides",
                provides.provides_index.into(),
                Kind::Class,
                &mut services,
            );
            self.packaged_class(at, "provides", provides.provides_index.into());
            let providers = &provides.provides_with_index;
            if providers.is_empty() {
                self.error(RULE, at + 2, "provides has no provider; it needs at least one");
            }
            self.enforced_if(false, |this| {
                this.check_list(RULE, "the list of providers", providers, Kind::Class)
            });
            for (at, provider) in self.rows(providers) {
                needed.add(
                    at,
                    self.packaged_class(at, "the list of providers", provider.into()),
                    Kind::Class,
                );
            }
        }
    }

    fn check_requires(&mut self, module_name: Option<Utf8Index>, module: &Module<'a>) {
        const RULE: Rule = Rule::ModuleRequires;
        let own = module_name.and_then(|name| self.texts.identity(name));
        let is_base = module_name.is_some_and(|name| self.bytes(name) == JAVA_BASE);
        let (mut seen, mut has_base) = (Names::default(), is_base);
        for (at, row) in self.rows(&module.requires) {
            self.check_module_version(at + 4, row.requires_version_index);
            let name = self.unique_name(
                Rule::ModuleDirectives,
                at,
                "requires",
                row.requires_index.into(),
                Kind::Module,
                &mut seen,
            );
            let Some(name) = name else { continue };
            let flags = row.requires_flags;
            if is_base || self.texts.identity(name) == own {
                self.error(
                    RULE,
                    at,
                    format_args!(
                        "the module requires \"{}\"; none may require itself, and java.base nothing",
                        self.quote(name)
                    ),
                );
            } else if self.bytes(name) == JAVA_BASE {
                has_base = true;
                if flags.contains(RequiresFlags::SYNTHETIC)
                    || (self.major > JAVA_9 && flags.contains(RequiresFlags::STATIC_PHASE))
                {
                    self.error(
                        RULE,
                        at + 2,
                        format_args!(
                            "java.base is required as {flags}; it cannot be SYNTHETIC or STATIC_PHASE"
                        ),
                    );
                }
            }
        }
        if !has_base {
            self.error(
                RULE,
                self.start(&module.requires) - 2,
                "the module does not require java.base; it must",
            );
        }
    }

    fn check_module_version(&mut self, at: usize, index: Option<Utf8Index>) {
        index.inspect(|&index| _ = self.index(at, "a version", index, Kind::Utf8));
    }

    fn check_packages(&mut self, listed: &Names, needed: Needed) {
        let listed: QuickSet<_> = listed.iter().map(|&name| self.bytes(name.into())).collect();
        for (at, name, kind) in needed.rows {
            let text = self.bytes(name);
            let end = text.iter().rposition(|&byte| byte == b'/').filter(|_| kind == Kind::Class);
            if !listed.contains(&text[..end.unwrap_or(text.len())]) {
                let what = if kind == Kind::Class { "the package of " } else { "" };
                self.error(
                    Rule::ModulePackages,
                    at,
                    format_args!("ModulePackages lacks {what}\"{}\"; it must list it", self.quote(name)),
                );
            }
        }
    }

    /// The name behind an index. The pool's findings are only warnings until a directive uses the entry.
    pub fn used_name(
        &mut self,
        at: usize,
        item: &str,
        index: ConstantIndex,
        kind: Kind,
    ) -> Option<Utf8Index> {
        work::charge(STEPS_PER_NAME);
        if work::is_exhausted() || !self.index(at, item, index, kind) {
            return None;
        }
        self.check_constant(self.pool.offset(index)?, index, self.pool.get(index).ok()?);
        self.name_of(index)
    }

    fn unique_name(
        &mut self,
        rule: Rule,
        at: usize,
        item: &str,
        index: ConstantIndex,
        kind: Kind,
        seen: &mut Names,
    ) -> Option<Utf8Index> {
        let name = self.used_name(at, item, index, kind)?;
        if !seen.insert(self.texts.identity(name)?) {
            self.error(rule, at, format_args!("{item} has \"{}\" again; once is allowed", self.quote(name)));
        }
        Some(name)
    }

    fn check_list<I>(&mut self, rule: Rule, item: &str, list: &Table<'a, I>, kind: Kind) -> Names
    where
        I: Structure<'a> + Into<ConstantIndex> + 'a,
    {
        let mut seen = Names::default();
        for (at, index) in self.rows(list) {
            self.unique_name(rule, at, item, index.into(), kind, &mut seen);
        }
        seen
    }

    /// The name of a class, unless it is in the unnamed package, which no module has.
    fn packaged_class(&mut self, at: usize, item: &str, index: ConstantIndex) -> Option<Utf8Index> {
        let name = self.used_name(at, item, index, Kind::Class)?;
        if self.texts.is(name, Form::UnqualifiedName) {
            self.error(
                Rule::ModuleDirectives,
                at,
                format_args!("{item} has \"{}\"; it must be in a named package", self.quote(name)),
            );
            return None;
        }
        Some(name)
    }
}
