//! Indices into the constant pool, typed by the kind of entry that they should lead to.

use std::fmt;

use nom_derive::Parse;

use super::encode::{Encode, EncodeResult, Encoder};
use super::lister::listed_whole;
use super::parse::{fixed, optional, structure};

macro_rules! indices {
    ($($(#[$doc:meta])* $type:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $type(pub u16);

        impl<'a, E: nom::error::ParseError<&'a [u8]>> Parse<&'a [u8], E> for $type {
            #[inline(always)]
            fn parse(input: &'a [u8]) -> nom::IResult<&'a [u8], Self, E> {
                fixed(input, |bytes| Self(u16::from_be_bytes(bytes)))
            }
        }

        structure!($type, "index", Parse::parse, size 2);
        listed_whole!($type, Parse::parse);
        listed_whole!(Option<$type>, optional);

        impl Encode for $type {
            #[inline]
            fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
                out.mark_constant(self.0);
                self.0.encode(out)
            }
        }

        /// Zero when absent.
        impl Encode for Option<$type> {
            fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
                match self {
                    Some(index) => index.encode(out),
                    None => 0u16.encode(out),
                }
            }
        }

        impl From<u16> for $type {
            #[inline]
            fn from(index: u16) -> Self {
                Self(index)
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "#{}", self.0)
            }
        }
    )*};
}

indices! {
    /// An index to a constant whose kind depends on where the index stands.
    ConstantIndex,
    /// An index to a `CONSTANT_Utf8`.
    Utf8Index,
    /// An index to a `CONSTANT_Class`.
    ClassIndex,
    /// An index to a `CONSTANT_NameAndType`.
    NameAndTypeIndex,
    /// An index to a `CONSTANT_Fieldref`, `CONSTANT_Methodref` or `CONSTANT_InterfaceMethodref`.
    MemberRefIndex,
    /// An index to a `CONSTANT_MethodHandle`.
    MethodHandleIndex,
    /// An index to a `CONSTANT_Module`.
    ModuleIndex,
    /// An index to a `CONSTANT_Package`.
    PackageIndex,
}

macro_rules! widen {
    ($($type:ident),*) => {$(
        impl From<$type> for ConstantIndex {
            fn from(index: $type) -> Self {
                Self(index.0)
            }
        }
    )*};
}

widen!(Utf8Index, ClassIndex, NameAndTypeIndex, MemberRefIndex, MethodHandleIndex, ModuleIndex, PackageIndex);
