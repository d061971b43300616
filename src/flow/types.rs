//! A verification type (JVMS 4.10.1.2) in one word, so that frames copy and compare as plain memory.

use std::fmt;

use super::Name;
use crate::grammar::BaseType;

/// What one slot of a frame holds. A `long` or `double` is followed by [`Type::HALF`].
///
/// The top byte counts array dimensions. The rest is ordered so that each common test is one
/// comparison: plain types, return addresses, uninitialized objects, null, classes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Type(u32);

const FIRST_RETURN_ADDRESS: u32 = 1 << 16;
const FIRST_UNINITIALIZED: u32 = 2 << 16;
const FIRST_CLASS: u32 = (3 << 16) + 2;
const DIMENSION: u32 = 1 << 24;

/// How many names a type has room for.
pub(super) const MAX_NAMES: usize = (DIMENSION - FIRST_CLASS) as usize;

/// A [`Type`] taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Also the second slot of a `long` or `double`.
    Top,
    /// `boolean`, `byte`, `char` and `short` occur only as the elements of arrays.
    Base(BaseType),
    /// With the offset of its subroutine.
    ReturnAddress(u16),
    /// With the offset of its `new`.
    Uninitialized(u16),
    UninitializedThis,
    Null,
    Class(Name),
    Array,
}

impl Type {
    pub const TOP: Self = Self(0);
    /// The second slot of a `long` or `double`.
    pub const HALF: Self = Self(1);
    pub const LONG: Self = Self(2);
    pub const DOUBLE: Self = Self(3);
    pub const INT: Self = Self(4);
    pub const FLOAT: Self = Self(5);
    pub const BOOLEAN: Self = Self(6);
    pub const BYTE: Self = Self(7);
    pub const CHAR: Self = Self(8);
    pub const SHORT: Self = Self(9);
    pub const UNINITIALIZED_THIS: Self = Self(FIRST_CLASS - 2);
    pub const NULL: Self = Self(FIRST_CLASS - 1);
    pub const OBJECT: Self = Self::class(Name::OBJECT);
    pub const THROWABLE: Self = Self::class(Name::THROWABLE);

    pub const fn class(name: Name) -> Self {
        Self(FIRST_CLASS + name.0)
    }

    pub const fn base(base: BaseType) -> Self {
        match base {
            BaseType::Long => Self::LONG,
            BaseType::Double => Self::DOUBLE,
            BaseType::Int => Self::INT,
            BaseType::Float => Self::FLOAT,
            BaseType::Boolean => Self::BOOLEAN,
            BaseType::Byte => Self::BYTE,
            BaseType::Char => Self::CHAR,
            BaseType::Short => Self::SHORT,
        }
    }

    /// The object of the `new` at `offset`.
    pub const fn uninitialized(offset: u16) -> Self {
        Self(FIRST_UNINITIALIZED + offset as u32)
    }

    /// What a `jsr` to `subroutine` pushes.
    pub const fn return_address(subroutine: u16) -> Self {
        Self(FIRST_RETURN_ADDRESS + subroutine as u32)
    }

    pub fn kind(self) -> Kind {
        use BaseType::*;
        match self.0 {
            DIMENSION.. => Kind::Array,
            FIRST_CLASS.. => Kind::Class(Name(self.0 - FIRST_CLASS)),
            _ if self == Self::NULL => Kind::Null,
            _ if self == Self::UNINITIALIZED_THIS => Kind::UninitializedThis,
            FIRST_UNINITIALIZED.. => Kind::Uninitialized(self.0 as u16),
            FIRST_RETURN_ADDRESS.. => Kind::ReturnAddress(self.0 as u16),
            2..=9 => Kind::Base([Long, Double, Int, Float, Boolean, Byte, Char, Short][self.0 as usize - 2]),
            _ => Kind::Top,
        }
    }

    /// The name of a class type. An array has none: see [`Type::element`].
    pub fn name(self) -> Option<Name> {
        (FIRST_CLASS..DIMENSION).contains(&self.0).then(|| Name(self.0 - FIRST_CLASS))
    }

    /// Whether it is `long` or `double`.
    pub const fn is_wide(self) -> bool {
        self.0 & !1 == Self::LONG.0
    }

    /// Whether it is null, a class or an array.
    pub const fn is_reference(self) -> bool {
        self.0 >= Self::NULL.0
    }

    pub const fn is_reference_or_uninitialized(self) -> bool {
        self.0 >= FIRST_UNINITIALIZED
    }

    pub const fn is_array(self) -> bool {
        self.0 >= DIMENSION
    }

    pub const fn dimensions(self) -> u8 {
        (self.0 / DIMENSION) as u8
    }

    /// The type without any of its dimensions.
    pub const fn element(self) -> Self {
        Self(self.0 % DIMENSION)
    }

    /// The same element type with that many dimensions.
    pub const fn with_dimensions(self, dimensions: u8) -> Self {
        Self(self.element().0 + dimensions as u32 * DIMENSION)
    }

    /// An array of this, unless that has more than 255 dimensions.
    pub fn array(self) -> Option<Self> {
        self.0.checked_add(DIMENSION).map(Self)
    }

    /// What an array holds.
    pub fn component(self) -> Option<Self> {
        self.0.checked_sub(DIMENSION).map(Self)
    }

    /// What a value of this type is in a frame: `int` for the narrower types.
    pub const fn promoted(self) -> Self {
        if self.0 >= Self::BOOLEAN.0 && self.0 <= Self::SHORT.0 { Self::INT } else { self }
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}{}", self.element().kind(), "[]".repeat(self.dimensions().into()))
    }
}
