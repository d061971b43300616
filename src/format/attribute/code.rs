//! The `Code` attribute (JVMS 4.7.3).

use std::borrow::Cow;

use nom::IResult;
use nom_derive::{NomBE, Parse};

use super::AttributeInfo;
use crate::format::encode::{Encode, EncodeResult, Encoder, fit};
use crate::format::parse::{bytes_u4, derived, optional, u2};
use crate::format::{ClassIndex, Instructions, Table};

/// The body of a `Code` attribute.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Code<'a> {
    /// The greatest depth of the operand stack.
    pub max_stack: u16,
    /// The number of local variable slots.
    pub max_locals: u16,
    /// The instructions, undecoded. [`assemble`](crate::format::assemble) makes them.
    pub code: Cow<'a, [u8]>,
    /// The exception handlers, in the order that they are tried.
    pub exception_table: Table<'a, ExceptionHandler>,
    /// Its own attributes.
    pub attributes: Table<'a, AttributeInfo<'a>>,
}

// Not derived: every method has one, and derived code is not inlined.
impl<'i: 'a, 'a, E: nom::error::ParseError<&'i [u8]>> Parse<&'i [u8], E> for Code<'a> {
    #[inline(always)]
    fn parse(input: &'i [u8]) -> IResult<&'i [u8], Self, E> {
        let (input, max_stack) = u2(input)?;
        let (input, max_locals) = u2(input)?;
        let (input, code) = bytes_u4(input)?;
        let (input, exception_table) = Table::parse(input)?;
        let (input, attributes) = Table::parse(input)?;
        Ok((input, Self { max_stack, max_locals, code: Cow::Borrowed(code), exception_table, attributes }))
    }

    #[inline(always)]
    fn parse_be(input: &'i [u8]) -> IResult<&'i [u8], Self, E> {
        Self::parse(input)
    }
}

derived!(code_attribute -> Code<'a>);

impl Code<'_> {
    /// The instructions. The offsets in errors count from the start of the code.
    #[inline]
    pub fn instructions(&self) -> Instructions<'_> {
        Instructions::new(&self.code)
    }

    fn encode_code(&self, out: &mut Encoder<'_>) -> EncodeResult {
        if out.may_copy() || self.instructions().any(|instruction| instruction.is_err()) {
            return self.code.encode(out);
        }
        self.instructions().flatten().try_for_each(|it| out.item(it.opcode.mnemonic(), &it))
    }
}

impl Encode for Code<'_> {
    fn encode(&self, out: &mut Encoder<'_>) -> EncodeResult {
        // The length has four bytes, but offsets have two. An attribute that exists is kept as it is.
        if out.attribute_depth == 0 {
            fit::<u16>("code_length", self.code.len())?;
        }
        out.item("max_stack", &self.max_stack)?;
        out.item("max_locals", &self.max_locals)?;
        out.with_length("code_length", |out| out.group("code", |out| self.encode_code(out)))?;
        out.item("exception_table", &self.exception_table)?;
        out.item("attributes", &self.attributes)
    }
}

/// A row of the `exception_table`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct ExceptionHandler {
    /// The first instruction that is covered.
    pub start_pc: u16,
    /// The first instruction after those.
    pub end_pc: u16,
    /// The first instruction of the handler.
    pub handler_pc: u16,
    /// What is caught; everything if absent, as for `finally`.
    #[nom(Parse = "optional")]
    pub catch_type: Option<ClassIndex>,
}

derived!(exception_handler -> ExceptionHandler, size 8, { start_pc, end_pc, handler_pc, catch_type });
