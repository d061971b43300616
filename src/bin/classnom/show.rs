//! `show`: declarations as Java.

use std::fmt::{self, Formatter};
use std::io::{self, Write};

use classnom::format::Operands;
use classnom::resolve::{CodeType, MethodCode, MethodDeclaration, Unplaced, escape};
use classnom::{ClassFile, Error};

use crate::classes::declaration;
use crate::code::{ConstantText, OperandText, line_numbers};

const INDENT: &str = "        ";

pub fn write(
    out: &mut dyn Write,
    source: &str,
    class: &ClassFile<'_>,
    with_code: bool,
    errors: &mut Vec<Error>,
) -> io::Result<()> {
    let declaration = declaration(class, with_code);
    writeln!(out, "// {} (version {})", escape(source), class.version)?;
    if with_code {
        let bodies: Vec<_> = class.methods().map(|method| method.code().ok()?).collect();
        let text = declaration.display_with(|f, index| match &bodies[index] {
            Some(code) => body(f, class, code, &declaration.methods[index]),
            None => f.write_str(";"),
        });
        writeln!(out, "{text}")?;
        bootstrap_methods(out, class)?;
    } else {
        writeln!(out, "{declaration}")?;
    }
    *errors = declaration.errors;
    writeln!(out)
}

fn body(
    f: &mut Formatter<'_>,
    class: &ClassFile<'_>,
    code: &MethodCode<'_>,
    method: &MethodDeclaration,
) -> fmt::Result {
    writeln!(f, " {{\n{INDENT}// stack {}, locals {}", code.max_stack(), code.max_locals())?;
    let mut lines = line_numbers(code).into_iter().peekable();
    let mut places: Vec<&CodeType> = method.code_types.iter().collect();
    places.sort_by_key(|place| place.offset);
    let mut places = places.into_iter().peekable();
    for instruction in code.instructions().flatten() {
        let is_due = |offset: u16| u32::from(offset) <= instruction.offset;
        while let Some(line) = lines.next_if(|line| is_due(line.start_pc)) {
            writeln!(f, "{INDENT}// line {}", line.line_number)?;
        }
        while let Some(place) = places.next_if(|place| is_due(place.offset)) {
            annotated_place(f, place, method)?;
        }
        let wide = if instruction.is_wide() { "wide " } else { "" };
        let gap = if instruction.operands == Operands::None { "" } else { " " };
        let operands = OperandText(class, &instruction);
        writeln!(f, "{INDENT}{:>4}: {wide}{}{gap}{operands}", instruction.offset, instruction.opcode)?;
    }
    places.try_for_each(|place| annotated_place(f, place, method))?;
    for handler in code.exception_table() {
        write!(f, "{INDENT}// from {} to {}, catch ", handler.start_pc, handler.end_pc)?;
        match handler.catch_type {
            Some(index) => write!(f, "{}", ConstantText(class, index.into()))?,
            None => f.write_str("any")?,
        }
        writeln!(f, " at {}", handler.handler_pc)?;
    }
    let mut is_tied = vec![false; method.code_type_annotations.len()];
    method.code_types.iter().flat_map(|place| &place.entries).for_each(|&entry| is_tied[entry] = true);
    (0..is_tied.len()).filter(|&entry| !is_tied[entry]).try_for_each(|entry| unplaced(f, method, entry))?;
    f.write_str("    }")
}

/// A comment before the instruction, handler or first use of the variable.
fn annotated_place(f: &mut Formatter<'_>, place: &CodeType, method: &MethodDeclaration) -> fmt::Result {
    if let Some(ty) = &place.ty {
        let name = place.variable.as_deref().unwrap_or_default();
        let gap = if name.is_empty() { "" } else { " " };
        writeln!(f, "{INDENT}// {}: {ty}{gap}{}", place.target_type, escape(name))?;
    }
    place.entries.iter().try_for_each(|&entry| unplaced(f, method, entry))
}

fn unplaced(f: &mut Formatter<'_>, method: &MethodDeclaration, entry: usize) -> fmt::Result {
    let entry = &method.code_type_annotations[entry];
    match entry.unplaced {
        None | Some(Unplaced::Duplicate) => Ok(()),
        Some(reason) => {
            writeln!(f, "{INDENT}// {}: unplaced {}: {reason}", entry.target_type, entry.annotation)
        }
    }
}

fn bootstrap_methods(out: &mut dyn Write, class: &ClassFile<'_>) -> io::Result<()> {
    for (index, bootstrap) in class.bootstrap_methods().unwrap_or_default().iter().enumerate() {
        writeln!(out, "// bootstrap {index}: {}", bootstrap.method)?;
        bootstrap.arguments.iter().try_for_each(|argument| writeln!(out, "//     {argument}"))?;
    }
    Ok(())
}
