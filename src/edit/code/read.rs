//! From a `Code` attribute to a body.

use super::annotations::{self, Anchored};
use super::labels::Labels;
use super::symbols::Symbols;
use super::{Originals, pushed_value};
use crate::ClassFile;
use crate::edit::{Body, Error, Handler, Label, Op, Result, Text, Value, Variable, rows};
use crate::format::{AttributeKind, BootstrapMethod, Code, Instruction, Opcode, Operands, Utf8Index};

/// Reads the bodies of one class. Its memory is used again from method to method.
#[derive(Default)]
pub(in crate::edit) struct Reader<'a> {
    pub originals: Originals<'a>,
    /// The type annotations of the last body.
    pub(super) anchored: Vec<Anchored>,
    /// The bytes of operands that reading may still make.
    room: usize,
    /// What that was before the last body.
    earlier_room: usize,
    labels: Labels,
    debug: DebugTables,
}

impl<'a> Reader<'a> {
    pub fn new(class: &ClassFile<'_>) -> Self {
        Self { room: crate::limits::max_resolved_size(class.source().len()), ..Self::default() }
    }

    /// Makes `body` that of `code`.
    pub fn read(
        &mut self,
        class: &ClassFile<'a>,
        bootstraps: &[BootstrapMethod<'a>],
        code: &Code<'_>,
        body: &mut Body<'a>,
    ) -> Result<()> {
        self.earlier_room = self.room;
        let Self { originals, anchored, room, labels, debug, .. } = self;
        let mut symbols = Symbols { class, bootstraps, originals, room };
        let instructions = labels.start(code)?;
        body.handlers.clear();
        for row in &code.exception_table {
            let mut label = |offset: u16| labels.exactly_at(offset.into());
            let (start, end, target) = (label(row.start_pc)?, label(row.end_pc)?, label(row.handler_pc)?);
            let catch_type = row.catch_type.map(|class| symbols.class_name(class)).transpose()?;
            body.handlers.push(Handler { start, end, target, catch_type });
        }
        debug.clear();
        anchored.clear();
        for attribute in &code.attributes {
            // What is damaged or unknown cannot be moved with the instructions.
            match attribute.kind(&class.constant_pool) {
                Some(AttributeKind::LineNumberTable) => debug.lines.extend(rows::read(&attribute.info)),
                Some(AttributeKind::LocalVariableTable) => {
                    debug.variables.extend(rows::read(&attribute.info))
                }
                Some(AttributeKind::LocalVariableTypeTable) => {
                    debug.signatures.extend(rows::read(&attribute.info).map(|row| (row, false)));
                }
                Some(AttributeKind::StackMapTable) | None => {}
                Some(_) => {
                    let decoded = attribute.decode_with(&class.constant_pool);
                    decoded.iter().for_each(|it| annotations::read(it, code, labels, anchored));
                }
            }
        }
        debug.read_variables(labels, &mut symbols, &mut body.variables);
        debug.lines.sort_by_key(|&[start_pc, _]| start_pc);
        body.ops.clear();
        body.ops.reserve((instructions * 5 / 4 + debug.lines.len() + 16).max(128));
        read_ops(code, labels, &debug.lines, &mut symbols, &mut body.ops)
    }

    /// As [`Self::read`] for the same code once more, which takes no more room.
    pub fn read_again(
        &mut self,
        class: &ClassFile<'a>,
        bootstraps: &[BootstrapMethod<'a>],
        code: &Code<'_>,
        body: &mut Body<'a>,
    ) -> Result<()> {
        self.room = self.earlier_room;
        self.read(class, bootstraps, code, body)
    }

    /// Whether the last body had variables with a descriptor, and others without.
    pub(super) fn had_mixed_variables(&self) -> bool {
        !self.debug.variables.is_empty() && self.debug.signatures.iter().any(|(_, is_paired)| !is_paired)
    }
}

/// The `start_pc`, `length`, name, descriptor or signature, and slot of a variable.
pub(super) type VariableRow = [u16; 5];

/// What makes two rows those of one variable.
pub(super) fn identity([start_pc, length, name, _, slot]: VariableRow) -> u64 {
    [start_pc, length, name, slot].into_iter().fold(0, |all, item| all << 16 | u64::from(item))
}

#[derive(Default)]
struct DebugTables {
    /// Each `start_pc` and `line_number`.
    lines: Vec<[u16; 2]>,
    variables: Vec<VariableRow>,
    /// Each with whether it has a row in `variables`.
    signatures: Vec<(VariableRow, bool)>,
}

impl DebugTables {
    fn clear(&mut self) {
        self.lines.clear();
        self.lines.reserve(128);
        self.variables.clear();
        self.variables.reserve(32);
        self.signatures.clear();
    }

    /// Makes `out` the variables of all rows that are not damaged.
    fn read_variables<'a>(
        &mut self,
        labels: &mut Labels,
        symbols: &mut Symbols<'_, 'a>,
        out: &mut Vec<Variable<'a>>,
    ) {
        out.clear();
        out.reserve(self.variables.len().max(8));
        let mut add = |[start_pc, length, name, _, slot]: VariableRow, descriptor, signature: Option<u16>| {
            let (start, end) = labels.scope(start_pc, length)?;
            let mut text = |index| symbols.utf8(Utf8Index(index)).ok();
            let name = text(name)?;
            let (descriptor, signature) = match descriptor {
                Some(descriptor) => (text(descriptor)?, signature.and_then(text)),
                None => (Text::default(), Some(text(signature?)?)),
            };
            out.push(Variable { start, end, slot, name, descriptor, signature });
            Some(())
        };
        self.signatures.sort_by_key(|&(row, _)| identity(row));
        self.signatures.dedup_by_key(|&mut (row, _)| identity(row));
        for &row in &self.variables {
            let found = self.signatures.binary_search_by_key(&identity(row), |&(row, _)| identity(row));
            let signature = found.ok().map(|found| {
                let (row, is_paired) = &mut self.signatures[found];
                *is_paired = true;
                row[3]
            });
            add(row, Some(row[3]), signature);
        }
        for &(row, _) in self.signatures.iter().filter(|(_, is_paired)| !is_paired) {
            add(row, None, Some(row[3]));
        }
    }
}

fn read_ops<'a>(
    code: &Code<'_>,
    labels: &Labels,
    mut lines: &[[u16; 2]],
    symbols: &mut Symbols<'_, 'a>,
    ops: &mut Vec<Op<'a>>,
) -> Result<()> {
    for instruction in code.instructions() {
        let instruction = instruction?;
        let offset = instruction.offset;
        if labels.is_labelled(offset as usize) {
            push(ops, || Op::Label(Label::at(offset as usize)));
        }
        while let &[[start_pc, line], ref later @ ..] = lines
            && u32::from(start_pc) <= offset
        {
            push(ops, || Op::Line(line));
            lines = later;
        }
        read_op(&instruction, symbols, ops).map_err(|error| error.at_offset(&code.code, offset))?;
    }
    ops.extend(labels.is_labelled(code.code.len()).then(|| Op::Label(Label::at(code.code.len()))));
    Ok(())
}

