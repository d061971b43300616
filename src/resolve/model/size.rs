//! The memory that values take, for those who copy them within a budget.

use super::{Annotation, Type, Value};

impl Annotation {
    /// About the memory that a copy takes.
    pub(crate) fn size(&self) -> usize {
        let values = self.values.iter().map(|(name, value)| size_of::<String>() + name.len() + value.size());
        size_of::<Self>() + self.name.len() + self.source_name.len() + values.sum::<usize>()
    }
}

impl Value {
    pub(crate) fn size(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::String(text) => text.as_mutf8().len(),
                Self::Enum(it) => it.enum_name.len() + it.enum_source_name.len() + it.name.len(),
                Self::Class(class) => class_literal_size(class),
                Self::Annotation(annotation) => annotation.size(),
                Self::Array(values) => values.iter().map(Self::size).sum(),
                _ => 0,
            }
    }
}

fn class_literal_size(ty: &Type) -> usize {
    match ty {
        Type::Array { component, .. } => size_of::<Type>() + class_literal_size(component),
        Type::Class(class) => {
            let segments =
                class.segments.iter().map(|it| size_of_val(it) + it.name.len() + it.simple_name.len());
            class.qualifier.len() + segments.sum::<usize>()
        }
        _ => 0,
    }
}
