//! From a `Code` attribute to a body.

use super::annotations::{self, Anchored};
use super::push_opcode_value;
use super::symbols::Symbols;
use crate::ClassFile;
use crate::edit::{Body, Error, Handler, Label, Op, Result, Variable};
use crate::flow::try_each_target;
use crate::format::hash::QuickMap;
use crate::format::{
    Attribute, BootstrapMethod, Code, Instruction, LineNumber, LocalVariable, Opcode, Operands, Utf8Index,
};

/// A body, with the type annotations that stand in it.
pub(in crate::edit) fn read_body<'a>(
    class: &ClassFile<'a>,
    bootstraps: &[BootstrapMethod<'a>],
    code: &Code<'_>,
    room: &mut usize,
) -> Result<(Body<'a>, Vec<Anchored>)> {
    let mut symbols = Symbols::new(class, bootstraps, room);
    let mut labels = Labels::of_jumps(code)?;
    let mut body = Body::default();
    for row in &code.exception_table {
        let mut label = |offset: u16| labels.exactly_at(offset.into());
        let (start, end, target) = (label(row.start_pc)?, label(row.end_pc)?, label(row.handler_pc)?);
        let catch_type = row.catch_type.map(|class| symbols.class_name(class)).transpose()?;
        body.handlers.push(Handler { start, end, target, catch_type });
    }
    let (mut debug, mut anchored) = (DebugTables::default(), Vec::new());
    for attribute in &code.attributes {
        // What is damaged or unknown cannot be moved with the instructions.
        match attribute.decode_with(&class.constant_pool) {
            Ok(Attribute::LineNumberTable(rows)) => debug.lines.extend(&rows),
            Ok(Attribute::LocalVariableTable(rows)) => debug.variables.extend(&rows),
            Ok(Attribute::LocalVariableTypeTable(rows)) => debug
                .signatures
                .extend(rows.iter().map(|row| ((row.start_pc, row.length, row.index), row.signature_index))),
            Ok(other) => annotations::read(&other, code, &mut labels, &mut anchored),
            Err(_) => {}
        }
    }
    let variables = debug.variables.iter().map(|row| debug.variable(row, &mut labels, &mut symbols));
    body.variables = variables.flatten().collect();
    debug.lines.sort_by_key(|row| row.start_pc);
    body.ops = ops(code, &labels, &debug.lines, &mut symbols)?;
    Ok((body, anchored))
}

#[derive(Default)]
struct DebugTables {
    lines: Vec<LineNumber>,
    variables: Vec<LocalVariable>,
    /// By the start, length and slot of the variable.
    signatures: QuickMap<(u16, u16, u16), Utf8Index>,
}

impl DebugTables {
    /// The variable of `row`, unless the row is damaged.
    fn variable<'a>(
        &self,
        row: &LocalVariable,
        labels: &mut Labels,
        symbols: &mut Symbols<'_, 'a>,
    ) -> Option<Variable<'a>> {
        let signature = self.signatures.get(&(row.start_pc, row.length, row.index));
        let (start, end) = labels.scope(row.start_pc, row.length)?;
        Some(Variable {
            start,
            end,
            slot: row.index,
            name: symbols.utf8(row.name_index).ok()?,
            descriptor: symbols.utf8(row.descriptor_index).ok()?,
            signature: signature.and_then(|&index| symbols.utf8(index).ok()),
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    WithinInstruction,
    Unlabelled,
    Labelled,
}

pub(super) struct Labels {
    /// For each offset up to the code's length, whether it has a label.
    positions: Vec<Position>,
    /// Where each instruction starts, and then where the last ends.
    starts: Vec<u32>,
}

impl Labels {
    fn of_jumps(code: &Code<'_>) -> Result<Self> {
        let positions = vec![Position::WithinInstruction; code.code.len() + 1];
        let mut labels = Self { positions, starts: Vec::with_capacity(code.code.len() + 1) };
        let mut jumps = Vec::new();
        for instruction in code.instructions() {
            let instruction = instruction?;
            labels.start_at(instruction.offset);
            try_each_target(&instruction, |target| {
                jumps.push((instruction.offset, target as usize));
                Ok::<(), Error>(())
            })?;
        }
        labels.start_at(code.code.len() as u32);
        for (offset, target) in jumps {
            labels.exactly_at(target).map_err(|error| error.at_offset(&code.code, offset))?;
        }
        Ok(labels)
    }

    fn start_at(&mut self, offset: u32) {
        self.positions[offset as usize] = Position::Unlabelled;
        self.starts.push(offset);
    }

    pub fn exactly_at(&mut self, offset: usize) -> Result<Label> {
        match self.positions.get_mut(offset) {
            None | Some(Position::WithinInstruction) => {
                Err(Error::invalid(format_args!("no instruction starts at {}", offset.cast_signed())))
            }
            Some(position) => {
                *position = Position::Labelled;
                Ok(Label::at(offset))
            }
        }
    }

    /// The label of the first instruction that starts at `offset` or later.
    pub fn at_or_after(&mut self, offset: usize) -> Option<Label> {
        let start = match self.positions.get(offset)? {
            Position::WithinInstruction => {
                self.starts[self.starts.partition_point(|&start| (start as usize) < offset)] as usize
            }
            _ => offset,
        };
        self.exactly_at(start).ok()
    }

    /// The ends of a variable's scope. That of a parameter takes in what is prepended.
    pub fn scope(&mut self, start_pc: u16, length: u16) -> Option<(Label, Label)> {
        let start = if start_pc == 0 { Label::START } else { self.at_or_after(start_pc.into())? };
        Some((start, self.at_or_after(usize::from(start_pc) + usize::from(length))?))
    }

    fn op_at<'a>(&self, offset: usize) -> Option<Op<'a>> {
        (self.positions[offset] == Position::Labelled).then(|| Op::Label(Label::at(offset)))
    }
}

fn ops<'a>(
    code: &Code<'_>,
    labels: &Labels,
    lines: &[LineNumber],
    symbols: &mut Symbols<'_, 'a>,
) -> Result<Vec<Op<'a>>> {
    let mut ops = Vec::with_capacity(labels.starts.len() * 5 / 4 + lines.len() + 16);
    let mut lines = lines.iter().peekable();
    for instruction in code.instructions() {
        let instruction = instruction?;
        let offset = instruction.offset;
        ops.extend(labels.op_at(offset as usize));
        while let Some(line) = lines.next_if(|line| u32::from(line.start_pc) <= offset) {
            ops.push(Op::Line(line.line_number));
        }
        ops.push(op(&instruction, symbols).map_err(|error| error.at_offset(&code.code, offset))?);
    }
    ops.extend(labels.op_at(code.code.len()));
    Ok(ops)
}

