//! `InnerClasses` and `EnclosingMethod` (JVMS 4.7.6, 4.7.7).

use nom_derive::NomBE;

use crate::format::parse::{derived, optional};
use crate::format::{ClassIndex, InnerClassFlags, NameAndTypeIndex, Utf8Index};

/// A row of `InnerClasses`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct InnerClass {
    /// The nested class.
    pub inner_class_info_index: ClassIndex,
    /// The class that it is a member of; absent for a local or anonymous class.
    #[nom(Parse = "optional")]
    pub outer_class_info_index: Option<ClassIndex>,
    /// Its simple name; absent for an anonymous class.
    #[nom(Parse = "optional")]
    pub inner_name_index: Option<Utf8Index>,
    /// Its modifiers in the source.
    pub inner_class_access_flags: InnerClassFlags,
}

derived!(inner_class -> InnerClass, size 8, {
    inner_class_info_index, outer_class_info_index, inner_name_index, inner_class_access_flags
});

/// The body of an `EnclosingMethod` attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct EnclosingMethod {
    /// The innermost class around the declaration.
    pub class_index: ClassIndex,
    /// The method or constructor around it; absent in an initializer.
    #[nom(Parse = "optional")]
    pub method_index: Option<NameAndTypeIndex>,
}

derived!(enclosing_method_attribute -> EnclosingMethod, size 4, { class_index, method_index });
