//! One entry of the constant pool (JVMS 4.4).

use std::fmt;

use nom::bytes::complete::take;
use nom::combinator::{flat_map, map};
use nom::number::complete::{be_i32, be_i64, be_u8, be_u16, be_u32, be_u64};
use nom_derive::{NomBE, Parse};

use super::encode::{Encode, EncodeResult, Encoder, encode_fields};
use super::parse::{ParseResult, Structure, fail, in_structure, structure};
use super::{ClassIndex, MemberRefIndex, NameAndTypeIndex, Utf8Index, Version};
use crate::{ErrorKind, Mutf8};

macro_rules! kinds {
    ($($kind:ident = $tag:literal, size $size:literal, since $major:literal;)*) => {
        /// The kind of a constant, which is its tag (table 4.4-B).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum ConstantKind {
            $(#[doc = concat!("`CONSTANT_", stringify!($kind), "`.")] $kind = $tag,)*
        }

        impl ConstantKind {
            /// The kind with this tag.
            #[inline]
            pub const fn from_tag(tag: u8) -> Option<Self> {
                match tag {
                    $($tag => Some(Self::$kind),)*
                    _ => None,
                }
            }

            /// The first version that has this kind.
            pub const fn since(self) -> Version {
                match self {
                    $(Self::$kind => Version::new($major, if $major == 45 { 3 } else { 0 }),)*
                }
            }

            /// The bytes that an entry takes with its tag, leaving out the text of a `Utf8`.
            pub(crate) const fn size(self) -> u8 {
                match self {
                    $(Self::$kind => $size,)*
                }
            }
        }

        impl Constant<'_> {
            /// Its kind.
            pub const fn kind(&self) -> ConstantKind {
                match self {
                    $(Self::$kind { .. } => ConstantKind::$kind,)*
                }
            }
        }
    };
}

kinds! {
    Utf8 = 1, size 3, since 45;
    Integer = 3, size 5, since 45;
    Float = 4, size 5, since 45;
    Long = 5, size 9, since 45;
    Double = 6, size 9, since 45;
    Class = 7, size 3, since 45;
    String = 8, size 3, since 45;
    Fieldref = 9, size 5, since 45;
    Methodref = 10, size 5, since 45;
    InterfaceMethodref = 11, size 5, since 45;
    NameAndType = 12, size 5, since 45;
    MethodHandle = 15, size 4, since 51;
    MethodType = 16, size 3, since 51;
    Dynamic = 17, size 5, since 55;
    InvokeDynamic = 18, size 5, since 51;
    Module = 19, size 3, since 53;
    Package = 20, size 3, since 53;
}

impl ConstantKind {
    /// Its tag.
    pub const fn tag(self) -> u8 {
        self as u8
    }

    /// The indices that an entry takes up: two for `Long` and `Double`, otherwise one.
    pub const fn slots(self) -> usize {
        if matches!(self, Self::Long | Self::Double) { 2 } else { 1 }
    }

    /// Whether `ldc` and bootstrap methods can take it (table 4.4-C).
    pub const fn is_loadable(self) -> bool {
        use ConstantKind::*;
        matches!(self, Integer | Float | Long | Double | Class | String | MethodHandle | MethodType | Dynamic)
    }
}

impl fmt::Display for ConstantKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// A `cp_info`.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
/// use classnom::format::Constant;
///
/// let class = classnom::ClassFile::parse(&bytes)?;
/// let mut constants = class.constant_pool.iter();
/// assert!(constants.any(|(_, it)| matches!(it, Constant::Utf8(text) if text == "sample/Point")));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constant<'a> {
    /// Text.
    Utf8(Mutf8<'a>),
    /// An `int`, or a narrower type.
    Integer(i32),
    /// The bits of a `float`, so that NaNs keep their payload. See [`f32::from_bits`].
    Float(u32),
    /// A `long`.
    Long(i64),
    /// The bits of a `double`. See [`f64::from_bits`].
    Double(u64),
    /// A class by its internal name, or an array type by its descriptor.
    Class(Utf8Index),
    /// A string literal.
    String(Utf8Index),
    /// A field.
    Fieldref(MemberRefInfo),
    /// A method of a class.
    Methodref(MemberRefInfo),
    /// A method of an interface.
    InterfaceMethodref(MemberRefInfo),
    /// A member without its class.
    NameAndType(NameAndTypeInfo),
    /// A method handle.
    MethodHandle(MethodHandleInfo),
    /// A method type, by its descriptor.
    MethodType(Utf8Index),
    /// A constant that a bootstrap method computes.
    Dynamic(DynamicInfo),
    /// A call site that a bootstrap method computes.
    InvokeDynamic(DynamicInfo),
    /// A module, by name.
    Module(Utf8Index),
    /// A package, by its internal name.
    Package(Utf8Index),
}

/// What follows the tag of a `Fieldref`, `Methodref` or `InterfaceMethodref` (JVMS 4.4.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct MemberRefInfo {
    /// The class that has the member.
    pub class_index: ClassIndex,
    /// The member's name and descriptor.
    pub name_and_type_index: NameAndTypeIndex,
}

encode_fields!(MemberRefInfo { class_index, name_and_type_index });

