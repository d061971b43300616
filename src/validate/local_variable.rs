//! `LocalVariableTable` and `LocalVariableTypeTable` (JVMS 4.7.13, 4.7.14).

use super::Rule;
use super::checker::{Checker, JAVA_5, JAVA_7};
use super::code::Layout;
use super::names::width;
use super::text::Form;
use crate::format::{LocalVariable, LocalVariableType, Table, Utf8Index};

/// What HotSpot tells variables apart by. It compares the index of the name, not the text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Variable {
    start_pc: u16,
    length: u16,
    name: Utf8Index,
    slot: u16,
}

/// The rows of all such tables of one method, each with its offset.
#[derive(Default)]
pub(super) struct Variables {
    plain: Vec<(Variable, usize)>,
    generic: Vec<(Variable, usize)>,
}

/// Sorts `rows`, and gives those that repeat an earlier one.
fn repeats(rows: &mut [(Variable, usize)]) -> impl Iterator<Item = (Variable, usize)> {
    rows.sort_unstable();
    rows.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| pair[1])
}

impl<'a> Checker<'a> {
    pub fn check_variables(
        &mut self,
        table: &Table<'a, LocalVariable>,
        layout: &Layout<'_>,
        all: &mut Variables,
    ) {
        all.plain.reserve(table.len());
        for (at, LocalVariable { start_pc, length, name_index, descriptor_index, index }) in self.rows(table)
        {
            let variable = Variable { start_pc, length, name: name_index, slot: index };
            self.check_variable(at, variable, width(self.bytes(descriptor_index)), layout);
            self.text(at + 6, "descriptor_index", descriptor_index, Form::FieldDescriptor);
            let (start, end) = (usize::from(start_pc), usize::from(start_pc) + usize::from(length));
            if layout.splits(start) || layout.splits(end) {
                let message = format_args!(
                    "\"{}\" lives from {start} to {end}, which splits an instruction",
                    self.quote(name_index)
                );
                // Only the type checker minds, and HotSpot can do without it up to version 50.
                self.error_if(self.major >= JAVA_7, Rule::LocalVariable, at, message);
            }
            all.plain.push((variable, at));
        }
    }

    pub fn check_variable_types(
        &mut self,
        table: &Table<'a, LocalVariableType>,
        layout: &Layout<'_>,
        all: &mut Variables,
    ) {
        for (at, LocalVariableType { start_pc, length, name_index, signature_index, index }) in
            self.rows(table)
        {
            let variable = Variable { start_pc, length, name: name_index, slot: index };
            self.check_variable(at, variable, 1, layout);
            self.check_signature(at + 6, signature_index, Form::FieldSignature);
            all.generic.push((variable, at));
        }
    }

    fn check_variable(&mut self, at: usize, variable: Variable, width: u8, layout: &Layout<'_>) {
        self.text(at + 4, "name_index", variable.name, Form::UnqualifiedName);
        let (start, length) = (usize::from(variable.start_pc), layout.len());
        let end = start + usize::from(variable.length);
        if start >= length || end > length {
            let message = format_args!(
                "\"{}\" lives from {start} to {end}; the code ends at {length}",
                self.quote(variable.name)
            );
            self.error(Rule::LocalVariable, at, message);
        }
        let (last, max_locals) = (u32::from(variable.slot) + u32::from(width) - 1, layout.code.max_locals);
        if last >= max_locals.into() {
            let message = format_args!(
                "\"{}\" takes slot {last}; max_locals is {max_locals}",
                self.quote(variable.name)
            );
            self.error(Rule::LocalVariable, at + 8, message);
        }
    }

    pub fn match_variables(&mut self, Variables { mut plain, mut generic }: Variables) {
        for (variable, at) in repeats(&mut plain) {
            let message = format_args!(
                "\"{}\" has a second row for one slot and range; one is allowed",
                self.quote(variable.name)
            );
            self.error_if(self.major >= JAVA_5, Rule::LocalVariable, at, message);
        }
        // HotSpot merges the second table into the first, and so skips it if the first is empty.
        let refuses = !plain.is_empty();
        for (variable, at) in repeats(&mut generic) {
            let message =
                format_args!("\"{}\" has a second signature; one is allowed", self.quote(variable.name));
            self.error_if(refuses, Rule::LocalVariableType, at, message);
        }
        for (variable, at) in generic {
            if plain.binary_search_by_key(&variable, |row| row.0).is_err() {
                let name = self.quote(variable.name);
                let message = format_args!(
                    "\"{name}\" has a signature, but no row of LocalVariableTable has its name, slot and range"
                );
                self.error_if(refuses, Rule::LocalVariableType, at, message);
            }
        }
    }
}
