//! Fields and methods (JVMS 4.5, 4.6).

use nom_derive::Parse;

use super::encode::encode_fields;
use super::parse::{ParseResult, fixed, in_structure, structure};
use super::{AttributeInfo, ConstantPool, FieldFlags, MethodFlags, Table, Utf8Index};
use crate::EncodeError;

macro_rules! member {
    ($(#[$doc:meta])* $parser:ident -> $type:ident, $flags:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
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

        #[doc = concat!("Parses one `", stringify!($parser), "`.")]
        #[inline(always)]
        pub fn $parser(input: &[u8]) -> ParseResult<'_, $type<'_>> {
            in_structure(&stringify!($parser), input, #[inline(always)] |input| {
                let (input, access_flags) = fixed(input, |bytes| $flags(u16::from_be_bytes(bytes)))?;
                let (input, name_index) = fixed(input, |bytes| Utf8Index(u16::from_be_bytes(bytes)))?;
                let (input, descriptor_index) = fixed(input, |bytes| Utf8Index(u16::from_be_bytes(bytes)))?;
                let (input, attributes) = Table::parse(input)?;
                Ok((input, $type { access_flags, name_index, descriptor_index, attributes }))
            })
        }

        structure!($type<'a>, stringify!($parser), $parser);
        encode_fields!($type<'a> { access_flags, name_index, descriptor_index, attributes });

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
