//! The static constraints on instructions (JVMS 4.9.1).

use super::Rule;
use super::checker::{Checker, JAVA_5, JAVA_7};
use super::names::{dimensions, width};
use crate::format::{
    Code, ConstantIndex, ConstantKind as Kind, Instruction, Opcode, Operands, instruction, unwrap_error,
};
use crate::limits::MAX_DIMENSIONS;

/// What `ldc` can load besides a number or a string depends on the version, as the pool does.
const ONE_SLOT: [Kind; 7] = [
    Kind::Integer,
    Kind::Float,
    Kind::String,
    Kind::Class,
    Kind::MethodHandle,
    Kind::MethodType,
    Kind::Dynamic,
];

/// The slots of the local variable that this opcode uses.
pub(super) const fn local_width(opcode: Opcode) -> u8 {
    use Opcode::*;
    match opcode {
        Lload | Lload0 | Lload1 | Lload2 | Lload3 | Lstore | Lstore0 | Lstore1 | Lstore2 | Lstore3 => 2,
        Dload | Dload0 | Dload1 | Dload2 | Dload3 | Dstore | Dstore0 | Dstore1 | Dstore2 | Dstore3 => 2,
        _ => 1,
    }
}

/// One target of the instruction at `pc`.
pub(super) struct Branch {
    pub pc: usize,
    pub distance: i32,
}

