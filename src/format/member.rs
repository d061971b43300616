//! Fields and methods (JVMS 4.5, 4.6).

use nom_derive::NomBE;

use super::parse::derived;
use super::{AttributeInfo, ConstantPool, FieldFlags, MethodFlags, Table, Utf8Index};
use crate::EncodeError;

macro_rules! member {
    ($(#[$doc:meta])* $parser:ident -> $type:ident, $flags:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash, NomBE)]
        #[nom(GenericErrors, Complete)]
        pub struct $type<'a> {
            /// Its flags.
            pub access_flags: $flags,
            /// Its name.
            pub name_index: Utf8Index,
            /// Its descriptor.
            pub descriptor_index: Utf8Index,
            /// Its attributes.
            pub attributes: Table<'a, AttributeInfo<'a>>,
        }

        derived!($parser -> $type<'a>, { access_flags, name_index, descriptor_index, attributes });

        impl $type<'_> {
            /// A member with no attributes, whose name and descriptor are added to `pool`.
            ///
            /// # Errors
            /// As for [`ConstantPool::add`].
            pub fn new(
                pool: &mut ConstantPool<'_>,
                access_flags: $flags,
                name: &str,
                descriptor: &str,
            ) -> Result<Self, EncodeError> {
                let (name_index, descriptor_index) = (pool.add_utf8(name)?, pool.add_utf8(descriptor)?);
                Ok(Self { access_flags, name_index, descriptor_index, attributes: Table::new() })
            }
        }
    };
}

member! {
    /// A `field_info`.
    field_info -> FieldInfo, FieldFlags
}

member! {
    /// A `method_info`.
    method_info -> MethodInfo, MethodFlags
}
