//! Types as text, with their annotations where the language puts them (JLS 9.7.4).

use std::fmt::{self, Write};

use super::escape::write_name;
use super::{Java, TextOptions, java_list, write_annotations};
use crate::resolve::{ClassType, Type, TypeParameter, WildcardBound};

impl Type {
    /// With `last_brackets` for the rightmost `[]`, which is where a variable arity shows.
    pub(super) fn write_array(
        &self,
        f: &mut impl Write,
        last_brackets: &str,
        options: &TextOptions<'_>,
    ) -> fmt::Result {
        let mut element = self;
        while let Self::Array { component, .. } = element {
            element = component;
        }
        element.write(f, options)?;
        let mut array = self;
        while let Self::Array { component, annotations } = array {
            java_list(f, [" ", " ", " "], annotations, options)?;
            array = component;
            f.write_str(if matches!(array, Self::Array { .. }) { "[]" } else { last_brackets })?;
        }
        Ok(())
    }
}

impl Java for Type {
    fn write(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        match self {
            Self::Void => f.write_str("void"),
            Self::Unknown => f.write_char('?'),
            Self::Class(class) => class.write(f, options),
            Self::Array { .. } => self.write_array(f, "[]", options),
            Self::Primitive { base, annotations } => {
                write_annotations(f, annotations, options).and_then(|()| f.write_str(base.keyword()))
            }
            Self::Variable { name, annotations } => {
                write_annotations(f, annotations, options).and_then(|()| write_name(f, name))
            }
            Self::Wildcard { bound, annotations } => {
                write_annotations(f, annotations, options)?;
                match bound {
                    WildcardBound::None => f.write_char('?'),
                    WildcardBound::Extends(bound) => {
                        java_list(f, ["? extends ", "", ""], [&**bound], options)
                    }
                    WildcardBound::Super(bound) => java_list(f, ["? super ", "", ""], [&**bound], options),
                }
            }
        }
    }
}

impl ClassType {
    /// Its name as the source spells it, fully qualified, without annotations or type arguments.
    pub fn source_name(&self) -> String {
        let mut name = self.qualifier.clone();
        for (index, segment) in self.segments.iter().enumerate() {
            name.extend([if index > 0 || !name.is_empty() { "." } else { "" }, &segment.simple_name]);
        }
        name
    }

    pub(super) fn simple_name(&self) -> &str {
        self.segments.last().map_or("", |segment| &segment.simple_name)
    }
}

impl Java for ClassType {
    fn write(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        let qualifier = options.shortened(&self.qualifier, self.segments.first().map_or("", |it| &it.name));
        write_name(f, qualifier)?;
        for (index, segment) in self.segments.iter().enumerate() {
            if index > 0 || !qualifier.is_empty() {
                f.write_char('.')?;
            }
            write_annotations(f, &segment.annotations, options)?;
            write_name(f, &segment.simple_name)?;
            java_list(f, ["<", ", ", ">"], &segment.arguments, options)?;
        }
        Ok(())
    }
}

impl Java for TypeParameter {
    fn write(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        write_annotations(f, &self.annotations, options)?;
        write_name(f, &self.name)?;
        match &self.class_bound {
            Some(bound) if self.interface_bounds.is_empty() && bound.is_plain("java.lang.Object") => Ok(()),
            _ => java_list(f, [" extends ", " & ", ""], self.bounds(), options),
        }
    }
}

impl Type {
    /// Whether it is the class `name` without annotations, as a supertype that the source leaves out is.
    pub(super) fn is_plain(&self, name: &str) -> bool {
        self.class_name() == Some(name) && self.annotations().is_empty()
    }

    /// Its Java text, if that is a keyword or a name that it holds, which needs no formatter.
    #[cfg(feature = "serde")]
    pub(crate) fn text_at_hand(&self) -> Option<&str> {
        match self {
            Self::Void => Some("void"),
            Self::Primitive { base, annotations } if annotations.is_empty() => Some(base.keyword()),
            Self::Variable { name, annotations } if annotations.is_empty() => Some(name.as_str()),
            Self::Class(ClassType { qualifier, segments, .. }) => match &segments[..] {
                [it] if it.annotations.is_empty() && it.arguments.is_empty() && !qualifier.is_empty() => {
                    let simple_name = it.name.strip_prefix(qualifier)?.strip_prefix('.')?;
                    (simple_name == it.simple_name).then_some(&*it.name)
                }
                _ => None,
            },
            _ => None,
        }
        .filter(|text| super::escape::is_plain(text.as_bytes(), b'\\'))
    }

    /// Whether any part of it is annotated.
    pub(super) fn has_annotations(&self) -> bool {
        match self {
            Self::Class(class) => class
                .segments
                .iter()
                .any(|it| !it.annotations.is_empty() || it.arguments.iter().any(Self::has_annotations)),
            Self::Array { component: part, annotations }
            | Self::Wildcard {
                bound: WildcardBound::Extends(part) | WildcardBound::Super(part),
                annotations,
            } => !annotations.is_empty() || part.has_annotations(),
            _ => !self.annotations().is_empty(),
        }
    }
}
