//! `LocalVariableTable` and `LocalVariableTypeTable` (JVMS 4.7.13, 4.7.14).

use super::Rule;
use super::checker::{Checker, JAVA_5, JAVA_7};
use super::code::Layout;
use super::form::Form;
use super::names::width;
use crate::flow::{Reused, reused};
use crate::format::{LocalVariable, LocalVariableType, Table, Utf8Index};

/// What HotSpot tells variables apart by. It compares the index of the name, not the text.
#[derive(Clone, Copy)]
struct Variable {
    start_pc: u16,
    length: u16,
    name: Utf8Index,
    slot: u16,
}

impl Variable {
    /// All of it as one number, with the slot first, which is how compilers mostly order the rows.
    #[inline]
    fn key(self) -> u64 {
        [self.slot, self.start_pc, self.length, self.name.0]
            .into_iter()
            .fold(0, |key, item| key << 16 | u64::from(item))
    }
}

/// A row of either table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    key: u64,
    at: usize,
}

impl Row {
    fn name(self) -> Utf8Index {
        Utf8Index(self.key as u16)
    }
}

/// The rows of all such tables of one method.
pub(super) struct Variables {
    plain: Reused<Row>,
    generic: Reused<Row>,
}

impl Variables {
    pub fn new() -> Self {
        Self { plain: reused!(Row), generic: reused!(Row) }
    }
}

/// Sorts `rows`, and gives those that repeat an earlier one.
fn repeats(rows: &mut [Row]) -> impl Iterator<Item = Row> {
    rows.sort_unstable();
    rows.windows(2).filter(|pair| pair[0].key == pair[1].key).map(|pair| pair[1])
}

impl<'a> Checker<'a> {
    pub fn check_variables(&mut self, table: &Table<'a, LocalVariable>, layout: &Layout<'_>) {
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
            self.buffers.variables.plain.push(Row { key: variable.key(), at });
        }
    }

    pub fn check_variable_types(&mut self, table: &Table<'a, LocalVariableType>, layout: &Layout<'_>) {
        for (at, LocalVariableType { start_pc, length, name_index, signature_index, index }) in
            self.rows(table)
        {
            let variable = Variable { start_pc, length, name: name_index, slot: index };
            self.check_variable(at, variable, 1, layout);
            self.check_variable_signature(at + 6, signature_index);
            self.buffers.variables.generic.push(Row { key: variable.key(), at });
        }
    }

    #[inline(always)]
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

    pub fn match_variables(&mut self) {
        let Variables { plain, generic } = &mut self.buffers.variables;
        // Mostly the rows ascend, and those with a signature are among them in the same order.
        let ascends = plain.is_sorted_by(|one, next| one.key < next.key);
        let mut candidates = plain.iter();
        let is_sound = ascends && generic.iter().all(|row| candidates.any(|it| it.key == row.key));
        if !is_sound || self.is_plain() {
            let Variables { plain, generic } = &mut self.buffers.variables;
            let (mut plain, mut generic) = (std::mem::take(&mut **plain), std::mem::take(&mut **generic));
            self.judge_variables(&mut plain, &mut generic);
            (*self.buffers.variables.plain, *self.buffers.variables.generic) = (plain, generic);
        }
        self.buffers.variables.plain.clear();
        self.buffers.variables.generic.clear();
    }

    fn judge_variables(&mut self, plain: &mut [Row], generic: &mut [Row]) {
        for row in repeats(plain) {
            let name = self.quote(row.name());
            let message = format_args!("\"{name}\" has a second row for one slot and range; one is allowed");
            self.error_if(self.major >= JAVA_5, Rule::LocalVariable, row.at, message);
        }
        // HotSpot merges the second table into the first, and so skips it if the first is empty.
        let refuses = !plain.is_empty();
        for row in repeats(generic) {
            let name = self.quote(row.name());
            let message = format_args!("\"{name}\" has a second signature; one is allowed");
            self.error_if(refuses, Rule::LocalVariableType, row.at, message);
        }
        for row in &*generic {
            if plain.binary_search_by_key(&row.key, |it| it.key).is_err() {
                let name = self.quote(row.name());
                let message = format_args!(
                    "\"{name}\" has a signature, but no row of LocalVariableTable has its name, slot and range"
                );
                self.error_if(refuses, Rule::LocalVariableType, row.at, message);
            }
        }
    }
}
