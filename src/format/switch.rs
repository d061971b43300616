//! The operands of `tableswitch` and `lookupswitch` (JVMS 6.5).

use nom::bytes::complete::take;
use nom::number::complete::be_i32;
use nom::sequence::tuple;
use nom_derive::NomBE;

use super::Table;
use super::encode::{EncodeResult, Encoder};
use super::parse::{ParseResult, derived, fail};
use crate::{EncodeError, ErrorKind};

/// The operands of a `tableswitch`. Distances count from its opcode.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TableSwitch<'a> {
    /// The bytes that align what follows; as many are written as the offset needs.
    pub padding: [u8; 3],
    /// The distance to the default case.
    pub default: i32,
    /// The key of the first case. Each further case has the next key.
    pub low: i32,
    /// The distance to each case.
    pub jump_offsets: Table<'a, i32>,
}

/// The operands of a `lookupswitch`. Distances count from its opcode.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LookupSwitch<'a> {
    /// The bytes that align what follows; as many are written as the offset needs.
    pub padding: [u8; 3],
    /// The distance to the default case.
    pub default: i32,
    /// The cases.
    pub pairs: Table<'a, MatchOffset>,
}

/// One case of a `lookupswitch`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, NomBE)]
#[nom(GenericErrors, Complete)]
pub struct MatchOffset {
    /// The value that it matches.
    pub key: i32,
    /// The distance to its code.
    pub offset: i32,
}

derived!(match_offset -> MatchOffset, size 8, { key, offset });

fn padding_length(offset: u32) -> usize {
    3 - offset as usize % 4
}

fn padding(offset: u32, input: &[u8]) -> ParseResult<'_, [u8; 3]> {
    let (input, bytes) = take(padding_length(offset))(input)?;
    let mut padding = [0; 3];
    padding[..bytes.len()].copy_from_slice(bytes);
    Ok((input, padding))
}

pub(super) fn table_switch(offset: u32, input: &[u8]) -> ParseResult<'_, Box<TableSwitch<'_>>> {
    let (input, padding) = padding(offset, input)?;
    let (rest, (default, low, high)) = tuple((be_i32, be_i32, be_i32))(input)?;
    if low > high {
        return fail(input, ErrorKind::InvalidSwitch);
    }
    let cases = (high.abs_diff(low) as usize).saturating_add(1);
    let (rest, jump_offsets) = Table::frame(rest, cases, be_i32)?;
    Ok((rest, Box::new(TableSwitch { padding, default, low, jump_offsets })))
}

pub(super) fn lookup_switch(offset: u32, input: &[u8]) -> ParseResult<'_, Box<LookupSwitch<'_>>> {
    let (input, padding) = padding(offset, input)?;
    let (rest, (default, npairs)) = tuple((be_i32, be_i32))(input)?;
    let Ok(npairs) = usize::try_from(npairs) else { return fail(input, ErrorKind::InvalidSwitch) };
    let (rest, pairs) = Table::frame(rest, npairs, match_offset)?;
    Ok((rest, Box::new(LookupSwitch { padding, default, pairs })))
}

impl TableSwitch<'_> {
    /// Each case with its key.
    pub fn cases(&self) -> impl Iterator<Item = MatchOffset> {
        (self.low..=i32::MAX).zip(&self.jump_offsets).map(|(key, offset)| MatchOffset { key, offset })
    }

    pub(super) fn encode_at(&self, offset: u32, out: &mut Encoder<'_>) -> EncodeResult {
        let last = self.jump_offsets.len().checked_sub(1).ok_or(EncodeError::Inconsistent("tableswitch"))?;
        out.item("padding", &self.padding[..padding_length(offset)])?;
        out.item("default", &self.default)?;
        out.item("low", &self.low)?;
        out.narrow::<i32>("high", i128::from(self.low) + last as i128)?;
        self.jump_offsets.encode_rows(out)
    }
}

impl LookupSwitch<'_> {
    pub(super) fn encode_at(&self, offset: u32, out: &mut Encoder<'_>) -> EncodeResult {
        out.item("padding", &self.padding[..padding_length(offset)])?;
        out.item("default", &self.default)?;
        out.narrow::<i32>("npairs", self.pairs.len())?;
        self.pairs.encode_rows(out)
    }
}
