//! The two layouts for type annotations that John Rose proposed to the JSR 308 experts in
//! September 2012. **No released JDK writes or reads either.** They are here for comparison.
//!
//! The proposal leaves two things open, which we settle as follows.
//!
//! - *Counted*: `target_type`, `u1 location_length`, that many bytes, `target_info`, the
//!   annotation. The proposal's bytes carry no label, so they cannot be read without the type.
//!   Ours are 0 for an array step, 1 for a nested type, 2 for a wildcard bound, and 3 + *n* for type
//!   argument *n*, which leaves no room for arguments past 252.
//! - *Nested*: a `type_location`, then the annotation. The four added targets have no tags there.
//!   Ours are `0x80` plus the `type_path_kind` of the same step: `0x80` array component, `0x81`
//!   nested type, `0x82` wildcard bound, `0x83` type argument. A nested type is one step inwards,
//!   as in the final layout, and its `qualifier_index` is the step's `type_argument_index`.

use nom::bytes::complete::take;
use nom::combinator::{flat_map, map};
use nom::number::complete::be_u8;
use nom::sequence::pair;

use super::encode::{Encode, EncodeResult, Encoder, fit};
use super::parse::{ParseResult, fail, in_structure, structure};
use super::{PathStep, Target, TypeAnnotation, TypeLocation, annotation, target, target_info, target_type};
use crate::{EncodeError, ErrorKind};

/// The counted layout's byte for type argument 0.
const FIRST_ARGUMENT: u8 = 3;

/// The nested layout's tag for `type_path_kind` 0.
const FIRST_TAG: u8 = 0x80;

/// A type annotation in the counted layout.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Counted<'a>(pub TypeAnnotation<'a>);

/// Parses one type annotation in the counted layout.
pub fn counted_type_annotation(input: &[u8]) -> ParseResult<'_, Counted<'_>> {
    let step = |&byte: &u8| match byte.checked_sub(FIRST_ARGUMENT) {
        Some(index) => PathStep::type_argument(index),
        None => PathStep { type_path_kind: byte, type_argument_index: 0 },
    };
    in_structure(&"type_annotation", input, |input| {
        let (input, target_type) = target_type(input)?;
        let (input, location) = flat_map(be_u8, take)(input)?;
        let (input, (target_info, annotation)) = pair(target_info(target_type), annotation)(input)?;
        let target = Target { target_type, target_info };
        Ok((
            input,
            Counted(TypeAnnotation { target, target_path: location.iter().map(step).collect(), annotation }),
        ))
    })
}

structure!(Counted<'a>, "type_annotation", counted_type_annotation);

impl Encode for Counted<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        let TypeAnnotation { target, target_path, annotation } = &self.0;
        out.item("target_type", &(target.target_type as u8))?;
        out.narrow::<u8>("location_length", target_path.steps.len())?;
        for step in &target_path.steps {
            let byte = match (step.type_path_kind, step.type_argument_index) {
                (kind @ 0..FIRST_ARGUMENT, 0) => kind,
                (3, index) => fit("location", u16::from(FIRST_ARGUMENT) + u16::from(index))?,
                _ => return Err(EncodeError::Inconsistent("type_path")),
            };
            out.item("location", &byte)?;
        }
        target.encode_info(out)?;
        annotation.encode(out)
    }
}

/// A type annotation in the nested layout.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Nested<'a>(pub TypeAnnotation<'a>);

/// Parses one type annotation in the nested layout.
pub fn nested_type_annotation(input: &[u8]) -> ParseResult<'_, Nested<'_>> {
    map(pair(type_location, annotation), |(location, annotation)| {
        let (target, target_path) = location.to_target_and_path();
        Nested(TypeAnnotation { target, target_path, annotation })
    })(input)
}

structure!(Nested<'a>, "type_annotation", nested_type_annotation);

impl Encode for Nested<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        fit::<u8>("path_length", self.0.target_path.steps.len())?;
        self.0.location().ok_or(EncodeError::Inconsistent("type_path"))?.encode(out)?;
        self.0.annotation.encode(out)
    }
}

/// Parses one `type_location` of up to 255 steps, as many as a `type_path` holds.
pub fn type_location(input: &[u8]) -> ParseResult<'_, TypeLocation<'_>> {
    in_structure(&"type_location", input, |mut input| {
        let mut steps = Vec::new();
        while let (rest, tag @ FIRST_TAG..=0x83) = be_u8(input)? {
            if steps.len() == u8::MAX.into() {
                return fail(input, ErrorKind::TooDeep);
            }
            let type_path_kind = tag - FIRST_TAG;
            let type_argument_index;
            (input, type_argument_index) = if has_index(type_path_kind) { be_u8(rest)? } else { (rest, 0) };
            steps.push(PathStep { type_path_kind, type_argument_index });
        }
        let (rest, target) = target(input)?;
        match steps.into_iter().rev().try_fold(TypeLocation::Target(target), TypeLocation::step) {
            Some(location) => Ok((rest, location)),
            None => fail(input, ErrorKind::Malformed),
        }
    })
}

fn has_index(type_path_kind: u8) -> bool {
    matches!(type_path_kind, 1 | 3)
}

/// In the nested layout.
impl Encode for TypeLocation<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        let (target, path) = self.to_target_and_path();
        fit::<u8>("path_length", path.steps.len())?;
        for step in Vec::from_iter(&path.steps).iter().rev() {
            out.item("target_type", &(FIRST_TAG + step.type_path_kind))?;
            if has_index(step.type_path_kind) {
                out.item("index", &step.type_argument_index)?;
            }
        }
        target.encode(out)
    }
}
