//! `type_annotation` (JVMS 4.7.20).

use nom::combinator::map;
use nom::sequence::tuple;

use super::{Annotation, Target, TypePath, annotation, target, type_path};
use crate::format::encode::encode_fields;
use crate::format::parse::{ParseResult, structure};

/// A `type_annotation`. [`ClassFile::declaration`](crate::ClassFile::declaration) puts it on its type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeAnnotation<'a> {
    /// The whole type.
    pub target: Target<'a>,
    /// The part of that type.
    pub target_path: TypePath<'a>,
    /// The annotation that stands there.
    pub annotation: Annotation<'a>,
}

/// Parses one `type_annotation`.
#[inline]
pub fn type_annotation(input: &[u8]) -> ParseResult<'_, TypeAnnotation<'_>> {
    map(tuple((target, type_path, annotation)), |(target, target_path, annotation)| TypeAnnotation {
        target,
        target_path,
        annotation,
    })(input)
}

structure!(TypeAnnotation<'a>, "type_annotation", type_annotation);
encode_fields!(TypeAnnotation<'a> { target, target_path, annotation });
