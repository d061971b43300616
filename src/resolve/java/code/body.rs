//! The lines of one method's body.

use std::fmt::{self, Display, Formatter};

use super::Listing;
use super::operands::{Switch, target};
use super::variables::Variables;
use crate::Mutf8;
use crate::format::{Instruction, Operands};
use crate::resolve::java::escape;
use crate::resolve::{CodeType, MethodCode, MethodDeclaration, Unplaced};

const INDENT: &str = "        ";

/// The work of decoding and looking up one byte of code, besides its text.
const STEPS_PER_BYTE: usize = 60;

pub(super) struct Body<'b> {
    pub listing: &'b Listing<'b>,
    pub code: &'b MethodCode<'b>,
    pub method: &'b MethodDeclaration,
}

impl Body<'_> {
    pub fn write(
        &self,
        f: &mut Formatter<'_>,
        before: &mut dyn FnMut(&mut Formatter<'_>, u32) -> fmt::Result,
    ) -> fmt::Result {
        let Self { listing, code, method } = *self;
        crate::work::charge(STEPS_PER_BYTE * code.bytes().len());
        let descriptor = listing.name(Mutf8::new(method.descriptor.as_bytes()));
        writeln!(f, "{INDENT}// {descriptor}, stack {}, locals {}", code.max_stack(), code.max_locals())?;
        let variables = Variables::new(listing.class, code, method);
        let mut lines = code.line_numbers().into_iter().peekable();
        let mut places: Vec<&CodeType> = method.code_types.iter().collect();
        places.sort_by_key(|place| place.offset);
        let mut places = places.into_iter().peekable();
        let mut instructions = code.instructions().peekable();
        while let Some(instruction) = instructions.next() {
            let instruction = match instruction {
                Ok(instruction) => instruction,
                Err(error) => {
                    writeln!(f, "{INDENT}// the rest of the code is unread: {}", error.kind())?;
                    break;
                }
            };
            let is_due = |offset: u16| u32::from(offset) <= instruction.offset;
            while let Some(line) = lines.next_if(|line| is_due(line.start_pc)) {
                writeln!(f, "{INDENT}// line {}", line.line_number)?;
            }
            while let Some(place) = places.next_if(|place| is_due(place.offset)) {
                self.write_place(f, place)?;
            }
            before(f, instruction.offset)?;
            let next =
                instructions.peek().and_then(|it| it.as_ref().ok()).map_or(u32::MAX, |next| next.offset);
            self.write_instruction(f, &instruction, variables.name(&instruction, next))?;
        }
        places.try_for_each(|place| self.write_place(f, place))?;
        self.write_handlers(f)?;
        self.write_entries_without_place(f)
    }

    fn write_instruction(
        &self,
        f: &mut Formatter<'_>,
        instruction: &Instruction<'_>,
        variable: Option<Mutf8<'_>>,
    ) -> fmt::Result {
        let wide = if instruction.is_wide() { ": wide " } else { ": " };
        write!(f, "{INDENT}{:>4}{wide}{}", instruction.offset, instruction.opcode.mnemonic())?;
        if let Some(Switch { mut cases, default }) = Switch::of(instruction) {
            f.write_str(" {\n")?;
            let mut write_case = |key: &dyn Display, distance| {
                writeln!(f, "{INDENT}          {key}: {}", target(instruction, distance))
            };
            cases.try_for_each(|case| write_case(&format_args!("case {}", case.key), case.offset))?;
            write_case(&"default", default)?;
            return writeln!(f, "{INDENT}      }}");
        }
        if instruction.operands != Operands::None {
            f.write_str(" ")?;
            self.listing.write_operands(f, instruction)?;
        }
        match variable {
            Some(name) => writeln!(f, "  // {}", self.listing.name(name)),
            None => f.write_str("\n"),
        }
    }

    fn write_handlers(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.code.exception_table().iter().try_for_each(|handler| {
            write!(f, "{INDENT}// from {} to {}, catch ", handler.start_pc, handler.end_pc)?;
            match handler.catch_type {
                Some(index) => self.listing.write_constant(f, index.into()),
                None => f.write_str("any"),
            }?;
            writeln!(f, " at {}", handler.handler_pc)
        })
    }

    /// A comment before the instruction, handler or first use of the variable.
    fn write_place(&self, f: &mut Formatter<'_>, place: &CodeType) -> fmt::Result {
        if let Some(ty) = &place.ty {
            let name = place.variable.as_deref().unwrap_or_default();
            let gap = if name.is_empty() { "" } else { " " };
            let ty = ty.display_as(self.listing.options);
            writeln!(f, "{INDENT}// {}: {ty}{gap}{}", place.target_type, escape(name))?;
        }
        place.entries.iter().try_for_each(|&entry| self.write_if_unplaced(f, entry))
    }

    fn write_entries_without_place(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut has_place = vec![false; self.method.code_type_annotations.len()];
        for &entry in self.method.code_types.iter().flat_map(|place| &place.entries) {
            has_place.get_mut(entry).into_iter().for_each(|it| *it = true);
        }
        (0..has_place.len())
            .filter(|&entry| !has_place[entry])
            .try_for_each(|entry| self.write_if_unplaced(f, entry))
    }

    fn write_if_unplaced(&self, f: &mut Formatter<'_>, entry: usize) -> fmt::Result {
        let Some(entry) = self.method.code_type_annotations.get(entry) else { return Ok(()) };
        match entry.unplaced {
            None | Some(Unplaced::Duplicate) => Ok(()),
            Some(reason) => writeln!(
                f,
                "{INDENT}// {}: unplaced {}: {reason}",
                entry.target_type,
                entry.annotation.display_as(self.listing.options)
            ),
        }
    }
}
