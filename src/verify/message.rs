//! A failure in words.

use super::Type;
use super::failure::{Difference, Edge, Failure};
use super::judge::created_class;
use super::types::values;
use crate::flow::{self, Fault, Machine, Policy, Role, Wanted};
use crate::format::{ClassIndex, ConstantPool, Instruction, Opcode, Operands};
use crate::validate::report::Excerpt;

/// The most parameters that the text of a call lists.
const MAX_PARAMETERS: usize = 16;

/// Why the instruction that `machine` last ran gave `fault`, as a clause.
pub(crate) fn explain<P: Policy>(machine: &Machine<P>, fault: Fault) -> String {
    let name = |ty| type_name(machine, ty);
    match fault {
        Fault::BrokenConstant(index) => format!("constant {index} is malformed, or of the wrong kind"),
        Fault::BrokenOperand => "its operand is not a possible one".into(),
        Fault::UndecodableFrame(row) => format!("the StackMapTable does not decode from frame {row} on"),
        Fault::BrokenFrame(row, reason) => format!("frame {row} of the StackMapTable {reason}"),
        Fault::LocalIndex(slot) => format!("it uses local {slot}, but max_locals is {}", machine.max_locals),
        Fault::StackUnderflow => "the stack has too few values".into(),
        Fault::NoOperand { role, wanted } => {
            format!(
                "{} must be {}, but the stack has too few values",
                role_name(role),
                wanted_name(machine, wanted)
            )
        }
        Fault::StackOverflow => format!("the stack grows past max_stack, which is {}", machine.max_stack),
        Fault::SplitValue => "it would take half of a long or double, or a slot that has no value".into(),
        Fault::Operand { role, wanted, found } => {
            format!(
                "{} must be {}, but {}",
                role_name(role),
                wanted_name(machine, wanted),
                is(machine, found)
            )
        }
        Fault::Local { index, wanted, found } => {
            format!("local {index} must be {}, but {}", wanted_name(machine, wanted), is(machine, found))
        }
        Fault::WrongReturn => match machine.result {
            flow::Type::TOP => "the method returns void".into(),
            result => format!("the method must return {}", name(result)),
        },
        Fault::ThisUninitialized => {
            "the constructor returns where super() or this() may not have completed".into()
        }
        Fault::WrongConstructor(flow::Type::UNINITIALIZED_THIS) => {
            let (this, superclass) = (name(machine.this_class), name(machine.super_class));
            format!("this must be initialized by a constructor of {this} or of {superclass}")
        }
        Fault::WrongConstructor(found) => format!("the object is {}, and of another class", name(found)),
        Fault::SpecialCall => format!(
            "the class must be {}, a superclass of it or, from version 52, a direct superinterface",
            name(machine.this_class)
        ),
        Fault::Protected(found) => format!(
            "the member is protected and in another package, so the object must be {} or a subclass, but is {}",
            name(machine.this_class),
            name(found)
        ),
        Fault::ProtectedConstructor => {
            "the constructor is protected and in another package, so only super() may call it".into()
        }
        Fault::FieldOfArray => "an array has no fields".into(),
        Fault::TooManyArguments(count) => format!("it passes {count} arguments; the limit is 255"),
        Fault::OverBudget => {
            "the method was not verified, since it takes more work than its size allows".into()
        }
    }
}

/// What went wrong, as a clause.
pub(super) fn describe<P: Policy>(
    machine: &mut Machine<P>,
    pool: &ConstantPool<'_>,
    code: &[u8],
    failure: Failure,
) -> String {
    match failure {
        Failure::Fault(fault @ Fault::WrongConstructor(object)) => {
            let flow::Kind::Uninitialized(offset) = object.kind() else { return explain(machine, fault) };
            match created_class(code, offset).and_then(|index| machine.symbols.class(pool, index).ok()) {
                Some(class) => {
                    format!(
                        "the constructor must be one of {}, which new at {offset} makes",
                        type_name(machine, class)
                    )
                }
                None => explain(machine, fault),
            }
        }
        Failure::Fault(fault) => explain(machine, fault),
        Failure::Malformed(_, reason) => reason.into(),
        Failure::CodeEnd => "execution goes on past the end of the code".into(),
        Failure::CatchType(caught) => {
            format!(
                "the handler here catches {}, which is no java.lang.Throwable",
                type_name(machine, caught)
            )
        }
        Failure::HandlerStack => {
            "the handler here needs a stack for its exception, but max_stack is 0".into()
        }
        Failure::NoFrame(edge) => format!("{}, where the StackMapTable has no frame", edge_name(edge)),
        Failure::NoFrameAfterJump => {
            "the StackMapTable has no frame here, after an unconditional jump".into()
        }
        Failure::Mismatch(edge, difference) => {
            format!("{}, where {}", edge_name(edge), mismatch(machine, difference, "the frame declares"))
        }
        Failure::Unmergeable(edge, difference) => {
            format!("{}, where {}", edge_name(edge), mismatch(machine, difference, "another path brings"))
        }
        Failure::RecursiveCall(subroutine) => {
            format!("the subroutine at {subroutine} is called from within itself")
        }
        Failure::NotInSubroutine(subroutine) => {
            format!("it returns from the subroutine at {subroutine}, but can be reached from outside it")
        }
        Failure::SecondReturn(first) => format!("its subroutine has another ret, at {first}"),
    }
}

