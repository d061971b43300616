//! The verifier's types as users see them, and their Java text.

use std::fmt::{self, Display, Write};

use crate::Mutf8;
use crate::flow::{self, Kind, Name};
use crate::grammar::BaseType;
use crate::validate::report::Excerpt;

/// The type of a local variable or of a value on the stack (JVMS 4.10.1.2).
///
/// `Display` gives Java's words, such as `java.lang.String[]`, with names shortened and escaped as in
/// findings. `{:#}` leaves packages out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type<'f> {
    /// No usable value.
    Top,
    /// A primitive type or an array of one. A `boolean`, `byte`, `char` or `short` alone is an `int`.
    Primitive {
        /// The type, or that of the elements.
        base: BaseType,
        /// Zero unless it is an array.
        dimensions: u8,
    },
    /// A class or interface, or an array of one.
    Class {
        /// Its internal name, or that of the elements.
        name: Mutf8<'f>,
        /// Zero unless it is an array.
        dimensions: u8,
    },
    /// The common superclass of classes that are not all at hand. Only inference gives it.
    Unknown {
        /// Zero unless it is an array.
        dimensions: u8,
    },
    /// `null`.
    Null,
    /// `this` in a constructor, before it calls another.
    UninitializedThis,
    /// The object of the `new` at this offset, before its constructor is called.
    Uninitialized(u32),
    /// What a `jsr` pushes, with the offset of its subroutine.
    ReturnAddress(u32),
}

impl<'f> Type<'f> {
    pub(super) fn new(ty: flow::Type, text: impl FnOnce(Name) -> Mutf8<'f>) -> Self {
        let dimensions = ty.dimensions();
        match ty.element().kind() {
            Kind::Top | Kind::Array => Self::Top,
            Kind::Base(base) => Self::Primitive { base, dimensions },
            Kind::ReturnAddress(subroutine) => Self::ReturnAddress(subroutine.into()),
            Kind::Uninitialized(offset) => Self::Uninitialized(offset.into()),
            Kind::UninitializedThis => Self::UninitializedThis,
            Kind::Null => Self::Null,
            Kind::Class(name) => match text(name) {
                name if name.as_bytes().is_empty() => Self::Unknown { dimensions },
                name => Self::Class { name, dimensions },
            },
        }
    }
}

impl Display for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dimensions = match *self {
            Self::Top => return f.write_str("top"),
            Self::Null => return f.write_str("null"),
            Self::UninitializedThis => return f.write_str("uninitialized this"),
            Self::Uninitialized(offset) => return write!(f, "uninitialized (new at {offset})"),
            Self::ReturnAddress(offset) => return write!(f, "return address (subroutine at {offset})"),
            Self::Primitive { base, dimensions } => f.write_str(base.keyword()).map(|()| dimensions),
            Self::Class { name, dimensions } => JavaName(name).fmt(f).map(|()| dimensions),
            Self::Unknown { dimensions } => f.write_char('?').map(|()| dimensions),
        };
        (0..dimensions?).try_for_each(|_| f.write_str("[]"))
    }
}

/// An internal name with dots, shortened and escaped. `{:#}` leaves the package out.
pub(super) struct JavaName<'n>(pub Mutf8<'n>);

impl Display for JavaName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let simple = || self.0.as_bytes().rsplit(|&byte| byte == b'/').next().map_or(self.0, Mutf8::new);
        let name = if f.alternate() { simple() } else { self.0 };
        f.write_str(&Excerpt(name).to_string().replace('/', "."))
    }
}

/// The values in these slots, each with its first slot. What is left of a split value is `top`.
pub(super) fn values(slots: &[flow::Type]) -> impl Iterator<Item = (usize, flow::Type)> + Clone {
    slots.iter().enumerate().filter_map(|(slot, &ty)| match ty {
        flow::Type::HALF if slot > 0 && slots[slot - 1].is_wide() => None,
        flow::Type::HALF => Some((slot, flow::Type::TOP)),
        _ if ty.is_wide() && slots.get(slot + 1) != Some(&flow::Type::HALF) => Some((slot, flow::Type::TOP)),
        _ => Some((slot, ty)),
    })
}
