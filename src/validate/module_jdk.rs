//! The attributes of a module that are the JDK's own. The module system reads them as it does the others.

use nom::bytes::complete::take;
use nom::combinator::flat_map;
use nom::number::complete::be_u16;

use super::Rule;
use super::attribute::HEADER;
use super::checker::Checker;
use crate::format::{ConstantIndex, ConstantKind, ParseResult, Utf8Index};

/// The bits of `ModuleResolution` that each ask for another warning.
const WARNINGS: u16 = 0x000E;

impl<'a> Checker<'a> {
    pub fn check_jdk_attributes(&mut self) {
        type Check<'a> = fn(&mut Checker<'a>, &'a [u8]) -> ParseResult<'a, ()>;
        let attributes: [(&str, Check<'a>); 3] = [
            ("ModuleTarget", Self::check_target),
            ("ModuleHashes", Self::check_hashes),
            ("ModuleResolution", Self::check_resolution),
        ];
        for (name, check) in attributes {
            let pool = self.pool;
            let rows = self.rows(&self.class.attributes);
            let named =
                rows.filter(|(_, row)| pool.text(row.attribute_name_index).is_some_and(|it| it == name));
            for (position, (at, row)) in named.enumerate() {
                if position > 0 {
                    let message = format_args!("there is more than one {name}; a module may have one");
                    self.error(Rule::DuplicateAttribute, at, message);
                }
                let length = row.info.len();
                if !matches!(check(self, &self.class.source()[at + HEADER..][..length]), Ok(([], ()))) {
                    let message = format_args!("{name} does not decode to its length, which is {length}");
                    self.error(Rule::AttributeBody, at + HEADER, message);
                }
            }
        }
    }

    fn check_target(&mut self, input: &'a [u8]) -> ParseResult<'a, ()> {
        let (rest, platform) = be_u16(input)?;
        if platform != 0 {
            self.index(self.offset(input), "the target platform", Utf8Index(platform), ConstantKind::Utf8);
        }
        Ok((rest, ()))
    }

    fn check_hashes(&mut self, input: &'a [u8]) -> ParseResult<'a, ()> {
        let (rest, algorithm) = be_u16(input)?;
        self.index(self.offset(input), "the hash algorithm", Utf8Index(algorithm), ConstantKind::Utf8);
        let (mut rest, count) = be_u16(rest)?;
        for _ in 0..count {
            let (at, module, hash);
            (at, (rest, module)) = (self.offset(rest), be_u16(rest)?);
            self.used_name(at, "a hashed module", ConstantIndex(module), ConstantKind::Module);
            (rest, hash) = flat_map(be_u16, take)(rest)?;
            if hash.is_empty() {
                self.error(
                    Rule::AttributeBody,
                    at + 2,
                    "a hash in ModuleHashes is empty; it needs a byte or more",
                );
            }
        }
        Ok((rest, ()))
    }

    fn check_resolution(&mut self, input: &'a [u8]) -> ParseResult<'a, ()> {
        let (rest, flags) = be_u16(input)?;
        if (flags & WARNINGS).count_ones() > 1 {
            let message =
                format_args!("the flags of ModuleResolution are {flags:#06x}; they may ask for one warning");
            self.error(Rule::AttributeBody, self.offset(input), message);
        }
        Ok((rest, ()))
    }
}
