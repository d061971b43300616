//! The `Module` attribute (JVMS 4.7.25).

use nom_derive::NomBE;

use crate::format::parse::{derived, optional};
use crate::format::{
    ClassIndex, ModuleFlags, ModuleIndex, PackageFlags, PackageIndex, RequiresFlags, Table, Utf8Index,
};

/// The body of a `Module` attribute.
#[derive(Clone, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct Module<'a> {
    /// The module itself.
    pub module_name_index: ModuleIndex,
    /// Its flags.
    pub module_flags: ModuleFlags,
    /// Its version.
    #[nom(Parse = "optional")]
    pub module_version_index: Option<Utf8Index>,
    /// The modules that it depends on.
    pub requires: Table<'a, Requires>,
    /// The packages that others may compile against.
    pub exports: Table<'a, Exports<'a>>,
    /// The packages that others may reflect on.
    pub opens: Table<'a, Opens<'a>>,
    /// The services that it looks up.
    pub uses_index: Table<'a, ClassIndex>,
    /// The services that it implements.
    pub provides: Table<'a, Provides<'a>>,
}

derived!(module_attribute -> Module<'a>, {
    module_name_index, module_flags, module_version_index, requires, exports, opens, uses_index, provides
});

/// A `requires` directive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct Requires {
    /// The module that is needed.
    pub requires_index: ModuleIndex,
    /// The directive's flags.
    pub requires_flags: RequiresFlags,
    /// That module's version at compile time.
    #[nom(Parse = "optional")]
    pub requires_version_index: Option<Utf8Index>,
}

derived!(requires -> Requires, size 6, { requires_index, requires_flags, requires_version_index });

/// An `exports` directive.
#[derive(Clone, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct Exports<'a> {
    /// The package.
    pub exports_index: PackageIndex,
    /// The directive's flags.
    pub exports_flags: PackageFlags,
    /// The modules that it is exported to; all if there are none.
    pub exports_to_index: Table<'a, ModuleIndex>,
}

derived!(exports -> Exports<'a>, { exports_index, exports_flags, exports_to_index });

/// An `opens` directive.
#[derive(Clone, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct Opens<'a> {
    /// The package.
    pub opens_index: PackageIndex,
    /// The directive's flags.
    pub opens_flags: PackageFlags,
    /// The modules that it is opened to; all if there are none.
    pub opens_to_index: Table<'a, ModuleIndex>,
}

derived!(opens -> Opens<'a>, { opens_index, opens_flags, opens_to_index });

/// A `provides` directive.
#[derive(Clone, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct Provides<'a> {
    /// The service.
    pub provides_index: ClassIndex,
    /// Its implementations.
    pub provides_with_index: Table<'a, ClassIndex>,
}

derived!(provides -> Provides<'a>, { provides_index, provides_with_index });
