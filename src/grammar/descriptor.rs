//! Field and method descriptors (JVMS 4.3).

use std::borrow::Cow;
use std::fmt::{self, Write};

use nom::combinator::map;
use nom::sequence::{delimited, pair};

use super::names::ends_unqualified_name;
use super::token::{
    Expected, GrammarResult, dimensions, expected, parameter_list, parses_with, qualified_name, symbol,
    void_or,
};

macro_rules! base_types {
    ($($type:ident $descriptor:literal $keyword:literal,)*) => {
        /// A primitive type (table 4.3-A).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum BaseType {
            $(#[doc = concat!("`", $keyword, "`")] $type,)*
        }

        impl BaseType {
            /// All eight.
            pub const ALL: [Self; 8] = [$(Self::$type),*];

            /// The type that this character of a descriptor stands for.
            #[inline]
            pub const fn from_descriptor(descriptor: char) -> Option<Self> {
                match descriptor {
                    $($descriptor => Some(Self::$type),)*
                    _ => None,
                }
            }

            /// Its character in a descriptor.
            pub const fn descriptor(self) -> char {
                match self {
                    $(Self::$type => $descriptor,)*
                }
            }

            /// Its keyword in Java.
            pub const fn keyword(self) -> &'static str {
                match self {
                    $(Self::$type => $keyword,)*
                }
            }
        }
    };
}

base_types! {
    Byte 'B' "byte",
    Char 'C' "char",
    Double 'D' "double",
    Float 'F' "float",
    Int 'I' "int",
    Long 'J' "long",
    Short 'S' "short",
    Boolean 'Z' "boolean",
}

/// A field descriptor (JVMS 4.3.2).
///
/// ```
/// let array = classnom::grammar::FieldType::parse("[[Ljava/lang/String;")?;
/// assert_eq!(array.class_name(), Some("java/lang/String"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FieldType<'a> {
    /// A primitive type.
    Base(BaseType),
    /// A class, by its internal name.
    Class(Cow<'a, str>),
    /// An array of this component type.
    Array(Box<FieldType<'a>>),
}

/// A method descriptor (JVMS 4.3.3).
///
/// ```
/// let descriptor = classnom::grammar::MethodDescriptor::parse("(JI)V")?;
/// assert_eq!((descriptor.parameter_slots(), descriptor.return_type), (3, None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MethodDescriptor<'a> {
    /// The types of the parameters, hidden ones included.
    pub parameters: Vec<FieldType<'a>>,
    /// The return type; none for `void`.
    pub return_type: Option<FieldType<'a>>,
}

/// Parses a `FieldDescriptor`.
pub fn field_descriptor(input: &str) -> GrammarResult<'_, FieldType<'_>> {
    let (input, dimensions) = dimensions(input, usize::MAX)?;
    let (input, element) = match input.starts_with('L') {
        true => map(class_type, |name| FieldType::Class(name.into()))(input)?,
        false => map(base_type, FieldType::Base)(input)?,
    };
    Ok((input, (0..dimensions).fold(element, |component, _| FieldType::Array(Box::new(component)))))
}

/// Parses a `MethodDescriptor`.
pub fn method_descriptor(input: &str) -> GrammarResult<'_, MethodDescriptor<'_>> {
    map(pair(parameter_list(field_descriptor), return_descriptor), |(parameters, return_type)| {
        MethodDescriptor { parameters, return_type }
    })(input)
}

/// Parses a `ReturnDescriptor`, which is also how an annotation writes a class literal.
pub fn return_descriptor(input: &str) -> GrammarResult<'_, Option<FieldType<'_>>> {
    void_or(input, field_descriptor)
}

pub(super) fn base_type(input: &str) -> GrammarResult<'_, BaseType> {
    match input.bytes().next().and_then(|byte| BaseType::from_descriptor(byte.into())) {
        Some(base) => Ok((&input[1..], base)),
        None => expected(input, Expected::Type),
    }
}

fn class_type(input: &str) -> GrammarResult<'_, &str> {
    delimited(symbol('L', Expected::ClassType), class_name, symbol(';', Expected::Semicolon))(input)
}

fn class_name(input: &str) -> GrammarResult<'_, &str> {
    qualified_name(input, ends_unqualified_name).map(|(rest, (name, _))| (rest, name))
}

parses_with!(FieldType, field_descriptor);
parses_with!(MethodDescriptor, method_descriptor);

impl FieldType<'_> {
    /// The local variable slots that a value takes: two for `long` and `double`, otherwise one.
    pub fn slots(&self) -> usize {
        if matches!(self, Self::Base(BaseType::Long | BaseType::Double)) { 2 } else { 1 }
    }

    /// The same tree, borrowing nothing.
    pub fn into_owned(self) -> FieldType<'static> {
        match self {
            Self::Base(base) => FieldType::Base(base),
            Self::Class(name) => FieldType::Class(name.into_owned().into()),
            Self::Array(component) => FieldType::Array(Box::new(component.into_owned())),
        }
    }
}

impl MethodDescriptor<'_> {
    /// The slots that the parameters take, without `this`.
    pub fn parameter_slots(&self) -> usize {
        self.parameters.iter().map(FieldType::slots).sum()
    }

    /// The same tree, borrowing nothing.
    pub fn into_owned(self) -> MethodDescriptor<'static> {
        MethodDescriptor {
            parameters: self.parameters.into_iter().map(FieldType::into_owned).collect(),
            return_type: self.return_type.map(FieldType::into_owned),
        }
    }
}

impl fmt::Display for BaseType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char(self.descriptor())
    }
}

impl fmt::Display for FieldType<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Base(base) => base.fmt(f),
            Self::Class(name) => write!(f, "L{name};"),
            Self::Array(component) => write!(f, "[{component}"),
        }
    }
}

impl fmt::Display for MethodDescriptor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_method(f, &self.parameters, self.return_type.as_ref())
    }
}

pub(super) fn write_method<T: fmt::Display>(
    f: &mut fmt::Formatter<'_>,
    parameters: &[T],
    result: Option<&T>,
) -> fmt::Result {
    f.write_char('(')?;
    parameters.iter().try_for_each(|parameter| parameter.fmt(f))?;
    f.write_char(')')?;
    match result {
        Some(result) => result.fmt(f),
        None => f.write_char('V'),
    }
}
