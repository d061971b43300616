//! `element_value` (JVMS 4.7.16.1).

use nom::combinator::map;
use nom::number::complete::{be_u8, be_u16};
use nom::sequence::pair;

use super::annotation::{Annotation, nested_annotation};
use crate::ErrorKind;
use crate::format::encode::{Encode, EncodeResult, Encoder};
use crate::format::parse::{ParseResult, Structure, fail, in_structure, structure};
use crate::format::{ConstantIndex, Table, Utf8Index};
use crate::grammar::BaseType;
use crate::limits::MAX_NESTING;

/// An `element_value`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ElementValue<'a> {
    /// The tags `B`, `C`, `D`, `F`, `I`, `J`, `S` and `Z`, with the constant that holds the value.
    Primitive(BaseType, ConstantIndex),
    /// The tag `s`. The index leads straight to the text, not to a `String` constant.
    String(Utf8Index),
    /// The tag `e`.
    Enum {
        /// The field descriptor of the enum.
        type_name_index: Utf8Index,
        /// The name of the constant.
        const_name_index: Utf8Index,
    },
    /// The tag `c`, with the return descriptor of the class literal.
    Class(Utf8Index),
    /// The tag `@`.
    Annotation(Annotation<'a>),
    /// The tag `[`.
    Array(Table<'a, ElementValue<'a>>),
}

/// Parses one `element_value`, nested up to [`MAX_NESTING`] levels.
#[inline]
pub fn element_value(input: &[u8]) -> ParseResult<'_, ElementValue<'_>> {
    nested_element_value(input, 0)
}

pub(super) fn nested_element_value(input: &[u8], depth: usize) -> ParseResult<'_, ElementValue<'_>> {
    in_structure(&"element_value", input, |input| match be_u8(input)? {
        (_, b'@' | b'[') if depth >= MAX_NESTING => fail(input, ErrorKind::TooDeep),
        (rest, b'@') => map(|input| nested_annotation(input, depth + 1), ElementValue::Annotation)(rest),
        (rest, b'[') => map(|input| array_value(input, depth + 1), ElementValue::Array)(rest),
        _ => flat_value(input),
    })
}

fn array_value(input: &[u8], depth: usize) -> ParseResult<'_, Table<'_, ElementValue<'_>>> {
    let (input, len) = be_u16(input)?;
    Table::frame(input, len.into(), |input| nested_element_value(input, depth))
}

// Apart from the recursive tags, which keeps their stack frames small in a debug build.
#[inline]
fn flat_value(input: &[u8]) -> ParseResult<'_, ElementValue<'_>> {
    match be_u8(input)? {
        (rest, b's') => map(Utf8Index::read, ElementValue::String)(rest),
        (rest, b'c') => map(Utf8Index::read, ElementValue::Class)(rest),
        (rest, b'e') => map(pair(Utf8Index::read, Utf8Index::read), |(type_name_index, const_name_index)| {
            ElementValue::Enum { type_name_index, const_name_index }
        })(rest),
        (rest, tag) => match BaseType::from_descriptor(tag.into()) {
            Some(base) => map(ConstantIndex::read, |index| ElementValue::Primitive(base, index))(rest),
            None => fail(input, ErrorKind::UnknownElementTag(tag)),
        },
    }
}

structure!(ElementValue<'a>, "element_value", element_value);

impl ElementValue<'_> {
    /// Its tag (table 4.7.16.1-A).
    pub const fn tag(&self) -> u8 {
        match self {
            Self::Primitive(base, _) => base.descriptor() as u8,
            Self::String(_) => b's',
            Self::Enum { .. } => b'e',
            Self::Class(_) => b'c',
            Self::Annotation(_) => b'@',
            Self::Array(_) => b'[',
        }
    }
}

impl Encode for ElementValue<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        out.item("tag", &self.tag())?;
        match self {
            Self::Primitive(_, index) => out.item("const_value_index", index),
            Self::String(index) => out.item("const_value_index", index),
            Self::Enum { type_name_index, const_name_index } => {
                out.item("type_name_index", type_name_index)?;
                out.item("const_name_index", const_name_index)
            }
            Self::Class(index) => out.item("class_info_index", index),
            Self::Annotation(annotation) => annotation.encode(out),
            Self::Array(values) => values.encode(out),
        }
    }
}
