//! The classes that a program would run among: its class path, and a JDK whose own classes come first.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io;

use crate::classpath::{ClassPath, Index, Jdk, Location};
use crate::format::hash::QuickMap;
use crate::format::{AttributeKind, Module, PackageIndex, Table};
use crate::hierarchy::{ClassSource, package_of};
use crate::link::{Absence, Platform, has_jdk_name};
use crate::{ClassFile, Mutf8};

pub(super) const OBJECT: &str = "java/lang/Object";

/// No module or package of a JDK has a name near this long, and one long text could be copied for each package.
const MAX_NAME: usize = 256;

pub(super) struct Runtime {
    pub paths: Index,
    /// The JDK, unless it is among the paths.
    added: Option<Index>,
    /// Where the JDK's classes are the API of an older release: that release, and all that the JDK has.
    whole: Option<(u32, Index)>,
    /// The packages of the JDK's modules.
    packages: QuickMap<Box<[u8]>, Package>,
}

struct Package {
    module: String,
    is_exported: bool,
}

impl Runtime {
    /// `options` is a class path with no paths.
    pub fn new(paths: Index, jdk: Option<&Jdk>, options: &ClassPath, release: u32) -> Self {
        let open = |jdk: &Jdk, release| options.clone().release(release).path(jdk.home()).index();
        let added = jdk.filter(|_| paths.locate(OBJECT).is_none()).map(|jdk| open(jdk, release));
        let mut runtime = Self { paths, added, whole: None, packages: QuickMap::default() };
        if runtime.locate(OBJECT).is_some_and(|object| object.is_stub()) {
            runtime.whole = Some((release, jdk.map_or_else(|| options.index(), |jdk| open(jdk, u32::MAX))));
        }
        let modules = runtime.jdk_index().modules().into_iter().filter(Location::is_jdk);
        let descriptors = modules.filter_map(|module| module.read().ok());
        runtime.packages = descriptors.filter_map(|bytes| packages_of(&bytes)).flatten().collect();
        runtime
    }

    pub fn has_jdk(&self) -> bool {
        self.locate(OBJECT).is_some()
    }

    /// The release whose API stands for the JDK.
    pub fn api_release(&self) -> Option<u32> {
        self.whole.as_ref().map(|&(release, _)| release)
    }

    /// The class that the JVM would load. The class path has no say in a package of the JDK's modules.
    pub fn locate(&self, name: &str) -> Option<Location<'_>> {
        let is_reserved = self.module_of(name.as_bytes()).is_some();
        let of_jdk = || self.jdk_index().locate_all(name).into_iter().find(Location::is_jdk);
        let of_jdk = (is_reserved || has_jdk_name(name.as_bytes())).then(of_jdk).flatten();
        of_jdk.or_else(|| self.paths.locate(name).filter(|_| !is_reserved))
    }

    /// The module of the JDK that has the package of `class`.
    pub fn module_of(&self, class: &[u8]) -> Option<&str> {
        self.packages.get(package_of(class)).map(|package| &*package.module)
    }

    fn jdk_index(&self) -> &Index {
        self.added.as_ref().unwrap_or(&self.paths)
    }

    fn locate_bytes(&self, class: &[u8]) -> Option<Location<'_>> {
        self.locate(&Mutf8::new(class).to_str_lossy())
    }
}

impl ClassSource for Runtime {
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        let read = |location: Location<'_>| location.read().map_err(io::Error::other);
        Ok(self.locate(name).map(read).transpose()?.map(Cow::Owned))
    }
}

impl Platform for Runtime {
    fn origin(&self, class: &[u8]) -> Option<String> {
        let location = self.locate_bytes(class)?;
        Some(match (location.is_jdk(), self.api_release(), location.module()) {
            (true, Some(release), _) => format!("the API of Java {release}"),
            (true, None, Some(module)) => format!("the JDK's module {module}"),
            _ => location.container().to_owned(),
        })
    }

    fn is_jdk_class(&self, class: &[u8]) -> bool {
        self.locate_bytes(class).is_some_and(|location| location.is_jdk())
    }

    fn concealing_module(&self, class: &[u8]) -> Option<&str> {
        self.packages.get(package_of(class)).filter(|it| !it.is_exported).map(|it| &*it.module)
    }

    fn absence(&self, class: &[u8]) -> Absence {
        let Some((release, whole)) = &self.whole else { return Absence::Missing };
        let name = Mutf8::new(class).to_str_lossy();
        // The older JDK had classes that this one has lost, so some are told by their names.
        let is_internal = name.starts_with("com/sun/") && name.contains("/internal/");
        let is_named_so = is_internal || ["java/", "jdk/", "sun/"].iter().any(|root| name.starts_with(root));
        if is_named_so || whole.locate(&name).is_some() {
            Absence::OutsideApi(*release)
        } else {
            Absence::Missing
        }
    }
}

/// The packages in a `module-info`.
fn packages_of(module_info: &[u8]) -> Option<Vec<(Box<[u8]>, Package)>> {
    let class = ClassFile::parse(module_info).ok()?;
    let (pool, attributes) = (&class.constant_pool, class.attributes());
    let module: Module<'_> = attributes.body(AttributeKind::Module).ok()??;
    let all: Table<'_, PackageIndex> =
        attributes.body(AttributeKind::ModulePackages).ok()?.unwrap_or_default();

    let name: String =
        pool.module_name(module.module_name_index).ok()?.to_str_lossy().chars().take(MAX_NAME).collect();
    let exports = module.exports.iter().map(|it| (it.exports_index, it.exports_to_index.is_empty()));
    let by_index: HashMap<PackageIndex, bool> =
        all.iter().map(|index| (index, false)).chain(exports).collect();
    let row = |(index, is_exported)| {
        let package = pool.package_name(index).ok().filter(|package| package.len() <= MAX_NAME)?;
        Some((package.as_bytes().into(), Package { module: name.clone(), is_exported }))
    };
    Some(by_index.into_iter().filter_map(row).collect())
}
