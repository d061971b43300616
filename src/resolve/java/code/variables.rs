//! The names of a method's local variables, by slot and offset.

use std::collections::BTreeMap;

use crate::format::{Attribute, AttributeKind, Instruction, LocalVariable, MethodFlags, Opcode};
use crate::grammar::MethodDescriptor;
use crate::resolve::{MethodCode, MethodDeclaration};
use crate::{ClassFile, Mutf8};

pub(super) struct Variables<'m> {
    class: &'m ClassFile<'m>,
    /// The rows of every `LocalVariableTable`, by slot and then by start.
    rows: Vec<LocalVariable>,
    /// Without such rows: the receiver and the named parameters, by slot.
    parameters: BTreeMap<u16, &'m str>,
}

impl<'m> Variables<'m> {
    pub fn new(class: &'m ClassFile<'m>, code: &MethodCode<'_>, method: &'m MethodDeclaration) -> Self {
        let mut rows = Vec::new();
        for attribute in code.attributes().filter(|it| it.kind() == Some(AttributeKind::LocalVariableTable)) {
            if let Ok(Attribute::LocalVariableTable(table)) = attribute.decode() {
                rows.extend(&table);
            }
        }
        rows.sort_by_key(|row: &LocalVariable| (row.index, row.start_pc, row.length));
        let parameters = if rows.is_empty() { unchanged_parameters(code, method) } else { BTreeMap::new() };
        Self { class, rows, parameters }
    }

    /// The variable that `instruction` loads or stores. `next` is the offset behind it.
    pub fn name(&self, instruction: &Instruction<'_>, next: u32) -> Option<Mutf8<'m>> {
        let slot = instruction.local()?;
        // A variable's range starts behind its first store, and may end behind its last one.
        let stored = is_store(instruction.opcode).then(|| self.row_at(slot, next)).flatten();
        match stored.or_else(|| self.row_at(slot, instruction.offset)) {
            Some(row) => self.class.constant_pool.utf8(row.name_index).ok(),
            None => self.parameters.get(&slot).map(|name| Mutf8::new(name.as_bytes())),
        }
    }

    fn row_at(&self, slot: u16, offset: u32) -> Option<&LocalVariable> {
        let after = self.rows.partition_point(|row| (row.index, u32::from(row.start_pc)) <= (slot, offset));
        let row = self.rows[..after].last()?;
        (row.index == slot && offset < u32::from(row.start_pc) + u32::from(row.length)).then_some(row)
    }
}

/// A slot that is stored to is left out, since optimisers reuse a parameter's slot for other variables.
fn unchanged_parameters<'m>(code: &MethodCode<'_>, method: &'m MethodDeclaration) -> BTreeMap<u16, &'m str> {
    let has_receiver = !method.access_flags.contains(MethodFlags::STATIC) && method.name != "<clinit>";
    let mut names = BTreeMap::from_iter(has_receiver.then_some((0, "this")));
    let types = MethodDescriptor::parse(&method.descriptor).map(|it| it.parameters).unwrap_or_default();
    let mut slot = u16::from(has_receiver);
    for (parameter, ty) in method.parameters.iter().zip(&types) {
        names.extend(parameter.name.as_deref().map(|name| (slot, name)));
        slot = slot.saturating_add(ty.slots() as u16);
    }
    for store in code.instructions().flatten().filter(|it| is_store(it.opcode)) {
        store.local().and_then(|slot| names.remove(&slot));
    }
    names
}

fn is_store(opcode: Opcode) -> bool {
    (Opcode::Istore..=Opcode::Astore3).contains(&opcode)
}
