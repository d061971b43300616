//! `type_path` (JVMS 4.7.20.2).

use nom::combinator::map;
use nom_derive::NomBE;

use crate::format::encode::{Encode, EncodeResult, Encoder};
use crate::format::parse::{ParseResult, derived, in_structure, structure};
use crate::format::{Table, table_u1};

/// A `type_path`: the way from a whole type to the part that is annotated.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TypePath<'a> {
    /// The steps, from the outside in.
    pub steps: Table<'a, PathStep>,
}

/// Parses one `type_path`.
#[inline]
pub fn type_path(input: &[u8]) -> ParseResult<'_, TypePath<'_>> {
    in_structure(&"type_path", input, map(table_u1, |steps| TypePath { steps }))
}

structure!(TypePath<'a>, "type_path", type_path);

impl Encode for TypePath<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        self.steps.encode_u1("path_length", out)
    }
}

impl FromIterator<PathStep> for TypePath<'_> {
    fn from_iter<I: IntoIterator<Item = PathStep>>(steps: I) -> Self {
        Self { steps: steps.into_iter().collect() }
    }
}

/// One step of a path (table 4.7.20.2-A). Values that have no meaning are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct PathStep {
    /// 0 to 3, as in the constants of this type.
    pub type_path_kind: u8,
    /// Which type argument, for kind 3; otherwise zero.
    pub type_argument_index: u8,
}

derived!(path_step -> PathStep, size 2, { type_path_kind, type_argument_index });

impl PathStep {
    /// Kind 0: into the component type of an array.
    pub const ARRAY: Self = Self { type_path_kind: 0, type_argument_index: 0 };
    /// Kind 1: from a class to the inner class written after it.
    pub const NESTED: Self = Self { type_path_kind: 1, type_argument_index: 0 };
    /// Kind 2: into the bound of a wildcard.
    pub const WILDCARD_BOUND: Self = Self { type_path_kind: 2, type_argument_index: 0 };

    /// Kind 3: into the type argument at `index`.
    pub const fn type_argument(index: u8) -> Self {
        Self { type_path_kind: 3, type_argument_index: index }
    }
}
