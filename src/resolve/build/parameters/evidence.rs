//! What a method's own attributes and code say about its parameters.

use super::super::attributes::{AttributeSet, CodeParts};
use super::super::context::Context;
use super::super::origin::{Origin, Role};
use crate::Mutf8;
use crate::format::{
    Annotation, AttributeKind, Instruction, LocalVariable, MethodFlags, MethodParameters, Opcode,
    ParameterAnnotations, ParameterFlags, Table,
};
use crate::grammar::{FieldType, JavaTypeSignature, MethodDescriptor, MethodSignature};
use crate::resolve::{AttributeRef, ConstantRef, Method, MethodCode};

pub(in crate::resolve::build) struct Evidence<'e, 'c> {
    pub method: &'e Method<'c>,
    pub name: &'e str,
    pub descriptor: &'e [FieldType<'e>],
    pub signature: Option<&'e [JavaTypeSignature<'e>]>,
    pub attributes: &'e AttributeSet<'c>,
    pub code: Option<&'e CodeParts<'c>>,
    /// The rows of `MethodParameters`.
    pub(super) rows: Vec<NamedRow<'c>>,
    /// The visible parameter annotations, and the invisible ones.
    pub(super) annotations: [Option<AnnotationTable<'c>>; 2],
    /// The names that are known without an alignment, for each parameter. It is empty if no table gives any.
    pub(super) names: Vec<Option<Mutf8<'c>>>,
}

#[derive(Clone, Copy)]
pub(super) struct NamedRow<'c> {
    pub name: Option<Mutf8<'c>>,
    pub flags: ParameterFlags,
}

pub(super) struct AnnotationTable<'c> {
    pub attribute: AttributeRef<'c>,
    pub kind: AttributeKind,
    pub rows: Table<'c, Table<'c, Annotation<'c>>>,
}

impl NamedRow<'_> {
    pub fn is_flagged(&self) -> bool {
        self.flags.intersects(ParameterFlags::SYNTHETIC | ParameterFlags::MANDATED)
    }
}

