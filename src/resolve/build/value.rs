//! Looks up the values of annotation elements and constant fields.

use super::context::Context;
use crate::format::{ConstantIndex, ElementValue};
use crate::grammar::{BaseType, FieldType};
use crate::resolve::{ConstantRef, EnumConstant, Type, Value};
use crate::{Mutf8, Result};

impl<'c> Context<'c> {
    pub(super) fn value(&self, value: &ElementValue<'_>, visible: bool) -> Result<Value> {
        self.budget.try_spend(size_of::<Value>())?;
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
        self.budget.spend(table.map_or(0, <[u8]>::len));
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
                raw => match FieldType::parse(&self.budget.text(raw)) {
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
        self.budget.try_spend(text.as_bytes().len())?;
        Ok(Value::String(text.into()))
    }
}
