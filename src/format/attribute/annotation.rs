//! `annotation` and parameter annotations (JVMS 4.7.16, 4.7.18).

use nom::combinator::map;
use nom::number::complete::be_u16;

use super::element_value::{ElementValue, nested_element_value};
use crate::format::encode::{Encode, EncodeResult, Encoder, encode_fields};
use crate::format::parse::{ParseResult, Structure, in_structure, structure};
use crate::format::{Table, Utf8Index, table_u1};

/// An `annotation`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Annotation<'a> {
    /// The field descriptor of the annotation interface.
    pub type_index: Utf8Index,
    /// The elements that are given a value.
    pub element_value_pairs: Table<'a, ElementValuePair<'a>>,
}

/// Parses one `annotation`.
#[inline]
pub fn annotation(input: &[u8]) -> ParseResult<'_, Annotation<'_>> {
    nested_annotation(input, 0)
}

#[inline]
pub(super) fn nested_annotation(input: &[u8], depth: usize) -> ParseResult<'_, Annotation<'_>> {
    in_structure(&"annotation", input, |input| {
        let (input, type_index) = Utf8Index::read(input)?;
        let (input, len) = be_u16(input)?;
        let (input, element_value_pairs) =
            Table::frame(input, len.into(), |input| nested_pair(input, depth))?;
        Ok((input, Annotation { type_index, element_value_pairs }))
    })
}

structure!(Annotation<'a>, "annotation", annotation);
encode_fields!(Annotation<'a> { type_index, element_value_pairs });

/// One element of an annotation, with its value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ElementValuePair<'a> {
    /// The element's name.
    pub element_name_index: Utf8Index,
    /// Its value.
    pub value: ElementValue<'a>,
}

/// Parses one row of `element_value_pairs`.
#[inline]
pub fn element_value_pair(input: &[u8]) -> ParseResult<'_, ElementValuePair<'_>> {
    in_structure(&"element_value_pair", input, |input| nested_pair(input, 0))
}

#[inline]
fn nested_pair(input: &[u8], depth: usize) -> ParseResult<'_, ElementValuePair<'_>> {
    let (input, element_name_index) = Utf8Index::read(input)?;
    let (input, value) = nested_element_value(input, depth)?;
    Ok((input, ElementValuePair { element_name_index, value }))
}

structure!(ElementValuePair<'a>, "element_value_pair", element_value_pair);
encode_fields!(ElementValuePair<'a> { element_name_index, value });

/// The body of either parameter annotations attribute.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ParameterAnnotations<'a> {
    /// The annotations of each parameter. Compilers may leave hidden parameters out.
    pub parameters: Table<'a, Table<'a, Annotation<'a>>>,
}

/// Parses the body of either parameter annotations attribute.
#[inline]
pub fn parameter_annotations(input: &[u8]) -> ParseResult<'_, ParameterAnnotations<'_>> {
    in_structure(
        &"parameter_annotations",
        input,
        map(table_u1, |parameters| ParameterAnnotations { parameters }),
    )
}

structure!(ParameterAnnotations<'a>, "parameter_annotations", parameter_annotations);

impl Encode for ParameterAnnotations<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        self.parameters.encode_u1("num_parameters", out)
    }
}
