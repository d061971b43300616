//! An instruction in a few words, decoded by a table, and where execution goes after it.
//!
//! A processor predicts opcodes badly. Decoding here has no branch on them, so whoever runs the
//! instruction pays for one guess, not two.

use crate::format::{ConstantIndex, Form, Instruction, Opcode, Operands, instruction};

/// What the flow of types needs of an [`Instruction`]. For `wide`, the opcode is the one that is widened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Op {
    pub offset: u32,
    /// The offset that follows it.
    pub next: u32,
    pub opcode: Opcode,
    pub operand_kind: OperandKind,
    /// The index of a local or a constant, an `atype`, or the low half of a branch's distance.
    pub operand: u16,
    /// Of `multianewarray`.
    pub dimensions: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperandKind {
    Other,
    Local,
    Constant,
    Targets,
}

/// How to decode the instructions of one opcode.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Shape {
    opcode: Opcode,
    operand_kind: OperandKind,
    length: u8,
    /// The bits to drop from the two bytes after the opcode.
    shift: u8,
    /// The local that the opcode implies.
    implied: u8,
}

/// None for what is left to [`instruction`].
const fn shape_of(opcode: Opcode) -> Option<Shape> {
    use OperandKind::*;
    let byte = opcode as u8;
    let (loads, stores) = (byte.wrapping_sub(Opcode::Iload0 as u8), byte.wrapping_sub(Opcode::Istore0 as u8));
    let (operand_kind, length, width, implied) = match opcode.form() {
        // There are four of each for five types.
        Form::None if loads < 20 => (Local, 1, 0, loads % 4),
        Form::None if stores < 20 => (Local, 1, 0, stores % 4),
        Form::None => (Other, 1, 0, 0),
        Form::Byte => (Other, 2, 0, 0),
        Form::Short => (Other, 3, 0, 0),
        Form::NewArray => (Other, 2, 1, 0),
        Form::Local => (Local, 2, 1, 0),
        Form::Increment => (Local, 3, 1, 0),
        Form::NarrowConstant => (Constant, 2, 1, 0),
        Form::Constant => (Constant, 3, 2, 0),
        Form::InvokeInterface | Form::InvokeDynamic => (Constant, 5, 2, 0),
        Form::Branch => (Targets, 3, 2, 0),
        _ => return None,
    };
    Some(Shape { opcode, operand_kind, length, shift: 16 - 8 * width, implied })
}

static SHAPES: [Option<Shape>; 256] = {
    let (mut shapes, mut byte) = ([None; 256], 0);
    while byte < shapes.len() {
        if let Some(opcode) = Opcode::from_byte(byte as u8) {
            shapes[byte] = shape_of(opcode);
        }
        byte += 1;
    }
    shapes
};

impl Op {
    /// The instruction at `offset`, unless it does not decode or the code ends there.
    #[inline(always)]
    pub fn at(code: &[u8], offset: u32) -> Option<Self> {
        let at = offset as usize;
        let Some(shape) = SHAPES[usize::from(*code.get(at)?)] else {
            // Returned as it is, it would make the quick way go through memory too, and stall there.
            let Self { next, opcode, operand_kind, operand, dimensions, .. } = Self::decode(code, offset)?;
            return Some(Self { offset, next, opcode, operand_kind, operand, dimensions });
        };
        // Past the end, any byte will do: it is shifted away, or the instruction is cut off.
        let byte = |distance: usize| code[(at + distance).min(code.len() - 1)];
        let operand = (u32::from(u16::from_be_bytes([byte(1), byte(2)])) >> shape.shift) as u16;
        let next = at + usize::from(shape.length);
        (next <= code.len()).then_some(Self {
            offset,
            next: next as u32,
            opcode: shape.opcode,
            operand_kind: shape.operand_kind,
            operand: operand | u16::from(shape.implied),
            dimensions: 0,
        })
    }

    /// The instructions of `code`, up to the first that does not decode.
    #[inline(always)]
    pub fn all(code: &[u8]) -> impl Iterator<Item = Self> {
        let mut offset = 0;
        std::iter::from_fn(
            #[inline(always)]
            move || Self::at(code, offset).inspect(|op| offset = op.next),
        )
    }

    #[cold]
    fn decode(code: &[u8], offset: u32) -> Option<Self> {
        let (rest, instruction) = instruction(offset)(code.get(offset as usize..)?).ok()?;
        Some(Self::of(&instruction, (code.len() - rest.len()) as u32))
    }

