//! Ties the type annotations of a method's body to its variables, handlers and instructions.

use std::cell::OnceCell;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use super::array_creation::creation_of;
use super::attributes::{AttributeSet, CodeParts};
use super::context::Context;
use super::placement::{LocalDepth, PathReading};
use super::types::{array_of, primitive};
use super::variable::VariableType;
use crate::format::{
    AttributeKind, ClassIndex, Instruction, LocalVariable, LocalVariableType, LocalvarRange, Opcode,
    TargetInfo, TargetType, Utf8Index,
};
use crate::resolve::{CodeType, MethodCode, Type, TypeAnnotation, Unplaced};

/// A variable by the start of its range and its slot.
type Slot = (u16, u16);

/// The type annotations of a method's body.
pub(super) struct BodyTypes {
    pub places: Vec<CodeType>,
    pub entries: Vec<TypeAnnotation>,
}

/// The rows of a body's tables of variables.
struct Variables {
    plain: HashMap<Slot, LocalVariable>,
    signatures: HashMap<Slot, Utf8Index>,
}

struct Body<'r, 'c> {
    context: &'r Context<'c>,
    code: &'r MethodCode<'c>,
    attributes: &'r AttributeSet<'c>,
    instructions: OnceCell<Vec<Instruction<'c>>>,
    variables: OnceCell<Variables>,
}

impl<'c> Context<'c> {
    pub(super) fn body_types(
        &self,
        CodeParts { code, attributes }: &CodeParts<'c>,
        local_depth: LocalDepth<'_>,
    ) -> BodyTypes {
        let body = Body {
            context: self,
            code,
            attributes,
            instructions: OnceCell::new(),
            variables: OnceCell::new(),
        };
        let mut places: Vec<CodeType> = Vec::new();
        let mut by_target = HashMap::new();
        let entries = self.type_annotations(attributes, |entry| {
            let index = match by_target.entry(identity(entry)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    places.push(body.place_of(entry)?);
                    *new.insert(places.len() - 1)
                }
            };
            let CodeType { ty, erased, .. } = &mut places[index];
            entry.place_on(
                Some(ty.as_mut().ok_or(Unplaced::TypeNotRecorded)?),
                PathReading { erased: *erased, local_depth },
            )
        });
        for (index, entry) in entries.iter().enumerate() {
            if let Some(&place) = by_target.get(&identity(entry)) {
                places[place].entries.push(index);
            }
        }
        BodyTypes { places, entries }
    }
}

/// What the entries of one place have in common. javac repeats a variable's ranges in some of them.
fn identity(entry: &TypeAnnotation) -> (TargetType, TargetInfo<'static>) {
    match &entry.target_info {
        TargetInfo::Localvar(ranges) => {
            let mut seen = HashSet::new();
            (
                entry.target_type,
                TargetInfo::Localvar(ranges.iter().filter(|&range| seen.insert(range)).collect()),
            )
        }
        other => (entry.target_type, other.clone()),
    }
}

