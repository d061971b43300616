//! The flag words. Bits without a name are kept.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use nom_derive::NomBE;

use super::encode::{Encode, EncodeResult, Encoder};

macro_rules! flags {
    ($($(#[$doc:meta])* $type:ident { $($flag:ident = $bit:literal),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, Hash, NomBE)]
        #[nom(GenericErrors, Complete)]
        pub struct $type(pub u16);

        impl $type {
            $(
                #[doc = concat!("`ACC_", stringify!($flag), "`, ", stringify!($bit), ".")]
                pub const $flag: Self = Self($bit);
            )*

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
                const NAMES: &[(u16, &str)] = &[$(($bit, stringify!($flag))),*];
                NAMES.iter().filter(move |(bit, _)| self.0 & bit != 0).map(|&(_, name)| name)
            }
        }

        impl BitOr for $type {
            type Output = Self;

            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }

        impl BitOrAssign for $type {
            fn bitor_assign(&mut self, other: Self) {
                self.0 |= other.0;
            }
        }

        impl BitAnd for $type {
            type Output = Self;

            fn bitand(self, other: Self) -> Self {
                Self(self.0 & other.0)
            }
        }

        impl Sub for $type {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self(self.0 & !other.0)
            }
        }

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
    ClassFlags {
        PUBLIC = 0x0001, FINAL = 0x0010, SUPER = 0x0020, INTERFACE = 0x0200, ABSTRACT = 0x0400,
        SYNTHETIC = 0x1000, ANNOTATION = 0x2000, ENUM = 0x4000, MODULE = 0x8000,
    }
    /// The flags of a field (table 4.5-A).
    FieldFlags {
        PUBLIC = 0x0001, PRIVATE = 0x0002, PROTECTED = 0x0004, STATIC = 0x0008, FINAL = 0x0010,
        VOLATILE = 0x0040, TRANSIENT = 0x0080, SYNTHETIC = 0x1000, ENUM = 0x4000,
    }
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
    }
    /// The flags of a method parameter (JVMS 4.7.24).
    ParameterFlags { FINAL = 0x0010, SYNTHETIC = 0x1000, MANDATED = 0x8000 }
    /// The flags of a module (JVMS 4.7.25).
    ModuleFlags { OPEN = 0x0020, SYNTHETIC = 0x1000, MANDATED = 0x8000 }
    /// The flags of a `requires` directive (JVMS 4.7.25).
    RequiresFlags { TRANSITIVE = 0x0020, STATIC_PHASE = 0x0040, SYNTHETIC = 0x1000, MANDATED = 0x8000 }
    /// The flags of an `exports` or `opens` directive (JVMS 4.7.25).
    PackageFlags { SYNTHETIC = 0x1000, MANDATED = 0x8000 }
}
