//! The values of annotation elements and constant fields.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::context::Context;
use super::{Annotation, ConstantRef, Type};
use crate::format::{ConstantIndex, ElementValue};
use crate::grammar::{BaseType, FieldType};
use crate::{Mutf8, Result};

/// A constant value. `Display` gives its Java text. Floating-point values compare by their bits.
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

impl<'c> Context<'c> {
    pub(super) fn value(&self, value: &ElementValue<'_>, visible: bool) -> Result<Value> {
        self.try_spend(size_of::<Value>())?;
        match value {
            ElementValue::Annotation(annotation) => {
                self.annotation(annotation, visible).map(Value::Annotation)
            }
            ElementValue::Array(elements) => {
                self.spend_on_walk(elements.as_bytes());
                let mut values = Vec::new();
                for element in elements {
                    values.push(self.value(&element, visible)?);
                }
                Ok(Value::Array(values))
            }
            flat => self.flat_value(flat),
        }
    }

    /// Each level of nesting walks all that is within it once more.
    pub(super) fn spend_on_walk(&self, table: Option<&[u8]>) {
        self.spend(table.map_or(0, <[u8]>::len));
    }

    // Apart from the recursive values, which keeps their stack frames small in a debug build.
    fn flat_value(&self, value: &ElementValue<'_>) -> Result<Value> {
        let pool = &self.class.constant_pool;
        match *value {
            ElementValue::Primitive(base, index) => self.constant_value(Some(base), index),
            ElementValue::String(index) => self.string(pool.utf8(index)?),
            ElementValue::Enum { type_name_index, const_name_index } => {
                let (enum_name, enum_source_name) = self.names_of(type_name_index)?;
                Ok(Value::Enum(EnumConstant {
                    enum_name,
                    enum_source_name,
                    name: self.utf8(const_name_index)?.into(),
                }))
            }
            ElementValue::Class(index) => match pool.utf8(index)? {
                void if void == "V" => Ok(Value::Class(Type::Void)),
                raw => match FieldType::parse(&self.text(raw)) {
                    Ok(descriptor) => Ok(Value::Class(self.descriptor_type(&descriptor))),
                    Err(error) => Err(self.syntax_error(raw, "descriptor", error)),
                },
            },
            ElementValue::Annotation(_) | ElementValue::Array(_) => self.value(value, true),
        }
    }

    /// The constant at `index` as a value of type `base`, or as a string. Narrower types keep
    /// the low bits, as on the JVM.
    pub(super) fn constant_value(&self, base: Option<BaseType>, index: ConstantIndex) -> Result<Value> {
        Ok(match (base, self.class.constant(index)?) {
            (Some(BaseType::Boolean), ConstantRef::Integer(value)) => Value::Boolean(value != 0),
            (Some(BaseType::Byte), ConstantRef::Integer(value)) => Value::Byte(value as i8),
            (Some(BaseType::Char), ConstantRef::Integer(value)) => Value::Char(value as u16),
            (Some(BaseType::Short), ConstantRef::Integer(value)) => Value::Short(value as i16),
            (Some(BaseType::Int), ConstantRef::Integer(value)) => Value::Int(value),
            (Some(BaseType::Long), ConstantRef::Long(value)) => Value::Long(value),
            (Some(BaseType::Float), ConstantRef::Float(value)) => Value::Float(value),
            (Some(BaseType::Double), ConstantRef::Double(value)) => Value::Double(value),
            (None, ConstantRef::String(text)) => self.string(text)?,
            _ => return Err(self.class.constant_pool.mismatch(index)),
        })
    }

    fn string(&self, text: Mutf8<'_>) -> Result<Value> {
        self.try_spend(text.as_bytes().len())?;
        Ok(Value::String(text.into()))
    }
}
