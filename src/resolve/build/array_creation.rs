//! Finds the instruction of an array creation expression.
//!
//! The JVMS and ecj point a type annotation at that instruction, but javac at the start of the
//! expression, before the lengths are computed.

use super::context::Context;
use crate::format::{Instruction, Opcode, Operands};
use crate::grammar::MethodDescriptor;
use crate::resolve::ConstantRef;

/// The creation that consumes exactly the values computed from the start of `code`. There is none
/// if the way there branches or does more than simple expressions do, or if two creations start
/// there, as in `new int[new long[n].length]`.
pub(super) fn creation_of<'i, 'c>(
    context: &Context<'c>,
    code: &'i [Instruction<'c>],
) -> Option<&'i Instruction<'c>> {
    if lengths(code.first()?).is_some() {
        return code.first();
    }
    let (mut depth, mut found) = (0usize, None);
    for instruction in code.iter().take_while(|_| context.budget.spend(16)) {
        let lengths = lengths(instruction);
        if lengths == Some(depth) && found.replace(instruction).is_some() {
            return None;
        }
        let effect = lengths.map(|lengths| (lengths, 1)).or_else(|| stack_effect(context, instruction));
        match effect.and_then(|(popped, pushed)| Some(depth.checked_sub(popped)? + pushed)) {
            None | Some(0) => break,
            Some(next) => depth = next,
        }
    }
    found
}

fn lengths(instruction: &Instruction<'_>) -> Option<usize> {
    match (instruction.opcode, &instruction.operands) {
        (Opcode::Newarray | Opcode::Anewarray, _) => Some(1),
        (_, &Operands::MultiANewArray { dimensions, .. }) => Some(dimensions.into()),
        _ => None,
    }
}

/// The values, not slots, that an instruction pops and pushes.
fn stack_effect(context: &Context<'_>, instruction: &Instruction<'_>) -> Option<(usize, usize)> {
    use Opcode::*;
    let among = |first, last| (first..=last).contains(&instruction.opcode);
    Some(match instruction.opcode {
        Nop | Iinc => (0, 0),
        Getstatic | New => (0, 1),
        Dup => (1, 2),
        Pop => (1, 0),
        Getfield | Arraylength | Checkcast | Instanceof => (1, 1),
        _ if among(AconstNull, Aload3) => (0, 1),
        _ if among(Istore, Astore3) => (1, 0),
        _ if among(Iastore, Sastore) => (3, 0),
        _ if among(Ineg, Dneg) || among(I2l, I2s) => (1, 1),
        _ if among(Iaload, Saload) || among(Iadd, Lxor) => (2, 1),
        opcode if among(Invokevirtual, Invokedynamic) => {
            let descriptor = match context.class.constant(instruction.constant()?).ok()? {
                ConstantRef::Member(method) => context.budget.text(method.descriptor),
                ConstantRef::InvokeDynamic(site) => context.budget.text(site.descriptor),
                _ => return None,
            };
            let descriptor = MethodDescriptor::parse(&descriptor).ok()?;
            let receiver = usize::from(!matches!(opcode, Invokestatic | Invokedynamic));
            (receiver + descriptor.parameters.len(), descriptor.return_type.is_some().into())
        }
        _ => return None,
    })
}
