//! The flag words. Bits without a name are kept.

use std::fmt;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not, Sub, SubAssign};

use nom_derive::NomBE;

use super::Version;
use super::encode::{Encode, EncodeResult, Encoder};
use super::lister::listed_whole;
use super::parse::u2;

type Names = &'static [(u16, &'static str)];

/// A flag word with the names that its bits have.
#[derive(Clone, Copy)]
struct NamedBits {
    bits: u16,
    names: Names,
    /// Names that take the place of those in `names`, or add to them.
    preview_names: Names,
}

impl NamedBits {
    fn name(self, bit: u16) -> Option<&'static str> {
        self.preview_names.iter().chain(self.names).find(|row| row.0 == bit).map(|row| row.1)
    }

    fn set_bits(self) -> impl Iterator<Item = u16> {
        (0..16).map(|shift| 1 << shift).filter(move |bit| self.bits & bit != 0)
    }
}

impl fmt::Display for NamedBits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unnamed: u16 = self.set_bits().filter(|&bit| self.name(bit).is_none()).sum();
        let rest = (unnamed != 0 || self.bits == 0).then(|| format!("{unnamed:#06x}"));
        let names = self.set_bits().filter_map(|bit| self.name(bit));
        f.pad(&Vec::from_iter(names.chain(rest.as_deref())).join(" | "))
    }
}

macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident, $assign_trait:ident $assign:ident, $bits:expr;)*) => {$(
        impl $trait for $type {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self($bits(self.0, other.0))
            }
        }

        impl $assign_trait for $type {
            #[inline]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    )*};
}

macro_rules! flags {
    ($($(#[$doc:meta])* $type:ident { $($flag:ident = $bit:literal),* $(,)? }
        $(, with value classes { $preview_flag:ident = $preview_bit:literal })?)*) => {$(
        $(#[$doc])*
        ///
        /// `Display` joins the names with `|`, and ends with the other bits in hexadecimal.
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash, NomBE)]
        #[nom(GenericErrors, Complete)]
        pub struct $type(pub u16);

        impl $type {
            $(
                #[doc = concat!("`ACC_", stringify!($flag), "`, ", stringify!($bit), ".")]
                pub const $flag: Self = Self($bit);
            )*
            $(
                #[doc = concat!("`ACC_", stringify!($preview_flag), "`, ", stringify!($preview_bit), ".")]
                /// The bit means this only in a preview class of version 72 or later.
                pub const $preview_flag: Self = Self($preview_bit);
            )?

            const NAMES: Names = &[$(($bit, stringify!($flag))),*];

            /// Whether no bit is set.
            #[inline]
            pub const fn is_empty(self) -> bool {
                self.0 == 0
            }

            /// Whether all of `flags` are set.
            #[inline]
            pub const fn contains(self, flags: Self) -> bool {
                self.0 & flags.0 == flags.0
            }

            /// Whether any of `flags` is set.
            #[inline]
            pub const fn intersects(self, flags: Self) -> bool {
                self.0 & flags.0 != 0
            }

            /// The JVMS's names of the flags that are set, without `ACC_`.
            pub fn names(self) -> impl Iterator<Item = &'static str> {
                Self::NAMES.iter().filter(move |(bit, _)| self.0 & bit != 0).map(|&(_, name)| name)
            }

            /// As `Display`, with the names that the bits have in a class of this version.
            pub fn display_in(self, version: Version) -> impl fmt::Display + Copy {
                let preview_names: Names = &[$(($preview_bit, stringify!($preview_flag)))?];
                let preview_names = if version.has_value_classes() { preview_names } else { &[] };
                NamedBits { bits: self.0, names: Self::NAMES, preview_names }
            }
        }

        operators! {
            $type:
            BitOr bitor, BitOrAssign bitor_assign, u16::bitor;
            BitAnd bitand, BitAndAssign bitand_assign, u16::bitand;
            BitXor bitxor, BitXorAssign bitxor_assign, u16::bitxor;
            Sub sub, SubAssign sub_assign, |all: u16, taken: u16| all & !taken;
        }

        /// Flips all 16 bits, so that `flags & !FLAG` keeps those without a name.
        impl Not for $type {
            type Output = Self;

            #[inline]
            fn not(self) -> Self {
                Self(!self.0)
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                NamedBits { bits: self.0, names: Self::NAMES, preview_names: &[] }.fmt(f)
            }
        }

        listed_whole!($type, |input| u2(input).map(|(rest, bits)| (rest, Self(bits))));

        impl Encode for $type {
            fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
                self.0.encode(out)
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{:#06x}", self.0)?;
                self.names().try_for_each(|name| write!(f, " {name}"))
            }
        }
    )*};
}

flags! {
    /// The flags of a class (table 4.1-B).
    ///
    /// ```
    /// use classnom::format::ClassFlags;
    ///
    /// let mut flags = ClassFlags::PUBLIC | ClassFlags::FINAL | ClassFlags::SUPER;
    /// flags -= ClassFlags::FINAL;
    /// assert_eq!(flags.to_string(), "PUBLIC | SUPER");
    /// ```
    ClassFlags {
        PUBLIC = 0x0001, FINAL = 0x0010, SUPER = 0x0020, INTERFACE = 0x0200, ABSTRACT = 0x0400,
        SYNTHETIC = 0x1000, ANNOTATION = 0x2000, ENUM = 0x4000, MODULE = 0x8000,
    }, with value classes { IDENTITY = 0x0020 }
    /// The flags of a field (table 4.5-A).
    FieldFlags {
        PUBLIC = 0x0001, PRIVATE = 0x0002, PROTECTED = 0x0004, STATIC = 0x0008, FINAL = 0x0010,
        VOLATILE = 0x0040, TRANSIENT = 0x0080, SYNTHETIC = 0x1000, ENUM = 0x4000,
    }, with value classes { STRICT_INIT = 0x0800 }
    /// The flags of a method (table 4.6-A).
    MethodFlags {
        PUBLIC = 0x0001, PRIVATE = 0x0002, PROTECTED = 0x0004, STATIC = 0x0008, FINAL = 0x0010,
        SYNCHRONIZED = 0x0020, BRIDGE = 0x0040, VARARGS = 0x0080, NATIVE = 0x0100, ABSTRACT = 0x0400,
        STRICT = 0x0800, SYNTHETIC = 0x1000,
    }
    /// The flags of a nested class as its source declares it (table 4.7.6-A).
    InnerClassFlags {
        PUBLIC = 0x0001, PRIVATE = 0x0002, PROTECTED = 0x0004, STATIC = 0x0008, FINAL = 0x0010,
        INTERFACE = 0x0200, ABSTRACT = 0x0400, SYNTHETIC = 0x1000, ANNOTATION = 0x2000, ENUM = 0x4000,
    }, with value classes { IDENTITY = 0x0020 }
    /// The flags of a method parameter (JVMS 4.7.24).
    ParameterFlags { FINAL = 0x0010, SYNTHETIC = 0x1000, MANDATED = 0x8000 }
    /// The flags of a module (JVMS 4.7.25).
    ModuleFlags { OPEN = 0x0020, SYNTHETIC = 0x1000, MANDATED = 0x8000 }
    /// The flags of a `requires` directive (JVMS 4.7.25).
    RequiresFlags { TRANSITIVE = 0x0020, STATIC_PHASE = 0x0040, SYNTHETIC = 0x1000, MANDATED = 0x8000 }
    /// The flags of an `exports` or `opens` directive (JVMS 4.7.25).
    PackageFlags { SYNTHETIC = 0x1000, MANDATED = 0x8000 }
}
