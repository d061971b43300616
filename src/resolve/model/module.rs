//! A module with its names looked up (JVMS 4.7.25 to 4.7.27).

#[cfg(feature = "serde")]
use serde::Serialize;

use crate::format::{ModuleFlags, PackageFlags, RequiresFlags};

/// What a `module-info.class` declares.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/module-info.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?.declaration();
/// let module = class.module.unwrap();
/// assert_eq!(module.requires[0].module, "java.base");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct ModuleDeclaration {
    /// Its name.
    pub name: String,
    /// Its flags.
    pub flags: ModuleFlags,
    /// Its version.
    pub version: Option<String>,
    /// The modules that it depends on.
    pub requires: Vec<RequiresDirective>,
    /// The packages that others may compile against.
    pub exports: Vec<PackageDirective>,
    /// The packages that others may reflect on.
    pub opens: Vec<PackageDirective>,
    /// The services that it looks up.
    pub uses: Vec<String>,
    /// The services that it implements.
    pub provides: Vec<ProvidesDirective>,
    /// All its packages, if `ModulePackages` lists them.
    pub packages: Vec<String>,
    /// Its main class.
    pub main_class: Option<String>,
}

/// A `requires` directive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct RequiresDirective {
    /// The module that is needed.
    pub module: String,
    /// The directive's flags.
    pub flags: RequiresFlags,
    /// That module's version at compile time.
    pub version: Option<String>,
}

/// An `exports` or `opens` directive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct PackageDirective {
    /// The package, with dots.
    pub package: String,
    /// The directive's flags.
    pub flags: PackageFlags,
    /// The modules that it is for; all if there are none.
    pub to: Vec<String>,
}

/// A `provides` directive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(Serialize))]
#[non_exhaustive]
pub struct ProvidesDirective {
    /// The service.
    pub service: String,
    /// Its implementations.
    pub with: Vec<String>,
}
