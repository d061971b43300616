//! The values of annotation elements and constant fields.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Annotation, Type};
use crate::Mutf8;
use crate::grammar::BaseType;

/// A constant value. `Display` gives its Java text. Floating-point values compare by their bits.
///
/// ```
/// # let bytes = std::fs::read("tests/fixtures/classes/sample/Annotated.class")?;
/// let class = classnom::ClassFile::parse(&bytes)?.declaration();
/// use classnom::resolve::Value;
///
/// let container = class.annotations.iter().find(|annotation| annotation.is("Tag.List")).unwrap();
/// let Some(Value::Array(tags)) = container.value("value") else { panic!() };
/// assert_eq!(tags[0].to_string(), r#"@sample.Tag("first")"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// A `boolean`.
    Boolean(bool),
    /// A `byte`.
    Byte(i8),
    /// A `char`, which is a UTF-16 code unit.
    Char(u16),
    /// A `short`.
    Short(i16),
    /// An `int`.
    Int(i32),
    /// A `long`.
    Long(i64),
    /// A `float`.
    Float(f32),
    /// A `double`.
    Double(f64),
    /// A string.
    String(JavaString),
    /// An enum constant.
    Enum(EnumConstant),
    /// A class literal.
    Class(Type),
    /// An annotation.
    Annotation(Annotation),
    /// An array.
    Array(Vec<Value>),
}

/// A constant of an enum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct EnumConstant {
    /// The binary name of the enum.
    pub enum_name: String,
    /// The enum as the source spells it, fully qualified.
    pub enum_source_name: String,
    /// The name of the constant.
    pub name: String,
}

/// A Java string, which unlike `String` can hold unpaired surrogates. `Display` replaces those.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JavaString(Box<[u8]>);

impl JavaString {
    /// The string without loss, to convert to `str` or UTF-16.
    pub fn as_mutf8(&self) -> Mutf8<'_> {
        Mutf8::new(&self.0)
    }
}

impl From<Mutf8<'_>> for JavaString {
    fn from(text: Mutf8<'_>) -> Self {
        Self(text.as_bytes().into())
    }
}

impl From<&str> for JavaString {
    fn from(text: &str) -> Self {
        Self(Mutf8::encode(text).into())
    }
}

impl fmt::Display for JavaString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.as_mutf8(), f)
    }
}

impl fmt::Debug for JavaString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.as_mutf8(), f)
    }
}

/// A value without floating-point numbers, and so with equality.
#[derive(PartialEq, Hash)]
enum Key<'v> {
    Bits(BaseType, i64),
    String(&'v JavaString),
    Enum(&'v EnumConstant),
    Class(&'v Type),
    Annotation(&'v Annotation),
    Array(&'v [Value]),
}

impl Value {
    /// The text of a string, with U+FFFD for any unpaired surrogate.
    pub fn as_str(&self) -> Option<std::borrow::Cow<'_, str>> {
        if let Self::String(text) = self { Some(text.as_mutf8().to_str_lossy()) } else { None }
    }

    fn key(&self) -> Key<'_> {
        match *self {
            Self::Boolean(value) => Key::Bits(BaseType::Boolean, value.into()),
            Self::Byte(value) => Key::Bits(BaseType::Byte, value.into()),
            Self::Char(value) => Key::Bits(BaseType::Char, value.into()),
            Self::Short(value) => Key::Bits(BaseType::Short, value.into()),
            Self::Int(value) => Key::Bits(BaseType::Int, value.into()),
            Self::Long(value) => Key::Bits(BaseType::Long, value),
            Self::Float(value) => Key::Bits(BaseType::Float, value.to_bits().into()),
            Self::Double(value) => Key::Bits(BaseType::Double, value.to_bits().cast_signed()),
            Self::String(ref text) => Key::String(text),
            Self::Enum(ref constant) => Key::Enum(constant),
            Self::Class(ref class) => Key::Class(class),
            Self::Annotation(ref annotation) => Key::Annotation(annotation),
            Self::Array(ref values) => Key::Array(values),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}
