//! Runs of sound instructions, stepped over without decoding them.

use super::Operand;
use crate::format::{Form, Opcode};
use crate::validate::checker::Checker;
use crate::validate::instruction::{Branch, local_width};

/// What an opcode needs checked, which also gives the instruction's length.
#[derive(Clone, Copy)]
enum Check {
    /// No operands, and as many local variable slots as this.
    Slots(u8),
    /// This many bytes in all, of any value.
    Immediate(u8),
    /// The index of a local variable of this width.
    Local(u8),
    Increment,
    /// The index of a constant that this group of opcodes may use.
    Constant(u8),
    NarrowConstant(u8),
    InterfaceCall,
    Branch,
    /// Left to the plain rules.
    Rare,
}

const fn check_of(opcode: Opcode) -> Check {
    use Opcode::*;
    let (byte, width) = (opcode as u8, local_width(opcode));
    match opcode.form() {
        _ if matches!(opcode, Jsr | Ret) => Check::Rare,
        _ if byte >= Iload0 as u8 && byte <= Aload3 as u8 => Check::Slots((byte - Iload0 as u8) % 4 + width),
        _ if byte >= Istore0 as u8 && byte <= Astore3 as u8 => {
            Check::Slots((byte - Istore0 as u8) % 4 + width)
        }
        Form::None => Check::Slots(0),
        Form::Byte => Check::Immediate(2),
        Form::Short => Check::Immediate(3),
        Form::Local => Check::Local(width),
        Form::Increment => Check::Increment,
        Form::Constant => Check::Constant(Operand::group(opcode)),
        Form::NarrowConstant => Check::NarrowConstant(Operand::group(opcode)),
        Form::InvokeInterface => Check::InterfaceCall,
        Form::Branch => Check::Branch,
        _ => Check::Rare,
    }
}

static CHECKS: [Check; 256] = {
    let (mut checks, mut byte) = ([Check::Rare; 256], 0);
    while byte < checks.len() {
        if let Some(opcode) = Opcode::from_byte(byte as u8) {
            checks[byte] = check_of(opcode);
        }
        byte += 1;
    }
    checks
};

impl Checker<'_> {
    /// Steps from `pc` over instructions that are surely sound, and gives the offset of the first
    /// that may not be. It marks their starts and notes their branches.
    pub fn skip_sound_instructions(
        &self,
        code: &[u8],
        max_locals: u16,
        mut pc: usize,
        starts: &mut [bool],
        branches: &mut Vec<Branch>,
    ) -> usize {
        let operands = &*self.operands;
        let operand = |high, low| {
            operands.get(usize::from(u16::from_be_bytes([high, low]))).copied().unwrap_or_default()
        };
        let has_slots = |index: u8, width: u8| u16::from(index) + u16::from(width) <= max_locals;
        let starts = &mut starts[..code.len()];
        while pc < code.len() {
            let length = match (CHECKS[usize::from(code[pc])], &code[pc + 1..]) {
                (Check::Slots(slots), _) if has_slots(0, slots) => 1,
                (Check::Constant(group), &[high, low, ..]) if operand(high, low).groups & group != 0 => 3,
                (Check::NarrowConstant(group), &[low, ..]) if operand(0, low).groups & group != 0 => 2,
                (Check::Local(width), &[index, ..]) if has_slots(index, width) => 2,
                (Check::Increment, &[index, _, ..]) if has_slots(index, 1) => 3,
                (Check::Immediate(length), rest) if rest.len() + 1 >= length.into() => length.into(),
                (Check::InterfaceCall, &[high, low, count @ 1..=255, 0, ..])
                    if operand(high, low).interface_count == count =>
                {
                    5
                }
                (Check::Branch, &[high, low, ..]) => {
                    branches.push(Branch { pc, distance: i16::from_be_bytes([high, low]).into() });
                    3
                }
                _ => break,
            };
            starts[pc] = true;
            pc += length;
        }
        pc
    }
}
