//! The `Code` attribute, its tables and its instructions (JVMS 4.7.3, 4.7.4, 4.7.12 to 4.7.14, 4.9.1).
//!
//! Code that branches is of version 49, which needs no stack map frames.

use super::*;

/// `bipush 0`, `pop`, `return`: instructions start at 0, 2 and 3, and the code ends at 4.
const SHORT: &str = "10 00 57 b1";

pub(super) fn add(suite: &mut Suite) {
    let sized = |length: usize| code(&("00".repeat(length - 1) + "b1"));
    suite
        .rule(Rule::CodeLength)
        .pass("one byte", sized(1))
        .error("no bytes", code(""))
        .error("65,536 bytes", sized(65_536));
    let locals = |flags| class().method(flags, "m", "(JI)V", &["Code{ 0000 0003 { b1 } 0000 0000 }"]);
    suite
        .rule(Rule::MaxLocals)
        .pass("three slots for a long and an int", locals(STATIC))
        .error("no slot for this", locals(0));
    let handler = |row: &str| code_with(SHORT, &[&format!("{row} 0000")], &[]).version(49);
    suite
        .rule(Rule::ExceptionHandler)
        .pass("all of the code", code_with("01 bf", &["0000 0002 0001 0000"], &[]).version(49))
        .error("an empty range", handler("0002 0002 0003"))
        .error("a range past the code", handler("0000 0005 0003"))
        .error("a handler past the code", handler("0000 0002 0004"))
        .error("a start within an instruction", handler("0001 0002 0003"))
        .error("an end within an instruction", handler("0000 0001 0003"))
        .error("a handler within an instruction", handler("0000 0002 0001"));
    let line = |pc: u16| code_with(SHORT, &[], &[&format!("LineNumberTable{{ 0001 {pc:04x} 0001 }}")]);
    suite.rule(Rule::LineNumber).pass("the last instruction", line(3)).error("the end of the code", line(4));
    variables(suite);
    frames(suite);
    instructions(suite);
    operands(suite);
}

fn variables(suite: &mut Suite) {
    let tables = |plain: &[&str], generic: &[&str]| {
        let plain = format!("LocalVariableTable{{ {} }}", counted(plain));
        let generic = format!("LocalVariableTypeTable{{ {} }}", counted(generic));
        code_with(SHORT, &[], &[&generic, &plain])
    };
    let plain =
        |rows: &[&str]| code_with(SHORT, &[], &[&format!("LocalVariableTable{{ {} }}", counted(rows))]);
    let (row, typed) = ("0000 0004 'a 'LA; 0001", "0000 0004 'a 'TX; 0001");
    suite
        .rule(Rule::LocalVariable)
        .pass("all of the code, and none of it", plain(&["0000 0004 'a 'J 0000", "0003 0000 'b 'I 0001"]))
        .warning("a start within an instruction in version 50", plain(&["0001 0001 'a 'I 0000"]).version(50))
        .warning("one row twice in version 48", plain(&[row; 2]).version(48))
        .error("one row twice", plain(&[row; 2]))
        .error("a start within an instruction", plain(&["0001 0001 'a 'I 0000"]))
        .error("an end within an instruction", plain(&["0000 0001 'a 'I 0000"]))
        .error("a start at the end of the code", plain(&["0004 0000 'a 'I 0000"]))
        .error("an end past the code", plain(&["0000 0005 'a 'I 0000"]))
        .error("a long in the last slot", plain(&["0000 0004 'a 'J 0001"]));
    suite
        .rule(Rule::LocalVariableType)
        .pass("a signature before its row", tables(&[row], &[typed]))
        .warning("a signature, and no rows at all", tables(&[], &[typed]))
        .error("a signature for another range", tables(&[row], &["0000 0003 'a 'TX; 0001"]))
        .error("two signatures", tables(&[row], &[typed; 2]));
}

fn frames(suite: &mut Suite) {
    // The frames describe dead code, from offset 1 on, so any types pass the type checker.
    let dead = |descriptor, frames: &[&str]| {
        let table = format!("StackMapTable{{ {} }}", counted(frames));
        let code = format!("Code{{ 0002 0002 {{ b1 bb class:T b1 }} 0000 0001 {table} }}");
        class().method(STATIC, "m", descriptor, &[&code])
    };
    let chopped = "Code{ 0000 0002 { b1 b1 b1 } 0000 0001 StackMapTable{ 0002 fa 0001 fd 0000 01 02 } }";
    let frames = |frames: &[&str]| dead("()V", frames);
    suite
        .rule(Rule::StackMapFrame)
        .pass("a class and an uninitialized object", frames(&["fc 0001 07 class:T", "42 08 0001"]))
        .pass("one chop drops both slots of a long", class().method(STATIC, "m", "(J)V", &[chopped]))
        .warning("a frame within an instruction in version 50", frames(&["02"]).version(50))
        .warning(
            "a chop of more locals than there are in version 50",
            code_with("00 b1", &[], &["StackMapTable{ 0001 fa 0001 }"]).version(50),
        )
        .error("a frame within an instruction", frames(&["01", "00"]))
        .error("a frame at the end of the code", frames(&["01", "03"]))
        .error("a chop of more locals than there are", dead("(J)V", &["f9 0001"]))
        .error("more locals than max_locals", dead("(I)V", &["fc 0001 04"]))
        .error("more items than max_stack", frames(&["ff 0001 0000 0002 01 03"]))
        .error("a class that is a Utf8", frames(&["41 07 'T"]))
        .error("an uninitialized object from a return", frames(&["41 08 0000"]));
}