impl<'c> Body<'_, 'c> {
    fn place_of(&self, entry: &TypeAnnotation) -> Result<CodeType, Unplaced> {
        let place = |offset, ty: Option<Type>| CodeType {
            target_type: entry.target_type,
            target_info: entry.target_info.clone(),
            offset,
            variable: None,
            erased: ty.is_some(),
            ty,
            entries: Vec::new(),
        };
        match entry.target_info {
            TargetInfo::Localvar(ref ranges) => {
                let is_in_code = |it: LocalvarRange| {
                    usize::from(it.start_pc) + usize::from(it.length) <= self.code.bytes().len()
                        && it.index < self.code.max_locals()
                };
                let first =
                    ranges.get(0).filter(|_| ranges.iter().all(is_in_code)).ok_or(Unplaced::NoSuchTarget)?;
                Ok(match ranges.iter().find_map(|range| self.variable(range)) {
                    Some((name, VariableType { ty, erased })) => {
                        CodeType { variable: name, erased, ..place(first.start_pc, Some(ty)) }
                    }
                    None => place(first.start_pc, None),
                })
            }
            TargetInfo::Catch(index) => {
                let handler = self.code.exception_table().get(index.into()).ok_or(Unplaced::NoSuchTarget)?;
                let ty = handler.catch_type.and_then(|class| self.class_type(class));
                Ok(CodeType { erased: false, ..place(handler.handler_pc, ty) })
            }
            TargetInfo::Offset(offset) | TargetInfo::TypeArgument { offset, .. } => {
                let instructions = self
                    .instructions
                    .get_or_init(|| self.context.map_in_budget(self.code.instructions().flatten(), |it| it));
                let at = instructions.binary_search_by_key(&offset.into(), |it| it.offset);
                let mut at = at.map_err(|_| Unplaced::NoSuchTarget)?;
                // javac can point at the `dup` after `new`, with which no expression starts.
                if let [.., before, dup] = &instructions[..=at]
                    && (entry.target_type, before.opcode, dup.opcode)
                        == (TargetType::New, Opcode::New, Opcode::Dup)
                {
                    at -= 1;
                }
                let from = &instructions[at..];
                let (offset, ty) = match self.typed_instruction(entry, from) {
                    Some(it) => (it.offset.try_into().unwrap_or(offset), self.operand_type(it)),
                    None => (offset, None),
                };
                Ok(place(offset, ty))
            }
            _ => Err(Unplaced::WrongLocation),
        }
    }

    /// The name and type of the variable that has this range.
    fn variable(&self, range: LocalvarRange) -> Option<(Option<String>, VariableType)> {
        let (context, attributes) = (self.context, self.attributes);
        let variables = self.variables.get_or_init(|| {
            let plain = attributes.tables::<LocalVariable>(AttributeKind::LocalVariableTable).flatten();
            let generic =
                attributes.tables::<LocalVariableType>(AttributeKind::LocalVariableTypeTable).flatten();
            Variables {
                plain: plain.map(|it| ((it.start_pc, it.index), it)).collect(),
                signatures: generic.map(|it| ((it.start_pc, it.index), it.signature_index)).collect(),
            }
        });
        let slot = (range.start_pc, range.index);
        let variable = variables.plain.get(&slot)?;
        let text = |&index| context.grammar_text(context.class.constant_pool.utf8(index).map(Some));
        let signature = variables.signatures.get(&slot).and_then(text);
        let ty = context.variable_type(text(&variable.descriptor_index).as_ref(), signature.as_ref());
        Some((context.utf8(variable.name_index).ok().map(String::from), ty))
    }

    /// The instruction whose operand is the annotated type. `from` starts at the entry's offset.
    fn typed_instruction<'i>(
        &self,
        entry: &TypeAnnotation,
        from: &'i [Instruction<'c>],
    ) -> Option<&'i Instruction<'c>> {
        let first = from.first()?;
        match (entry.target_type, first.opcode, &entry.target_info) {
            (TargetType::Instanceof, Opcode::Instanceof, _) | (TargetType::New, Opcode::New, _) => {
                Some(first)
            }
            // The other parts of an intersection have casts before this one, or none.
            (
                TargetType::Cast,
                Opcode::Checkcast,
                TargetInfo::TypeArgument { type_argument_index: 0, .. },
            ) => Some(first),
            (TargetType::New, ..) => creation_of(self.context, from),
            _ => None,
        }
    }

    fn operand_type(&self, instruction: &Instruction<'_>) -> Option<Type> {
        if instruction.opcode == Opcode::Newarray {
            return instruction.element_type().map(primitive).map(array_of);
        }
        let ty = self.class_type(instruction.constant()?.0.into())?;
        Some(if instruction.opcode == Opcode::Anewarray { array_of(ty) } else { ty })
    }

    fn class_type(&self, index: ClassIndex) -> Option<Type> {
        Some(
            self.context
                .named_type(self.context.ok_or_report(self.context.class.constant_pool.class_name(index))?),
        )
    }
}