/// Makes the op in its place. `Vec::push` would copy the size of the largest op, and most are a few bytes.
#[inline(always)]
fn push<'a>(ops: &mut Vec<Op<'a>>, op: impl FnOnce() -> Op<'a>) {
    ops.extend(std::iter::once_with(op));
}

#[inline(always)]
fn read_op<'a>(
    instruction: &Instruction<'_>,
    symbols: &mut Symbols<'_, 'a>,
    ops: &mut Vec<Op<'a>>,
) -> Result<()> {
    use Opcode::*;
    let opcode = instruction.opcode;
    let label =
        |distance: i32| Label::at((instruction.offset as usize).wrapping_add_signed(distance as isize));
    match instruction.operands {
        Operands::None => match instruction.local() {
            Some(slot) => push(ops, || Op::Local(with_explicit_slot(opcode), slot)),
            None if (IconstM1..=Dconst1).contains(&opcode) => push(ops, || Op::Push(pushed_value(opcode))),
            None => push(ops, || Op::Plain(opcode)),
        },
        Operands::Immediate(value) => push(ops, || Op::Push(Value::Integer(value.into()))),
        Operands::Local { index, .. } => push(ops, || Op::Local(opcode, index)),
        Operands::Increment { index, value, .. } => push(ops, || Op::Increment(index, value)),
        Operands::Constant(index) => match opcode {
            Ldc | LdcW | Ldc2W => match symbols.original_string(index) {
                Some(text) => push(ops, || Op::Push(Value::String(text))),
                None => ops.push(Op::Push(symbols.value(index, 0)?)),
            },
            New | Anewarray | Checkcast | Instanceof => {
                let name = symbols.class_name(index.0.into())?;
                push(ops, || Op::Class(opcode, name));
            }
            _ => read_member(opcode, index.0, symbols, ops)?,
        },
        Operands::Branch(distance) => push(ops, || match opcode {
            GotoW => Op::Jump(Goto, label(distance)),
            JsrW => Op::Jump(Jsr, label(distance)),
            _ => Op::Jump(opcode, label(distance)),
        }),
        Operands::TableSwitch(ref switch) => ops.push(Op::TableSwitch {
            low: switch.low,
            targets: switch.jump_offsets.iter().map(label).collect(),
            default: label(switch.default),
        }),
        Operands::LookupSwitch(ref switch) => ops.push(Op::LookupSwitch {
            cases: switch.pairs.iter().map(|case| (case.key, label(case.offset))).collect(),
            default: label(switch.default),
        }),
        Operands::InvokeInterface { index, .. } => read_member(opcode, index.0, symbols, ops)?,
        Operands::InvokeDynamic { index, .. } => ops.push(Op::InvokeDynamic(symbols.call_site(index)?)),
        Operands::NewArray(atype) => match instruction.element_type() {
            Some(element) => ops.push(Op::NewArray(element)),
            None => return Err(Error::invalid(format_args!("{atype} is no array type"))),
        },
        Operands::MultiANewArray { index, dimensions } => {
            ops.push(Op::MultiANewArray(symbols.class_name(index)?, dimensions));
        }
    }
    Ok(())
}

#[inline(always)]
fn read_member<'a>(
    opcode: Opcode,
    index: u16,
    symbols: &mut Symbols<'_, 'a>,
    ops: &mut Vec<Op<'a>>,
) -> Result<()> {
    let is_field = opcode <= Opcode::Putfield;
    match symbols.original_member(index, is_field) {
        Some(member) => push(ops, || Op::Member(opcode, member.to_member())),
        None => ops.push(Op::Member(opcode, symbols.member(index.into(), is_field)?)),
    }
    Ok(())
}

/// `aload` for `aload_0`, and so on.
#[inline]
fn with_explicit_slot(opcode: Opcode) -> Opcode {
    use Opcode::*;
    let (explicit, implicit) = if opcode < Istore0 { (Iload, Iload0) } else { (Istore, Istore0) };
    Opcode::from_byte(explicit as u8 + (opcode as u8 - implicit as u8) / 4).unwrap_or(opcode)
}
