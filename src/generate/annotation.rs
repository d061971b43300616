//! Annotations and element values, with or without a pool.

use arbitrary::{Arbitrary, Result, Unstructured};

use super::choice::{identifier, maybe, pick, text, up_to};
use super::constant::primitive;
use super::trees::implement;
use super::types::Types;
use crate::format::{Annotation, ConstantPool, ElementValue, ElementValuePair, Table, Utf8Index};
use crate::grammar::BaseType;

const ANNOTATIONS: [&str; 3] = ["LA;", "Lp/B;", "Ljava/lang/Deprecated;"];

implement! {
    Annotation<'_>: |u| Values::new(None).annotation(u)?;
    ElementValue<'_>: |u| Values::new(None).element_value(u)?;
}

/// Makes one annotation or element value.
pub(super) struct Values<'p> {
    /// Takes the constants. Without it, an index is any number.
    pool: Option<&'p mut ConstantPool<'static>>,
    /// How many more arrays and annotations may nest in the value.
    fuel: u8,
}

impl<'p> Values<'p> {
    pub fn new(pool: Option<&'p mut ConstantPool<'static>>) -> Self {
        Self { pool, fuel: 6 }
    }

    pub fn annotation(&mut self, u: &mut Unstructured<'_>) -> Result<Annotation<'static>> {
        let type_index = self.utf8(u, |u| pick(u, &ANNOTATIONS).map(str::to_owned))?;
        let mut element_value_pairs = Table::new();
        for number in 0..pick(u, &[0, 0, 1, 3])? {
            let element_name_index = self.utf8(u, |u| Ok(format!("{}{number}", identifier(u)?)))?;
            element_value_pairs.push(ElementValuePair { element_name_index, value: self.element_value(u)? });
        }
        Ok(Annotation { type_index, element_value_pairs })
    }

    pub fn element_value(&mut self, u: &mut Unstructured<'_>) -> Result<ElementValue<'static>> {
        let choice = u.int_in_range(0..=if self.fuel > 0 { 6 } else { 4 })?;
        self.fuel -= u8::from(choice > 4);
        Ok(match choice {
            0 | 1 => {
                let base: BaseType = u.arbitrary()?;
                let index = match &mut self.pool {
                    Some(pool) => pool.add(primitive(u, base)?)?,
                    None => u16::arbitrary(u)?.into(),
                };
                ElementValue::Primitive(base, index)
            }
            2 => ElementValue::String(self.utf8(u, text)?),
            3 => ElementValue::Enum {
                type_name_index: self.utf8(u, |u| Ok(Types::erased().class(u)?.to_string()))?,
                const_name_index: self.utf8(u, identifier)?,
            },
            4 => ElementValue::Class(self.utf8(u, return_descriptor)?),
            5 => ElementValue::Annotation(self.annotation(u)?),
            _ => ElementValue::Array(up_to(u, 3, |u| self.element_value(u))?),
        })
    }

    fn utf8<'a>(
        &mut self,
        u: &mut Unstructured<'a>,
        text: impl FnOnce(&mut Unstructured<'a>) -> Result<String>,
    ) -> Result<Utf8Index> {
        match &mut self.pool {
            Some(pool) => Ok(pool.add_utf8(&text(u)?)?),
            None => u.arbitrary().map(Utf8Index),
        }
    }
}

fn return_descriptor(u: &mut Unstructured<'_>) -> Result<String> {
    Ok(maybe(u, |u| Types::erased().java_type(u))?.map_or("V".to_owned(), |it| it.to_string()))
}