fn op<'a>(instruction: &Instruction<'_>, symbols: &mut Symbols<'_, 'a>) -> Result<Op<'a>> {
    use Opcode::*;
    let opcode = instruction.opcode;
    let label =
        |distance: i32| Label::at((instruction.offset as usize).wrapping_add_signed(distance as isize));
    Ok(match instruction.operands {
        Operands::None => match instruction.local() {
            Some(slot) => Op::Local(with_explicit_slot(opcode), slot),
            None => push_opcode_value(opcode).map_or(Op::Plain(opcode), Op::Push),
        },
        Operands::Immediate(value) => Op::push(i32::from(value)),
        Operands::Local { index, .. } => Op::Local(opcode, index),
        Operands::Increment { index, value, .. } => Op::Increment(index, value),
        Operands::Constant(index) => match opcode {
            Ldc | LdcW | Ldc2W => Op::Push(symbols.value(index, 0)?),
            New | Anewarray | Checkcast | Instanceof => {
                Op::Class(opcode, symbols.class_name(index.0.into())?)
            }
            _ => Op::Member(opcode, symbols.member(index, opcode <= Putfield)?),
        },
        Operands::Branch(distance) => match opcode {
            GotoW => Op::Jump(Goto, label(distance)),
            JsrW => Op::Jump(Jsr, label(distance)),
            _ => Op::Jump(opcode, label(distance)),
        },
        Operands::TableSwitch(ref switch) => Op::TableSwitch {
            low: switch.low,
            targets: switch.jump_offsets.iter().map(label).collect(),
            default: label(switch.default),
        },
        Operands::LookupSwitch(ref switch) => Op::LookupSwitch {
            cases: switch.pairs.iter().map(|case| (case.key, label(case.offset))).collect(),
            default: label(switch.default),
        },
        Operands::InvokeInterface { index, .. } => Op::Member(opcode, symbols.member(index.into(), false)?),
        Operands::InvokeDynamic { index, .. } => Op::InvokeDynamic(symbols.call_site(index)?),
        Operands::NewArray(atype) => match instruction.element_type() {
            Some(element) => Op::NewArray(element),
            None => return Err(Error::invalid(format_args!("{atype} is no array type"))),
        },
        Operands::MultiANewArray { index, dimensions } => {
            Op::MultiANewArray(symbols.class_name(index)?, dimensions)
        }
    })
}

/// `aload` for `aload_0`, and so on.
fn with_explicit_slot(opcode: Opcode) -> Opcode {
    use Opcode::*;
    let (explicit, implicit) = if opcode < Istore0 { (Iload, Iload0) } else { (Istore, Istore0) };
    Opcode::from_byte(explicit as u8 + (opcode as u8 - implicit as u8) / 4).unwrap_or(opcode)
}