/// The instruction with its operand, such as `invokevirtual java.lang.String.charAt(int)`.
pub(super) fn instruction_text<P: Policy>(
    machine: &mut Machine<P>,
    pool: &ConstantPool<'_>,
    instruction: &Instruction<'_>,
) -> String {
    let opcode = instruction.opcode;
    let operand = match (&instruction.operands, instruction.constant()) {
        (Operands::Local { index, .. } | Operands::Increment { index, .. }, _) => Some(index.to_string()),
        (_, Some(_)) if matches!(opcode, Opcode::Ldc | Opcode::LdcW | Opcode::Ldc2W) => None,
        (_, Some(index)) => match machine.symbols.member(pool, index) {
            Ok(member) => Some(member_name(machine, pool, &member)),
            Err(_) => machine.symbols.class(pool, ClassIndex(index.0)).ok().map(|it| type_name(machine, it)),
        },
        _ => None,
    };
    operand.map_or_else(|| opcode.to_string(), |operand| format!("{opcode} {operand}"))
}

fn member_name<P: Policy>(machine: &Machine<P>, pool: &ConstantPool<'_>, member: &flow::Member) -> String {
    let mut text = Excerpt(pool.text(member.name_index).unwrap_or_default()).to_string();
    if member.class != flow::Type::TOP {
        text = format!("{}.{text}", type_name(machine, member.class));
    }
    if member.descriptor.is_method {
        // The descriptor tells `boolean` from `int`, as the types of a frame do not.
        let descriptor = pool.text(member.descriptor_index).unwrap_or_default().as_bytes();
        let mut rest = descriptor.get(1..).unwrap_or_default();
        let parameters = values(machine.symbols.parameters(member.descriptor)).map(|(_, ty)| {
            let base = rest.first().and_then(|&tag| crate::grammar::BaseType::from_descriptor(tag.into()));
            let name =
                ty.element().name().map_or(0, |name| machine.symbols.names.text(name).as_bytes().len() + 1);
            rest = rest.get(usize::from(ty.dimensions()) + 1 + name..).unwrap_or_default();
            base.map_or_else(|| type_name(machine, ty), |base| base.keyword().into())
        });
        let mut parameters: Vec<_> = parameters.take(MAX_PARAMETERS + 1).collect();
        parameters.iter_mut().skip(MAX_PARAMETERS).for_each(|last| *last = "...".into());
        text += &format!("({})", parameters.join(", "));
    }
    text
}

fn type_name<P: Policy>(machine: &Machine<P>, ty: flow::Type) -> String {
    match ty {
        flow::Type::HALF => "the second half of a long or double".into(),
        _ => match Type::new(ty, |name| machine.symbols.names.text(name)) {
            Type::Unknown { dimensions: 0 } => "an object".into(),
            Type::Unknown { .. } => "an array".into(),
            known => known.to_string(),
        },
    }
}

fn is<P: Policy>(machine: &Machine<P>, found: flow::Type) -> String {
    match found {
        flow::Type::TOP => "has no usable value".into(),
        _ => format!("is {}", type_name(machine, found)),
    }
}

fn wanted_name<P: Policy>(machine: &Machine<P>, wanted: Wanted) -> String {
    match wanted {
        Wanted::Type(ty) => return type_name(machine, ty),
        Wanted::Reference => "a reference",
        Wanted::Array => "an array",
        Wanted::ByteOrBooleanArray => "byte[] or boolean[]",
        Wanted::Uninitialized => "an uninitialized object",
        Wanted::ReturnAddress => "a return address",
    }
    .into()
}

fn role_name(role: Role) -> String {
    match role {
        Role::Argument(number) => return format!("argument {number}"),
        Role::Operand => "the operand",
        Role::Receiver => "the object",
        Role::Array => "the array",
        Role::Index => "the index",
        Role::Value => "the value",
        Role::Result => "the result",
    }
    .into()
}

fn edge_name(edge: Edge) -> String {
    match edge {
        Edge::Entry => "the method starts at 0".into(),
        Edge::Next(target) => format!("execution goes on to {target}"),
        Edge::Branch(target) => format!("it branches to {target}"),
        Edge::Handler(target) => format!("an exception leads to the handler at {target}"),
    }
}

/// `other` says who wants the type.
fn mismatch<P: Policy>(machine: &Machine<P>, difference: Difference, other: &str) -> String {
    let (place, found, wanted) = match difference {
        Difference::Depth { found, wanted } => {
            return format!("{other} a stack of depth {wanted}, but the depth is {found}");
        }
        Difference::ThisUninitialized => {
            return "the frame has no uninitialized this, but super() or this() may not have completed"
                .into();
        }
        Difference::Local { index, found, wanted } => (format!("local {index}"), found, wanted),
        Difference::Stack { slot, found, wanted } => (format!("stack slot {slot}"), found, wanted),
    };
    format!("{other} {} for {place}, but it {}", type_name(machine, wanted), is(machine, found))
}