fn instructions(suite: &mut Suite) {
    let old = |instructions| code(instructions).version(49);
    let subroutine = "a8 0004 b1 4b a9 00";
    suite
        .rule(Rule::Instruction)
        .pass("wide", code("03 c4 36 0001 c4 84 0001 0100 b1"))
        .pass("a subroutine in version 50", code(subroutine).version(50))
        .error("a subroutine in version 51", code(subroutine).version(51))
        .error("breakpoint", code("ca b1"))
        .error("an unassigned opcode in dead code of version 49", old("b1 f0"))
        .error("wide nop", code("c4 00 0000 b1"))
        .error("the code ends within an instruction", old("b1 11 00"))
        .error("a tableswitch with low above high", old("03 aa 0000 0000000f 00000001 00000000 b1"));
    let table =
        |padding: &str, case: u32| format!("03 aa {padding} 00000013 00000000 00000000 {case:08x} b1");
    let lookup = |keys: [u32; 2], default: u32| {
        code(&format!(
            "03 ab 0000 {default:08x} 00000002 {:08x} 0000001b {:08x} 0000001b b1",
            keys[0], keys[1]
        ))
        .version(49)
    };
    suite
        .rule(Rule::BranchTarget)
        .pass("forwards and backwards", old("c8 00000006 b1 a7 ffff"))
        .error("before the code", old("a7 ffff"))
        .error("to the end of the code", old("a7 0003"))
        .error("to the opcode after wide", old("a7 0004 c4 84 0000 0000 b1"))
        .error("a case within the switch", code(&table("0000", 18)).version(49))
        .error("a default past the code", lookup([1, 2], 28));
    suite
        .rule(Rule::Switch)
        .pass("a negative key before a positive one", lookup([u32::MAX, 1], 27))
        .pass(
            "padding in version 51",
            code_with(&table("0101", 19), &[], &["StackMapTable{ 0001 14 }"]).version(51),
        )
        .error("padding in version 50", code(&table("0001", 19)).version(50))
        .error("keys that descend", lookup([2, 1], 27))
        .error("one key twice", lookup([1, 1], 27));
    suite
        .rule(Rule::LocalIndex)
        .pass("an int in the last slot, and a long in both", code("03 3c 09 3f b1"))
        .error("istore_2 with two slots", code("03 3d b1"))
        .error("dstore_1 with two slots", code("0e 48 b1"))
        .error("lstore 1 with two slots", code("09 37 01 b1"))
        .error("iinc in dead code of version 49", old("b1 84 02 01 b1"));
}

fn operands(suite: &mut Suite) {
    let run = |instructions: &str| code(&format!("{instructions} b1"));
    let dynamic = |instructions| run(instructions).attribute(BOOTSTRAP);
    let arrays = |dimensions| run(&format!("03 bd class:{}I", "[".repeat(dimensions)));
    suite
        .rule(Rule::Operand)
        .pass("ldc_w and ldc2_w", run("13 string:s 13 class:T 14 long:1"))
        .pass("dynamic constants", dynamic("13 #{ 11 0000 nat:c,I } 14 #{ 11 0000 nat:c,D }"))
        .pass("invokeinterface with a long", run("01 09 b9 imethod:java/lang/Runnable,m,(J)V 03 00"))
        .pass("invokestatic on an interface in version 52", run("b8 imethod:I,m,()V").version(52))
        .pass("invokedynamic", dynamic("ba #{ 12 0000 nat:s,()V } 0000"))
        .pass("each way to make an array", run("03 bc 04 03 bc 0b 03 03 c5 class:[[I 02"))
        .pass("anewarray of 254 dimensions", arrays(254))
        .error("anewarray of 255 dimensions", arrays(255))
        .error("ldc_w of a Long", run("13 long:1"))
        .error("ldc2_w of an Integer", run("14 int:1"))
        .error("ldc of a Utf8", run("12 01"))
        .error("ldc_w of a Class in version 48", run("13 class:T").version(48))
        .error("ldc_w of a dynamic long", dynamic("13 #{ 11 0000 nat:c,J }"))
        .error("ldc2_w of a dynamic int", dynamic("14 #{ 11 0000 nat:c,I }"))
        .error("getstatic of a method", run("b2 method:T,m,()V"))
        .error("invokevirtual on an interface", run("01 b6 imethod:I,m,()V"))
        .error("invokestatic on an interface in version 51", run("b8 imethod:I,m,()V").version(51))
        .error("invokestatic of <init>", run("b8 method:T,<init>,()V"))
        .error("invokestatic of <clinit>", run("b8 imethod:I,<clinit>,()V"))
        .error("invokeinterface with a wrong count", run("01 09 b9 imethod:java/lang/Runnable,m,(J)V 02 00"))
        .error("invokeinterface with a last byte", run("01 b9 imethod:java/lang/Runnable,m,()V 01 01"))
        .error("invokedynamic with a last byte", dynamic("ba #{ 12 0000 nat:s,()V } 0001"))
        .error("invokedynamic of a Methodref", run("ba method:T,m,()V 0000"))
        .error("new of an array", run("bb class:[I"))
        .error("checkcast of a String", run("01 c0 string:s"))
        .error("newarray of type 3", run("03 bc 03"))
        .error("newarray of type 12", run("03 bc 0c"))
        .error("multianewarray of no dimensions", run("c5 class:[[I 00"))
        .error("multianewarray of too many dimensions", run("03 03 c5 class:[I 02"));
}
