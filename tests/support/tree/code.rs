//! The trees of code, instructions and stack map frames.

use classnom::format::*;

use super::attribute::Attributes;
use super::{records, trees};

struct Listing<'a>(Instructions<'a>);

records! {
    ExceptionHandler { start_pc, end_pc, handler_pc, catch_type }
    MatchOffset { key, offset }
}

trees! {
    Code<'_>: |it, out| {
        let attributes = Attributes(&it.attributes, Location::Code);
        out.print((it.max_stack, it.max_locals, Listing(it.instructions()), &it.exception_table, attributes))
    };
    Listing<'_>: |it, out| {
        out.word('[');
        for instruction in it.0.clone() {
            match instruction {
                Ok(instruction) => out.print(instruction),
                Err(error) => out.error(error),
            }
        }
        out.text.push(']')
    };
    Instruction<'_>: |it, out| {
        out.word('(');
        out.print(it.offset);
        if let Operands::Local { wide: true, .. } | Operands::Increment { wide: true, .. } = it.operands {
            out.word("wide");
        }
        out.word(it.opcode);
        it.local().inspect(|local| out.print(local));
        it.constant().inspect(|constant| out.print(constant));
        match &it.operands {
            Operands::Immediate(value) | Operands::Increment { value, .. } => out.print(value),
            Operands::Branch(distance) => out.print(distance),
            Operands::TableSwitch(switch) => {
                // The JDK leaves out the cases that go where the default goes.
                let cases = Vec::from_iter(switch.cases().filter(|case| case.offset != switch.default));
                out.print((switch.default, switch.low, switch.cases().last().map(|case| case.key), cases))
            }
            Operands::LookupSwitch(switch) => out.print((switch.default, &switch.pairs)),
            Operands::InvokeInterface { count, .. } => out.print(count),
            Operands::NewArray(atype) => out.print(atype),
            Operands::MultiANewArray { dimensions, .. } => out.print(dimensions),
            _ => {}
        }
        out.text.push(')')
    };
    StackMapFrame<'_>: |it, out| {
        let (locals, stack) = match it.kind.clone() {
            FrameKind::SameLocals1StackItem(item) | FrameKind::SameLocals1StackItemExtended(item) => {
                (Table::new(), Table::from([item]))
            }
            FrameKind::Append(locals) => (locals, Table::new()),
            FrameKind::Full { locals, stack } => (locals, stack),
            _ => Default::default(),
        };
        out.print((it.frame_type().unwrap(), it.offset_delta, locals, stack))
    };
    VerificationType: |it, out| match it {
        VerificationType::Top => out.word("top"),
        VerificationType::Integer => out.word("integer"),
        VerificationType::Float => out.word("float"),
        VerificationType::Double => out.word("double"),
        VerificationType::Long => out.word("long"),
        VerificationType::Null => out.word("null"),
        VerificationType::UninitializedThis => out.word("uninitialized_this"),
        VerificationType::Object(class) => out.print(("object", class)),
        VerificationType::Uninitialized(offset) => out.print(("uninitialized", offset)),
        _ => panic!("no tree for {it:?}"),
    };
}
