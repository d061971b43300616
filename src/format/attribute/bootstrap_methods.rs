//! The `BootstrapMethods` attribute (JVMS 4.7.23).

use nom_derive::NomBE;

use crate::format::parse::derived;
use crate::format::{ConstantIndex, MethodHandleIndex, Table};

/// A row of `BootstrapMethods`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct BootstrapMethod<'a> {
    /// The method to call.
    pub bootstrap_method_ref: MethodHandleIndex,
    /// The loadable constants that it is given.
    pub bootstrap_arguments: Table<'a, ConstantIndex>,
}

derived!(bootstrap_method -> BootstrapMethod<'a>, { bootstrap_method_ref, bootstrap_arguments });
