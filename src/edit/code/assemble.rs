//! From ops to bytes: the choice of each encoding, and the offsets of the labels.

use super::{Constants, push_opcode};
use crate::edit::{Error, ErrorKind, Label, Member, Op, Result, Value};
use crate::format::{ConstantKind, Form, Instruction, Opcode, Operands, fit};
use crate::grammar::BaseType;

/// Widening one jump can put another out of reach. After so many rounds of that, all are widened.
const MAX_ROUNDS: usize = 32;

/// Encoded ops. Its memory is used again from method to method.
#[derive(Default)]
pub(super) struct Assembly {
    pub code: Vec<u8>,
    /// Where each op starts.
    pub offsets: Vec<usize>,
    /// The `start_pc` and `line_number` of each line that has an instruction.
    pub lines: Vec<[u16; 2]>,
    /// Each label with the index of its op, sorted.
    labels: Vec<(Label, usize)>,
    jumps: Vec<Jump>,
}

/// A distance that is written once all labels have their offsets.
struct Jump {
    op: usize,
    /// The offset of the instruction, which the distance counts from.
    from: usize,
    /// The offset of the distance itself.
    at: usize,
    is_wide: bool,
    target: Label,
}

impl Assembly {
    pub fn assemble(&mut self, ops: &[Op<'_>], constants: &mut Constants<'_, '_>) -> Result<()> {
        // Empty until a jump is too far.
        let mut is_far = Vec::new();
        for round in 1.. {
            self.encode(ops, &is_far, constants)?;
            if self.fill_in_jumps(ops, &mut is_far)? {
                return Ok(());
            } else if round == MAX_ROUNDS {
                is_far.fill(true);
            }
        }
        Err(ErrorKind::TooComplex.into())
    }

    /// The index of the op that places `label`.
    #[inline]
    pub fn op_index(&self, label: Label) -> Option<usize> {
        match label {
            Label::START => Some(0),
            Label::END => Some(self.offsets.len()),
            _ => Some(self.labels[self.labels.binary_search_by_key(&label, |it| it.0).ok()?].1),
        }
    }

    #[inline]
    pub fn offset(&self, label: Label) -> Option<u16> {
        Some(self.offsets.get(self.op_index(label)?).copied().unwrap_or(self.code.len()) as u16)
    }

    /// The `start_pc` and `length` of a variable, if it still has a place in the code.
    #[inline]
    pub fn scope(&self, start: Label, end: Label) -> Option<(u16, u16)> {
        let start_pc = self.offset(start).filter(|&offset| usize::from(offset) < self.code.len())?;
        Some((start_pc, self.offset(end)?.checked_sub(start_pc)?))
    }

    fn encode(&mut self, ops: &[Op<'_>], is_far: &[bool], constants: &mut Constants<'_, '_>) -> Result<()> {
        restart(&mut self.code, 3 * ops.len());
        restart(&mut self.offsets, ops.len());
        restart(&mut self.lines, 0);
        restart(&mut self.labels, 0);
        restart(&mut self.jumps, 0);
        for (index, op) in ops.iter().enumerate() {
            self.offsets.push(self.code.len());
            self.op(op, is_far, constants).map_err(|error| error.at_op(index, op))?;
        }
        if self.code.len() > usize::from(u16::MAX) {
            let index = self.offsets.partition_point(|&offset| offset <= u16::MAX.into()) - 1;
            return Err(Error::from(ErrorKind::CodeTooLong(self.code.len())).at_op(index, &ops[index]));
        }
        while self.lines.pop_if(|[start_pc, _]| usize::from(*start_pc) == self.code.len()).is_some() {}
        self.labels.sort_unstable();
        if let Some(&[_, (label, index)]) = self.labels.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::from(ErrorKind::DuplicateLabel(label)).at_op(index, &ops[index]));
        }
        Ok(())
    }