impl Checker<'_> {
    /// Marks where instructions start, and says whether all of them decode. `start` is the offset
    /// of the code in the file.
    pub fn check_instructions(
        &mut self,
        start: usize,
        code: &Code<'_>,
        starts: &mut [bool],
        branches: &mut Vec<Branch>,
    ) -> bool {
        let (bytes, mut pc) = (&*code.code, 0);
        loop {
            if !self.is_plain() {
                pc = self.skip_sound_instructions(bytes, code.max_locals, pc, starts, branches);
            }
            if pc == bytes.len() {
                break;
            }
            starts[pc] = true;
            let Some(next) = self.check_instruction_at(start, code, pc, branches) else { return false };
            pc = next;
        }
        for &Branch { pc, distance } in &*branches {
            let target = pc as i64 + i64::from(distance);
            if usize::try_from(target).ok().and_then(|target| starts.get(target)) != Some(&true) {
                let opcode = Opcode::from_byte(bytes[pc]).map_or("", Opcode::mnemonic);
                let message = format_args!("{opcode} at {pc} leads to {target}, where no instruction starts");
                self.error(Rule::BranchTarget, start + pc, message);
            }
        }
        true
    }

    /// Gives the offset of the next instruction, unless this one does not decode.
    #[inline(never)]
    fn check_instruction_at(
        &mut self,
        start: usize,
        code: &Code<'_>,
        pc: usize,
        branches: &mut Vec<Branch>,
    ) -> Option<usize> {
        let input = &code.code[pc..];
        match instruction(pc as u32)(input) {
            Ok((rest, instruction)) => {
                self.check_branches(start + pc, &instruction, |distance| {
                    branches.push(Branch { pc, distance })
                });
                self.check_instruction(start + pc, &instruction, code.max_locals);
                Some(code.code.len() - rest.len())
            }
            Err(error) => {
                let error = unwrap_error(error, input).locate(&code.code);
                let message =
                    format_args!("the code does not decode at {}: {}", error.offset(), error.kind());
                self.error(Rule::Instruction, start + error.offset(), message);
                None
            }
        }
    }

    /// Checks a switch's own table, and tells `branch` every distance.
    #[inline]
    fn check_branches(&mut self, at: usize, instruction: &Instruction<'_>, mut branch: impl FnMut(i32)) {
        let (pc, opcode) = (instruction.offset, instruction.opcode);
        let (default, padding) = match &instruction.operands {
            Operands::Branch(distance) => return branch(*distance),
            Operands::TableSwitch(switch) => {
                switch.jump_offsets.iter().for_each(&mut branch);
                (switch.default, switch.padding)
            }
            Operands::LookupSwitch(switch) => {
                switch.pairs.iter().for_each(|pair| branch(pair.offset));
                let keys = || switch.pairs.iter().map(|pair| pair.key);
                if let Some((first, second)) =
                    keys().zip(keys().skip(1)).find(|(first, second)| first >= second)
                {
                    self.error(
                        Rule::Switch,
                        at,
                        format_args!("{opcode} at {pc} has key {second} after {first}; keys must ascend"),
                    );
                }
                (switch.default, switch.padding)
            }
            _ => return,
        };
        branch(default);
        if self.major < JAVA_7 && padding != [0; 3] {
            self.error(
                Rule::Switch,
                at,
                format_args!("{opcode} at {pc} has padding that is not zero, which needs version 51"),
            );
        }
    }

    #[inline]
    fn check_instruction(&mut self, at: usize, instruction: &Instruction<'_>, max_locals: u16) {
        let (pc, opcode) = (instruction.offset, instruction.opcode);
        if matches!(opcode, Opcode::Jsr | Opcode::JsrW | Opcode::Ret) && self.major >= JAVA_7 {
            self.error(
                Rule::Instruction,
                at,
                format_args!("there is a {opcode} at {pc}; subroutines end with version 50"),
            );
        }
        if let Some(index) = instruction.local() {
            let last = u32::from(index) + u32::from(local_width(opcode)) - 1;
            if last >= max_locals.into() {
                self.error(
                    Rule::LocalIndex,
                    at,
                    format_args!("{opcode} at {pc} uses slot {last}; max_locals is {max_locals}"),
                );
            }
        } else if let Some(index) = instruction.constant() {
            if self.expect(Rule::Operand, at, opcode.mnemonic(), index, self.operand_kinds(opcode)) {
                self.check_constant_operand(at, instruction, index);
            }
        } else if let Operands::NewArray(atype @ (..4 | 12..)) = instruction.operands {
            self.error(
                Rule::Operand,
                at,
                format_args!("newarray at {pc} has atype {atype}; it must be 4 to 11"),
            );
        }
    }

    fn operand_kinds(&self, opcode: Opcode) -> &'static [Kind] {
        use Opcode::*;
        match opcode {
            Ldc | LdcW if self.major < JAVA_5 => &ONE_SLOT[..3],
            Ldc | LdcW => &ONE_SLOT,
            Ldc2W => &[Kind::Long, Kind::Double, Kind::Dynamic],
            Getstatic | Putstatic | Getfield | Putfield => &[Kind::Fieldref],
            Invokevirtual => &[Kind::Methodref],
            Invokespecial | Invokestatic => self.direct_call_targets(),
            Invokeinterface => &[Kind::InterfaceMethodref],
            Invokedynamic => &[Kind::InvokeDynamic],
            _ => &[Kind::Class],
        }
    }

    /// For a constant of the right kind.
    fn check_constant_operand(&mut self, at: usize, instruction: &Instruction<'_>, index: ConstantIndex) {
        use Opcode::*;
        let (pc, opcode) = (instruction.offset, instruction.opcode);
        let problem = match opcode {
            Ldc | LdcW | Ldc2W => self.load_problem(opcode, index),
            Invokevirtual | Invokespecial | Invokestatic | Invokeinterface | Invokedynamic => {
                self.call_problem(instruction, index)
            }
            New | Anewarray | Multianewarray => self.creation_problem(instruction, index),
            _ => None,
        };
        if let Some(problem) = problem {
            self.error(Rule::Operand, at, format_args!("{opcode} at {pc} {problem}"));
        }
    }

    fn load_problem(&self, opcode: Opcode, index: ConstantIndex) -> Option<String> {
        self.pool.kind(index).filter(|&kind| kind == Kind::Dynamic)?;
        let descriptor = self.member_of(index)?.descriptor_index;
        ((width(self.bytes(descriptor)) == 2) != (opcode == Opcode::Ldc2W)).then(|| {
            format!("loads a \"{}\"; long and double need ldc2_w, and only they", self.quote(descriptor))
        })
    }

    fn call_problem(&mut self, instruction: &Instruction<'_>, index: ConstantIndex) -> Option<String> {
        let member = self.member_of(index)?;
        let name = self.bytes(member.name_index);
        if name == b"<clinit>" || (name == b"<init>" && instruction.opcode != Opcode::Invokespecial) {
            return Some(format!(
                "calls {}; only invokespecial may call <init>, and nothing <clinit>",
                self.quote(member.name_index)
            ));
        }
        match instruction.operands {
            Operands::InvokeInterface { reserved: 1.., .. }
            | Operands::InvokeDynamic { reserved: 1.., .. } => {
                Some("has reserved bytes that are not zero".into())
            }
            Operands::InvokeInterface { count, .. } => {
                let slots = 1 + self.texts.parameters(member.descriptor_index)?.slots;
                (slots != count.into())
                    .then(|| format!("has count {count}; the receiver and the arguments take {slots}"))
            }
            _ => None,
        }
    }

    fn creation_problem(&self, instruction: &Instruction<'_>, index: ConstantIndex) -> Option<String> {
        let name = self.name_of(index)?;
        let (present, name) = (dimensions(self.bytes(name)), self.quote(name));
        match (instruction.opcode, &instruction.operands) {
            (Opcode::New, _) if present > 0 => Some(format!("makes a \"{name}\"; it cannot make an array")),
            (Opcode::Anewarray, _) if present >= MAX_DIMENSIONS => {
                Some(format!("makes an array of more than {MAX_DIMENSIONS} dimensions"))
            }
            (_, &Operands::MultiANewArray { dimensions, .. })
                if !(1..=present).contains(&dimensions.into()) =>
            {
                Some(format!(
                    "makes {dimensions} dimensions of \"{name}\"; it must make at least 1, and the type has {present}"
                ))
            }
            _ => None,
        }
    }
}