    pub(super) fn of(instruction: &Instruction<'_>, next: u32) -> Self {
        use OperandKind::*;
        let (operand_kind, operand) =
            match (&instruction.operands, instruction.local(), instruction.constant()) {
                (_, Some(local), _) => (Local, local),
                (_, _, Some(constant)) => (Constant, constant.0),
                (&Operands::Branch(distance), ..) => (Targets, distance as u16),
                (Operands::TableSwitch(_) | Operands::LookupSwitch(_), ..) => (Targets, 0),
                (&Operands::NewArray(atype), ..) => (Other, atype.into()),
                _ => (Other, 0),
            };
        let dimensions = match instruction.operands {
            Operands::MultiANewArray { dimensions, .. } => dimensions,
            _ => 0,
        };
        Self {
            offset: instruction.offset,
            next,
            opcode: instruction.opcode,
            operand_kind,
            operand,
            dimensions,
        }
    }

    #[inline(always)]
    pub fn local(self) -> Option<u16> {
        (self.operand_kind == OperandKind::Local).then_some(self.operand)
    }

    #[inline(always)]
    pub fn constant(self) -> Option<ConstantIndex> {
        (self.operand_kind == OperandKind::Constant).then_some(ConstantIndex(self.operand))
    }

    #[inline(always)]
    pub fn branches(self) -> bool {
        self.operand_kind == OperandKind::Targets
    }

    /// As [`try_each_target`], for an instruction of `code`.
    #[inline(always)]
    pub fn try_each_target<E>(
        self,
        code: &[u8],
        mut visit: impl FnMut(i64) -> Result<(), E>,
    ) -> Result<(), E> {
        if !self.branches() {
            Ok(())
        } else if self.next - self.offset == 3 {
            visit(i64::from(self.offset) + i64::from(self.operand.cast_signed()))
        } else {
            try_each_far_target(code, self.offset, &mut visit)
        }
    }
}

#[inline(never)]
fn try_each_far_target<E>(
    code: &[u8],
    offset: u32,
    visit: impl FnMut(i64) -> Result<(), E>,
) -> Result<(), E> {
    instruction(offset)(&code[offset as usize..]).map_or(Ok(()), |(_, it)| try_each_target(&it, visit))
}

/// Whether the next instruction can follow directly. After `jsr` it follows only by a `ret`.
#[inline]
pub(crate) fn falls_through(opcode: Opcode) -> bool {
    use Opcode::*;
    !((Goto..=Return).contains(&opcode) || matches!(opcode, Athrow | GotoW | JsrW))
}

/// Gives `visit` the offset of each branch target, which in broken code can be outside it.
#[inline(always)]
pub(crate) fn try_each_target<E>(
    instruction: &Instruction<'_>,
    mut visit: impl FnMut(i64) -> Result<(), E>,
) -> Result<(), E> {
    let mut visit = |distance: i32| visit(i64::from(instruction.offset) + i64::from(distance));
    match &instruction.operands {
        Operands::Branch(distance) => visit(*distance),
        Operands::TableSwitch(switch) => {
            visit(switch.default)?;
            switch.jump_offsets.iter().try_for_each(visit)
        }
        Operands::LookupSwitch(switch) => {
            visit(switch.default)?;
            switch.pairs.iter().try_for_each(|pair| visit(pair.offset))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_decodes_as_the_parser_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (opcode, length) in (0..=u8::MAX).flat_map(|opcode| (0..30).map(move |length| (opcode, length))) {
            // Mostly zeros in the longer ones, so that some switches decode.
            let operands = (0..length).map(|_| if length < 10 || rng.u8(..4) == 0 { rng.u8(..) } else { 0 });
            let code = Vec::from_iter([0, opcode].into_iter().chain(operands));
            let op = Op::at(&code, 1);
            assert_eq!(op, Op::decode(&code, 1), "{code:?}");
            let (mut quick, mut plain) = (Vec::new(), Vec::new());
            let note = |targets: &mut Vec<i64>, target| {
                targets.push(target);
                Ok::<_, ()>(())
            };
            op.map(|op| op.try_each_target(&code, |target| note(&mut quick, target)));
            _ = try_each_far_target(&code, 1, |target| note(&mut plain, target));
            assert_eq!(quick, plain, "{code:?}");
        }
    }
}
