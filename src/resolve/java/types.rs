//! Types as text, with their annotations where the language puts them (JLS 9.7.4).

use std::fmt::{self, Display, Formatter, Write};

use super::{escape, list, spaced};
use crate::resolve::{ClassType, Type, TypeParameter, WildcardBound};

impl Type {
    /// With `last_brackets` for the rightmost `[]`, which is where a variable arity shows.
    pub(super) fn write_array(&self, f: &mut Formatter<'_>, last_brackets: &str) -> fmt::Result {
        let mut element = self;
        while let Self::Array { component, .. } = element {
            element = component;
        }
        element.fmt(f)?;
        let mut array = self;
        while let Self::Array { component, annotations } = array {
            list(f, [" ", " ", " "], annotations)?;
            array = component;
            f.write_str(if matches!(array, Self::Array { .. }) { "[]" } else { last_brackets })?;
        }
        Ok(())
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Void => f.write_str("void"),
            Self::Unknown => f.write_char('?'),
            Self::Class(class) => class.fmt(f),
            Self::Array { .. } => self.write_array(f, "[]"),
            Self::Primitive { base, annotations } => {
                spaced(f, annotations).and_then(|()| f.write_str(base.keyword()))
            }
            Self::Variable { name, annotations } => spaced(f, annotations).and_then(|()| escape(name).fmt(f)),
            Self::Wildcard { bound, annotations } => {
                spaced(f, annotations)?;
                match bound {
                    WildcardBound::None => f.write_char('?'),
                    WildcardBound::Extends(bound) => list(f, ["? extends ", "", ""], [bound]),
                    WildcardBound::Super(bound) => list(f, ["? super ", "", ""], [bound]),
                }
            }
        }
    }
}

impl ClassType {
    /// Its name as the source spells it, fully qualified, without annotations or type arguments.
    pub fn source_name(&self) -> String {
        let qualifier = Some(&*self.qualifier).filter(|qualifier| !qualifier.is_empty());
        let names: Vec<&str> =
            qualifier.into_iter().chain(self.segments.iter().map(|it| &*it.simple_name)).collect();
        names.join(".")
    }
}

impl Display for ClassType {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        escape(&self.qualifier).fmt(f)?;
        for (index, segment) in self.segments.iter().enumerate() {
            if index > 0 || !self.qualifier.is_empty() {
                f.write_char('.')?;
            }
            spaced(f, &segment.annotations)?;
            escape(&segment.simple_name).fmt(f)?;
            list(f, ["<", ", ", ">"], &segment.arguments)?;
        }
        Ok(())
    }
}

impl Display for TypeParameter {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        spaced(f, &self.annotations)?;
        escape(&self.name).fmt(f)?;
        match &self.class_bound {
            Some(bound) if self.interface_bounds.is_empty() && bound.is_plain("java.lang.Object") => Ok(()),
            _ => list(f, [" extends ", " & ", ""], self.bounds()),
        }
    }
}

impl Type {
    /// Whether it is the class `name` without annotations, as a supertype that the source leaves out is.
    pub(super) fn is_plain(&self, name: &str) -> bool {
        self.class_name() == Some(name) && self.annotations().is_empty()
    }
}
