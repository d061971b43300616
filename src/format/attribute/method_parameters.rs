//! The `MethodParameters` attribute (JVMS 4.7.24).

use nom::combinator::map;
use nom_derive::NomBE;

use crate::format::encode::{Encode, EncodeResult, Encoder};
use crate::format::parse::{ParseResult, derived, in_structure, optional, structure};
use crate::format::{ParameterFlags, Table, Utf8Index, table_u1};

/// The body of a `MethodParameters` attribute.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct MethodParameters<'a> {
    /// The rows. Some compilers write fewer than the descriptor has parameters.
    pub parameters: Table<'a, MethodParameter>,
}

/// Parses the body of a `MethodParameters` attribute.
#[inline]
pub fn method_parameters(input: &[u8]) -> ParseResult<'_, MethodParameters<'_>> {
    in_structure(&"method_parameters", input, map(table_u1, |parameters| MethodParameters { parameters }))
}

structure!(MethodParameters<'a>, "method_parameters", method_parameters);

impl Encode for MethodParameters<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        self.parameters.encode_u1("parameters_count", out)
    }
}

/// A row of `MethodParameters`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct MethodParameter {
    /// The parameter's name, if the compiler was asked to keep it.
    #[nom(Parse = "optional")]
    pub name_index: Option<Utf8Index>,
    /// Its flags.
    pub access_flags: ParameterFlags,
}

derived!(method_parameter -> MethodParameter, size 4, { name_index, access_flags });
