//! The `Record` attribute (JVMS 4.7.30).

use nom_derive::NomBE;

use super::AttributeInfo;
use crate::format::parse::derived;
use crate::format::{Table, Utf8Index};

/// A `record_component_info`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct RecordComponentInfo<'a> {
    /// The component's name.
    pub name_index: Utf8Index,
    /// Its field descriptor.
    pub descriptor_index: Utf8Index,
    /// Its signature and annotations.
    pub attributes: Table<'a, AttributeInfo<'a>>,
}

derived!(record_component_info -> RecordComponentInfo<'a>, { name_index, descriptor_index, attributes });