    /// Whether all distances fit. Those that do not are marked in `is_far`.
    fn fill_in_jumps(&mut self, ops: &[Op<'_>], is_far: &mut Vec<bool>) -> Result<bool> {
        let mut all_fit = true;
        for jump in &self.jumps {
            let Some(target) = self.offset(jump.target) else {
                return Err(Error::from(ErrorKind::UnplacedLabel(jump.target)).at_op(jump.op, &ops[jump.op]));
            };
            let distance = i32::from(target) - jump.from as i32;
            if jump.is_wide {
                self.code[jump.at..][..4].copy_from_slice(&distance.to_be_bytes());
            } else if let Ok(distance) = i16::try_from(distance) {
                self.code[jump.at..][..2].copy_from_slice(&distance.to_be_bytes());
            } else {
                is_far.resize(ops.len(), false);
                (is_far[jump.op], all_fit) = (true, false);
            }
        }
        Ok(all_fit)
    }

    #[inline(always)]
    fn op(&mut self, op: &Op<'_>, is_far: &[bool], constants: &mut Constants<'_, '_>) -> Result<()> {
        use Opcode::*;
        match *op {
            Op::Label(label @ (Label::START | Label::END)) => Err(ErrorKind::DuplicateLabel(label))?,
            Op::Label(label) => self.labels.push((label, self.offsets.len() - 1)),
            Op::Line(line) => self.lines.push([self.code.len() as u16, line]),
            Op::Plain(opcode) if opcode.form() == Form::None => self.code.push(opcode as u8),
            Op::Push(ref value) => self.push(value, constants)?,
            Op::Local(opcode, slot) if opcode.form() == Form::Local => self.local(opcode, slot),
            Op::Increment(slot, amount) => self.increment(slot, amount),
            Op::Jump(opcode, target) if matches!(opcode.form(), Form::Branch | Form::WideBranch) => {
                self.jump(opcode, target, is_far.get(self.offsets.len() - 1) == Some(&true));
            }
            Op::TableSwitch { low, ref targets, default } => self.table_switch(low, targets, default)?,
            Op::LookupSwitch { ref cases, default } => self.lookup_switch(cases, default)?,
            Op::Member(opcode, ref member) if (Getstatic..=Invokeinterface).contains(&opcode) => {
                self.member(opcode, member, constants)?;
            }
            Op::InvokeDynamic(ref site) => {
                self.with_u2(Invokedynamic, constants.call_site(site)?);
                self.code.extend([0, 0]);
            }
            Op::Class(opcode @ (New | Anewarray | Checkcast | Instanceof), ref name) => {
                self.with_u2(opcode, constants.class(name)?);
            }
            Op::NewArray(element) => self.code.extend([Newarray as u8, atype(element)]),
            Op::MultiANewArray(ref array, dimensions) => {
                self.with_u2(Multianewarray, constants.class(array)?);
                self.code.push(dimensions);
            }
            _ => return Err(Error::invalid("the opcode takes other operands")),
        }
        Ok(())
    }

    #[inline]
    fn with_u2(&mut self, opcode: Opcode, operand: u16) {
        let [high, low] = operand.to_be_bytes();
        self.code.extend([opcode as u8, high, low]);
    }

    #[inline]
    fn push(&mut self, value: &Value<'_>, constants: &mut Constants<'_, '_>) -> Result<()> {
        match (push_opcode(value), value) {
            (Some(opcode), _) => self.code.push(opcode),
            (_, &Value::Integer(value @ -0x80..0x80)) => {
                self.code.extend([Opcode::Bipush as u8, value as u8])
            }
            (_, &Value::Integer(value @ -0x8000..0x8000)) => self.with_u2(Opcode::Sipush, value as u16),
            (_, Value::String(text)) => self.ldc(constants.holder(text, ConstantKind::String)?),
            _ if value.takes_two_slots() => self.with_u2(Opcode::Ldc2W, constants.value(value, 0)?.0),
            _ => self.ldc(constants.value(value, 0)?.0),
        }
        Ok(())
    }

    #[inline]
    fn ldc(&mut self, index: u16) {
        match u8::try_from(index) {
            Ok(index) => self.code.extend([Opcode::Ldc as u8, index]),
            Err(_) => self.with_u2(Opcode::LdcW, index),
        }
    }

    #[inline]
    fn local(&mut self, opcode: Opcode, slot: u16) {
        use Opcode::*;
        let (explicit, implicit) = if opcode < Istore { (Iload, Iload0) } else { (Istore, Istore0) };
        match slot {
            ..4 if opcode != Ret => {
                self.code.push(implicit as u8 + 4 * (opcode as u8 - explicit as u8) + slot as u8);
            }
            ..0x100 => self.code.extend([opcode as u8, slot as u8]),
            _ => {
                self.code.push(Wide as u8);
                self.with_u2(opcode, slot);
            }
        }
    }

    fn increment(&mut self, slot: u16, amount: i16) {
        if let (Ok(slot), Ok(amount)) = (u8::try_from(slot), i8::try_from(amount)) {
            self.code.extend([Opcode::Iinc as u8, slot, amount.cast_unsigned()]);
        } else {
            self.code.push(Opcode::Wide as u8);
            self.with_u2(Opcode::Iinc, slot);
            self.code.extend(amount.to_be_bytes());
        }
    }

    fn jump(&mut self, opcode: Opcode, target: Label, is_far: bool) {
        use Opcode::*;
        let opcode = match opcode {
            _ if !is_far => opcode,
            Goto | GotoW => GotoW,
            Jsr | JsrW => JsrW,
            condition => {
                // Opposite conditions are neighbours. The opposite one skips itself and the `goto_w`.
                let first = if condition < Ifnull { Ifeq } else { Ifnull } as u8;
                self.code.extend([first + ((condition as u8 - first) ^ 1), 0, 3 + 5]);
                GotoW
            }
        };
        let from = self.code.len();
        self.code.push(opcode as u8);
        self.distance(from, target, opcode.form() == Form::WideBranch);
    }

    fn distance(&mut self, from: usize, target: Label, is_wide: bool) {
        let at = self.code.len();
        self.jumps.push(Jump { op: self.offsets.len() - 1, from, at, is_wide, target });
        if is_wide { self.code.extend([0; 4]) } else { self.code.extend([0; 2]) }
    }

    /// Writes what both switches start with, and gives the offset of the opcode.
    fn start_switch(&mut self, opcode: Opcode, default: Label) -> usize {
        let from = self.code.len();
        self.code.push(opcode as u8);
        self.code.resize(self.code.len().next_multiple_of(4), 0);
        self.distance(from, default, true);
        from
    }

    fn table_switch(&mut self, low: i32, targets: &[Label], default: Label) -> Result<()> {
        let Some(last) = targets.len().checked_sub(1) else { return self.lookup_switch(&[], default) };
        let high: i32 = fit("high", i128::from(low) + last as i128)?;
        let from = self.start_switch(Opcode::Tableswitch, default);
        self.code.extend([low, high].into_iter().flat_map(i32::to_be_bytes));
        targets.iter().for_each(|&target| self.distance(from, target, true));
        Ok(())
    }

    fn lookup_switch(&mut self, cases: &[(i32, Label)], default: Label) -> Result<()> {
        let mut cases = cases.to_vec();
        cases.sort_unstable();
        if let Some(pair) = cases.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::invalid(format_args!("the key {} has two cases", pair[0].0)));
        }
        let from = self.start_switch(Opcode::Lookupswitch, default);
        self.code.extend(fit::<i32>("npairs", cases.len())?.to_be_bytes());
        for (key, target) in cases {
            self.code.extend(key.to_be_bytes());
            self.distance(from, target, true);
        }
        Ok(())
    }

    #[inline]
    fn member(
        &mut self,
        opcode: Opcode,
        member: &Member<'_>,
        constants: &mut Constants<'_, '_>,
    ) -> Result<()> {
        let kind = match opcode {
            _ if opcode <= Opcode::Putfield => ConstantKind::Fieldref,
            _ if member.is_interface || opcode == Opcode::Invokeinterface => ConstantKind::InterfaceMethodref,
            _ => ConstantKind::Methodref,
        };
        self.with_u2(opcode, constants.member(member, kind)?);
        if opcode == Opcode::Invokeinterface {
            self.code.extend([fit("count", parameter_slots(member.descriptor.as_bytes()) + 1)?, 0]);
        }
        Ok(())
    }
}

/// Empties `buffer`, and makes room for `count` items, and for those of most methods.
fn restart<T>(buffer: &mut Vec<T>, count: usize) {
    buffer.clear();
    buffer.reserve(count.max(1000 / size_of::<T>()));
}

/// A malformed descriptor is found later, when the instruction is run.
fn parameter_slots(descriptor: &[u8]) -> usize {
    let (mut bytes, mut slots, mut is_array) = (descriptor.iter().skip(1), 0, false);
    while let Some(&tag) = bytes.next().filter(|&&tag| tag != b')') {
        slots += match tag {
            b'[' => 0,
            b'J' | b'D' if !is_array => 2,
            b'L' => usize::from(bytes.any(|&byte| byte == b';')),
            _ => 1,
        };
        is_array = tag == b'[';
    }
    slots
}

fn atype(element: BaseType) -> u8 {
    let newarray =
        |atype| Instruction { offset: 0, opcode: Opcode::Newarray, operands: Operands::NewArray(atype) };
    (4..u8::MAX).find(|&atype| newarray(atype).element_type() == Some(element)).unwrap_or(0)
}
