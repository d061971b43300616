//! Symbolic operands: members, loadable constants and bootstrap methods.

use std::fmt;

use super::Text;
use crate::format::ReferenceKind;

/// A reference to a field or a method.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Member<'a> {
    /// The internal name of the class that is asked for it.
    pub class: Text<'a>,
    /// Its name.
    pub name: Text<'a>,
    /// Its descriptor.
    pub descriptor: Text<'a>,
    /// Whether it is a method, and `class` an interface. `invokeinterface` implies it.
    pub is_interface: bool,
}

impl<'a> Member<'a> {
    /// A field, or a method of a class.
    pub fn new(
        class: impl Into<Text<'a>>,
        name: impl Into<Text<'a>>,
        descriptor: impl Into<Text<'a>>,
    ) -> Self {
        Self { class: class.into(), name: name.into(), descriptor: descriptor.into(), is_interface: false }
    }

    /// The same method, of an interface.
    #[must_use]
    pub fn of_interface(self) -> Self {
        Self { is_interface: true, ..self }
    }
}

/// A constant that code pushes or a bootstrap method takes. Numbers and strings convert to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value<'a> {
    /// An `int`, or a narrower type.
    Integer(i32),
    /// The bits of a `float`.
    Float(u32),
    /// A `long`.
    Long(i64),
    /// The bits of a `double`.
    Double(u64),
    /// A string literal.
    String(Text<'a>),
    /// A class by its internal name, or an array type by its descriptor.
    Class(Text<'a>),
    /// A method type, by its descriptor.
    MethodType(Text<'a>),
    /// A method handle.
    MethodHandle(ReferenceKind, Box<Member<'a>>),
    /// A constant that a bootstrap method computes.
    Dynamic(Box<Dynamic<'a>>),
}

/// A call site or a constant, with the bootstrap method that computes it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dynamic<'a> {
    /// The name that the bootstrap method is given.
    pub name: Text<'a>,
    /// The method descriptor of a call site, or the field descriptor of a constant.
    pub descriptor: Text<'a>,
    /// How the bootstrap method is called: nearly always [`ReferenceKind::INVOKE_STATIC`].
    pub bootstrap_kind: ReferenceKind,
    /// The bootstrap method.
    pub bootstrap: Member<'a>,
    /// Its static arguments.
    pub arguments: Vec<Value<'a>>,
}

impl Value<'_> {
    /// Whether it is a `long` or a `double`.
    pub(super) fn takes_two_slots(&self) -> bool {
        match self {
            Self::Dynamic(constant) => matches!(constant.descriptor.as_bytes(), b"J" | b"D"),
            _ => matches!(self, Self::Long(_) | Self::Double(_)),
        }
    }
}

macro_rules! conversions {
    ($($type:ty => |$value:ident| $converted:expr,)*) => {$(
        impl<'a> From<$type> for Value<'a> {
            fn from($value: $type) -> Self {
                $converted
            }
        }
    )*};
}

conversions! {
    bool => |value| Self::Integer(value.into()),
    i32 => |value| Self::Integer(value),
    i64 => |value| Self::Long(value),
    f32 => |value| Self::Float(value.to_bits()),
    f64 => |value| Self::Double(value.to_bits()),
    &'a str => |text| Self::String(text.into()),
    &'a String => |text| Self::String(text.into()),
    String => |text| Self::String(text.into()),
    Text<'a> => |text| Self::String(text),
    &Text<'a> => |text| Self::String(text.clone()),
}

impl fmt::Display for Member<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.descriptor.as_bytes().starts_with(b"(") { "" } else { ":" };
        write!(f, "{}.{}{colon}{}", self.class, self.name, self.descriptor)
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => write!(f, "{value}"),
            Self::Float(bits) => write!(f, "{:?}f", f32::from_bits(*bits)),
            Self::Long(value) => write!(f, "{value}L"),
            Self::Double(bits) => write!(f, "{:?}", f64::from_bits(*bits)),
            Self::String(text) => write!(f, "{text:?}"),
            Self::Class(name) => write!(f, "{name}.class"),
            Self::MethodType(descriptor) => write!(f, "{descriptor}"),
            Self::MethodHandle(kind, member) => write!(f, "{} {member}", kind.name().unwrap_or("REF")),
            Self::Dynamic(constant) => write!(f, "{constant}"),
        }
    }
}

impl fmt::Display for Dynamic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{} by {}.{}", self.name, self.descriptor, self.bootstrap.class, self.bootstrap.name)?;
        self.arguments.iter().try_for_each(|argument| write!(f, ", {argument}"))
    }
}
