//! The type annotations within code, which follow the labels of what they stand on.

use super::assemble::Assembly;
use super::labels::Labels;
use crate::edit::Label;
use crate::format::hash::QuickMap;
use crate::format::{
    Attribute, ClassIndex, Code, Encode, ExceptionHandler, LocalvarRange, Opcode, Table, TargetInfo,
    TypeAnnotation, parse_all, type_annotation,
};

/// The row of each handler, by where its code starts and what it catches.
type HandlerRows = QuickMap<(u16, Option<ClassIndex>), usize>;

/// A type annotation, with what it stands on.
pub(super) struct Anchored {
    is_visible: bool,
    /// As it was read, with its old target.
    bytes: Vec<u8>,
    anchor: Anchor,
}

enum Anchor {
    /// The instruction that stood between the labels, with its first bytes if other code can be told
    /// from it by those.
    Instruction {
        before: Label,
        after: Label,
        start: Vec<u8>,
    },
    /// The scopes and slots of a variable.
    Variable(Vec<(Label, Label, u16)>),
    Handler {
        target: Label,
        catch_type: Option<ClassIndex>,
    },
}

/// Adds the type annotations of `attribute` to `anchored`, but for those that stand on nothing.
pub(super) fn read(
    attribute: &Attribute<'_>,
    code: &Code<'_>,
    labels: &mut Labels,
    anchored: &mut Vec<Anchored>,
) {
    let (is_visible, annotations) = match attribute {
        Attribute::RuntimeVisibleTypeAnnotations(annotations) => (true, annotations),
        Attribute::RuntimeInvisibleTypeAnnotations(annotations) => (false, annotations),
        _ => return,
    };
    anchored.extend(annotations.iter().filter_map(|annotation| {
        let anchor = Anchor::of(&annotation.target.target_info, code, labels)?;
        Some(Anchored { is_visible, bytes: annotation.to_bytes().ok()?, anchor })
    }));
}

/// The visible and the invisible annotations whose anchors are still there.
pub(super) fn write<'t>(
    anchored: &'t [Anchored],
    assembly: &Assembly,
    handlers: &[ExceptionHandler],
) -> [Table<'t, TypeAnnotation<'t>>; 2] {
    // The first of several equal rows is inserted last, and so stays.
    let rows = handlers.iter().enumerate().rev().map(|(row, it)| ((it.handler_pc, it.catch_type), row));
    let rows = HandlerRows::from_iter(rows);
    let moved = |it: &'t Anchored| {
        let mut annotation = parse_all(type_annotation, &it.bytes).ok()?;
        let target = &mut annotation.target.target_info;
        *target = it.anchor.moved(target, assembly, &rows)?;
        Some(annotation)
    };
    [true, false]
        .map(|visible| anchored.iter().filter(|it| it.is_visible == visible).filter_map(moved).collect())
}

impl Anchor {
    fn of(target: &TargetInfo<'_>, code: &Code<'_>, labels: &mut Labels) -> Option<Self> {
        Some(match *target {
            TargetInfo::Offset(offset) | TargetInfo::TypeArgument { offset, .. } => {
                let offset = usize::from(offset);
                let (before, after) = (labels.exactly_at(offset).ok()?, labels.at_or_after(offset + 1)?);
                let has_constant =
                    (Opcode::Getstatic as u8..=Opcode::Instanceof as u8).contains(&code.code[offset]);
                let start = code.code[offset..].iter().take(if has_constant { 3 } else { 1 });
                Self::Instruction { before, after, start: start.copied().collect() }
            }
            TargetInfo::Localvar(ref ranges) => {
                let scope = |range: LocalvarRange| {
                    let (start, end) = labels.scope(range.start_pc, range.length)?;
                    Some((start, end, range.index))
                };
                Self::Variable(ranges.iter().map(scope).collect::<Option<_>>()?)
            }
            TargetInfo::Catch(row) => {
                let row = code.exception_table.get(row.into())?;
                Self::Handler { target: Label::at(row.handler_pc.into()), catch_type: row.catch_type }
            }
            _ => return None,
        })
    }

    fn moved(
        &self,
        old: &TargetInfo<'_>,
        assembly: &Assembly,
        handlers: &HandlerRows,
    ) -> Option<TargetInfo<'static>> {
        Some(match *self {
            Self::Instruction { before, after, ref start } => {
                let offset = find_instruction(assembly, before, after, start)?;
                match *old {
                    TargetInfo::TypeArgument { type_argument_index, .. } => {
                        TargetInfo::TypeArgument { offset, type_argument_index }
                    }
                    _ => TargetInfo::Offset(offset),
                }
            }
            Self::Variable(ref scopes) => {
                let range = |&(start, end, index): &(Label, Label, u16)| {
                    let (start_pc, length) = assembly.scope(start, end)?;
                    Some(LocalvarRange { start_pc, length, index })
                };
                TargetInfo::Localvar(scopes.iter().map(range).collect::<Option<_>>()?)
            }
            Self::Handler { target, catch_type } => {
                let row = *handlers.get(&(assembly.offset(target)?, catch_type))?;
                TargetInfo::Catch(row.try_into().ok()?)
            }
        })
    }
}

/// Where the instruction that stood between the labels is now, among all that was inserted around it.
fn find_instruction(assembly: &Assembly, before: Label, after: Label, start: &[u8]) -> Option<u16> {
    let between = assembly.offsets.get(assembly.op_index(before)?..assembly.op_index(after)?)?;
    let end = usize::from(assembly.offset(after)?);
    // Any number of labels and lines can share an offset.
    let next = |&offset: &usize| between.get(between.partition_point(|&other| other <= offset)).copied();
    let mut offsets =
        std::iter::successors(between.first().copied(), next).take_while(|&offset| offset < end);
    let first = offsets.clone().next();
    // If it was replaced, or is encoded in another way, the annotation stays at its place.
    let offset = offsets.find(|&offset| assembly.code[offset..].starts_with(start)).or(first)?;
    offset.try_into().ok()
}