/// What follows the tag of a `NameAndType` (JVMS 4.4.6).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct NameAndTypeInfo {
    /// The member's name.
    pub name_index: Utf8Index,
    /// Its field or method descriptor.
    pub descriptor_index: Utf8Index,
}

encode_fields!(NameAndTypeInfo { name_index, descriptor_index });

/// What follows the tag of a `MethodHandle` (JVMS 4.4.8).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct MethodHandleInfo {
    /// What the handle does with the member.
    pub reference_kind: ReferenceKind,
    /// The member.
    pub reference_index: MemberRefIndex,
}

encode_fields!(MethodHandleInfo { reference_kind, reference_index });

/// What follows the tag of a `Dynamic` or `InvokeDynamic` (JVMS 4.4.10).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct DynamicInfo {
    /// A row of the `BootstrapMethods` attribute.
    pub bootstrap_method_attr_index: u16,
    /// The name and descriptor that are passed to the bootstrap method.
    pub name_and_type_index: NameAndTypeIndex,
}

encode_fields!(DynamicInfo { bootstrap_method_attr_index, name_and_type_index });

/// The `reference_kind` of a method handle (table 5.4.3.5-A). Other values are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct ReferenceKind(pub u8);

macro_rules! reference_kinds {
    ($($constant:ident = $value:literal, $name:literal;)*) => {
        impl ReferenceKind {
            $(#[doc = concat!("`", $name, "`.")] pub const $constant: Self = Self($value);)*

            /// The JVMS's name for it, if it has one.
            pub const fn name(self) -> Option<&'static str> {
                match self.0 {
                    $($value => Some($name),)*
                    _ => None,
                }
            }
        }
    };
}

reference_kinds! {
    GET_FIELD = 1, "REF_getField";
    GET_STATIC = 2, "REF_getStatic";
    PUT_FIELD = 3, "REF_putField";
    PUT_STATIC = 4, "REF_putStatic";
    INVOKE_VIRTUAL = 5, "REF_invokeVirtual";
    INVOKE_STATIC = 6, "REF_invokeStatic";
    INVOKE_SPECIAL = 7, "REF_invokeSpecial";
    NEW_INVOKE_SPECIAL = 8, "REF_newInvokeSpecial";
    INVOKE_INTERFACE = 9, "REF_invokeInterface";
}

impl Encode for ReferenceKind {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        self.0.encode(out)
    }
}

/// Parses one `cp_info`.
#[inline]
pub fn cp_info(input: &[u8]) -> ParseResult<'_, Constant<'_>> {
    use ConstantKind as Kind;
    in_structure(&"cp_info", input, |input| {
        let (rest, tag) = be_u8(input)?;
        let Some(kind) = Kind::from_tag(tag) else {
            return fail(input, ErrorKind::UnknownConstantTag(tag));
        };
        match kind {
            Kind::Utf8 => map(flat_map(be_u16, take), |bytes| Constant::Utf8(Mutf8::new(bytes)))(rest),
            Kind::Integer => map(be_i32, Constant::Integer)(rest),
            Kind::Float => map(be_u32, Constant::Float)(rest),
            Kind::Long => map(be_i64, Constant::Long)(rest),
            Kind::Double => map(be_u64, Constant::Double)(rest),
            Kind::Class => map(Utf8Index::read, Constant::Class)(rest),
            Kind::String => map(Utf8Index::read, Constant::String)(rest),
            Kind::Fieldref => map(Parse::parse_be, Constant::Fieldref)(rest),
            Kind::Methodref => map(Parse::parse_be, Constant::Methodref)(rest),
            Kind::InterfaceMethodref => map(Parse::parse_be, Constant::InterfaceMethodref)(rest),
            Kind::NameAndType => map(Parse::parse_be, Constant::NameAndType)(rest),
            Kind::MethodHandle => map(Parse::parse_be, Constant::MethodHandle)(rest),
            Kind::MethodType => map(Utf8Index::read, Constant::MethodType)(rest),
            Kind::Dynamic => map(Parse::parse_be, Constant::Dynamic)(rest),
            Kind::InvokeDynamic => map(Parse::parse_be, Constant::InvokeDynamic)(rest),
            Kind::Module => map(Utf8Index::read, Constant::Module)(rest),
            Kind::Package => map(Utf8Index::read, Constant::Package)(rest),
        }
    })
}

structure!(Constant<'a>, "cp_info", cp_info);

impl Encode for Constant<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        out.item("tag", &self.kind().tag())?;
        match self {
            Self::Utf8(text) => {
                out.narrow::<u16>("length", text.as_bytes().len())?;
                out.item("bytes", text.as_bytes())
            }
            Self::Integer(value) => out.item("bytes", value),
            Self::Float(bits) => out.item("bytes", bits),
            Self::Long(value) => out.item("bytes", value),
            Self::Double(bits) => out.item("bytes", bits),
            Self::Class(name) | Self::Module(name) | Self::Package(name) => out.item("name_index", name),
            Self::String(text) => out.item("string_index", text),
            Self::MethodType(descriptor) => out.item("descriptor_index", descriptor),
            Self::Fieldref(info) | Self::Methodref(info) | Self::InterfaceMethodref(info) => info.encode(out),
            Self::NameAndType(info) => info.encode(out),
            Self::MethodHandle(info) => info.encode(out),
            Self::Dynamic(info) | Self::InvokeDynamic(info) => info.encode(out),
        }
    }
}