impl<'e, 'c> Evidence<'e, 'c> {
    pub fn gather(
        context: &Context<'c>,
        method: &'e Method<'c>,
        name: &'e str,
        attributes: &'e AttributeSet<'c>,
        descriptor: Option<&'e MethodDescriptor<'e>>,
        signature: Option<&'e MethodSignature<'e>>,
        code: Option<&'e CodeParts<'c>>,
    ) -> Self {
        use AttributeKind::*;
        let pool = &context.class.constant_pool;
        let rows = attributes.resolve(MethodParameters, |body: self::MethodParameters<'c>| {
            let rows = body.parameters.iter().map(|row| {
                Ok(NamedRow {
                    name: row.name_index.map(|it| pool.utf8(it)).transpose()?,
                    flags: row.access_flags,
                })
            });
            rows.collect()
        });
        let rows = context.ok_or_report(rows).flatten().unwrap_or_default();
        let table = |kind| {
            let attribute = attributes.of_kind(kind)?;
            let body: ParameterAnnotations<'c> = context.ok_or_report(attribute.body(kind))??;
            Some(AnnotationTable { attribute, kind, rows: body.parameters })
        };
        let annotations =
            [table(RuntimeVisibleParameterAnnotations), table(RuntimeInvisibleParameterAnnotations)];
        let (descriptor, signature) =
            (descriptor.map_or(&[][..], |it| &it.parameters), signature.map(|it| &*it.parameters));
        let mut evidence = Self {
            method,
            name,
            descriptor,
            signature,
            attributes,
            code,
            rows,
            annotations,
            names: Vec::new(),
        };
        if evidence.rows.len() >= descriptor.len() {
            evidence.names.extend(evidence.rows[..descriptor.len()].iter().map(|row| row.name));
        }
        if evidence.names.len() < descriptor.len() || evidence.names.contains(&None) {
            evidence.add_names_of_variables(context);
        }
        evidence
    }

    pub(super) fn name_of(&self, parameter: usize) -> Option<Mutf8<'c>> {
        self.names.get(parameter).copied().flatten()
    }

    /// The rows of `MethodParameters`, if they cover all parameters and flag some as not written.
    pub(super) fn flagged_rows(&self) -> Option<&[NamedRow<'c>]> {
        (self.rows.len() == self.descriptor.len() && self.rows.iter().any(NamedRow::is_flagged))
            .then_some(&self.rows)
    }

    /// The number of rows of parameter annotations.
    pub(super) fn annotated(&self) -> Option<usize> {
        self.annotations.iter().flatten().map(|table| table.rows.len()).min()
    }

    /// The parameter that each local variable slot starts with, up to the last such slot.
    fn parameter_by_slot(&self) -> Vec<Option<usize>> {
        let mut slots = Vec::with_capacity(2 * self.descriptor.len() + 1);
        slots.extend((!self.method.access_flags().contains(MethodFlags::STATIC)).then_some(None));
        for (index, ty) in self.descriptor.iter().enumerate() {
            slots.extend(&[Some(index), None][..ty.slots()]);
        }
        slots
    }

    /// Names each parameter after the first variable that has its slot and its type.
    fn add_names_of_variables(&mut self, context: &Context<'c>) {
        const KIND: AttributeKind = AttributeKind::LocalVariableTable;
        let Some(CodeParts { code, attributes }) = self.code.filter(|it| it.attributes.has(KIND)) else {
            return;
        };
        let pool = &context.class.constant_pool;

        self.names.resize(self.descriptor.len(), None);
        let (slots, mut late) = (self.parameter_by_slot(), Vec::new());
        let mut unnamed = self.names.iter().filter(|it| it.is_none()).count();
        for row in attributes.tables::<LocalVariable>(KIND).flat_map(|table| table.parsed()) {
            let Some(&Some(index)) = slots.get(usize::from(row.index)) else { continue };
            let fits = |ty: Mutf8<'_>| {
                context.budget.spend(ty.as_bytes().len()) && is_written(&self.descriptor[index], ty)
            };
            if self.names[index].is_none() && pool.text(row.descriptor_index).is_some_and(fits) {
                match row.start_pc {
                    0 => self.names[index] = pool.text(row.name_index),
                    _ => late.push((row, index)),
                }
                unnamed -= usize::from(self.names[index].is_some());
                if unnamed == 0 {
                    return;
                }
            }
        }
        if !late.is_empty() {
            self.add_names_that_start_late(context, code, late);
        }
    }

    /// A tool's prologue can move a row's start. A variable that reuses the slot has a store before it.
    /// Each row comes with the index of its parameter.
    #[cold]
    fn add_names_that_start_late(
        &mut self,
        context: &Context<'c>,
        code: &MethodCode<'c>,
        mut late: Vec<(LocalVariable, usize)>,
    ) {
        let pool = &context.class.constant_pool;
        late.retain(|&(_, index)| self.names[index].is_none());
        late.sort_by_key(|(row, _)| row.start_pc);
        let mut is_overwritten = vec![false; 2 * self.descriptor.len() + 1];
        let mut instructions = code.instructions().flatten().peekable();
        for (row, index) in late {
            while let Some(instruction) = instructions.next_if(|it| it.offset < row.start_pc.into()) {
                if let Some(slot) = stored_slot(&instruction).and_then(|slot| is_overwritten.get_mut(slot)) {
                    *slot = true;
                }
            }
            if self.names[index].is_none() && !is_overwritten[usize::from(row.index)] {
                self.names[index] = pool.text(row.name_index);
            }
        }
    }

    /// For each parameter, the role of the hidden field that the code stores it in as it is.
    pub(super) fn roles_by_stores(&self, context: &Context<'c>, origin: &Origin) -> Vec<Option<Role>> {
        let mut roles = vec![None; self.descriptor.len()];
        let Some(CodeParts { code, .. }) = self.code.filter(|_| !origin.hidden_fields.is_empty()) else {
            return roles;
        };
        let role_of_field = |instruction: &Instruction<'_>| {
            let ConstantRef::Member(field) = context.class.constant(instruction.constant()?).ok()? else {
                return None;
            };
            let name = Some(field.name.as_bytes()).filter(|name| context.budget.spend(name.len()))?;
            origin.hidden_fields.get(name).copied()
        };
        // Which parameter each slot, and each value at the top of the stack, still holds.
        let (mut slots, mut stack) = (self.parameter_by_slot(), Vec::new());
        for instruction in code.instructions().flatten().take_while(|_| context.budget.spend(8)) {
            match (instruction.opcode, stored_slot(&instruction)) {
                (_, Some(slot)) => {
                    slots.resize(slots.len().max(slot + 1), None);
                    slots[slot] = stack.pop().flatten();
                }
                (opcode, _) if (Opcode::Iload..=Opcode::Aload3).contains(&opcode) => {
                    stack.push(instruction.local().and_then(|slot| *slots.get(usize::from(slot))?));
                }
                (Opcode::Putfield, _) => {
                    if let Some(index) = stack.pop().flatten() {
                        roles[index] = roles[index].or_else(|| role_of_field(&instruction));
                    }
                    stack.clear();
                }
                (Opcode::Checkcast, _) => {}
                _ => stack.clear(),
            }
        }
        context.budget.spend(slots.len());
        roles
    }
}

fn stored_slot(instruction: &Instruction<'_>) -> Option<usize> {
    (Opcode::Istore..=Opcode::Astore3)
        .contains(&instruction.opcode)
        .then(|| instruction.local())?
        .map(usize::from)
}

/// Whether `descriptor` is the text of `ty`.
fn is_written(ty: &FieldType<'_>, descriptor: Mutf8<'_>) -> bool {
    match (ty, descriptor.as_bytes()) {
        (FieldType::Base(base), &[letter]) => base.descriptor() == char::from(letter),
        (FieldType::Class(name), [b'L', text @ .., b';']) => {
            name.as_bytes() == text || *name == Mutf8::new(text).to_str_lossy()
        }
        (FieldType::Array(component), [b'[', rest @ ..]) => is_written(component, Mutf8::new(rest)),
        _ => false,
    }
}
