//! What `show --code` says beyond the instructions, and the options that shape `show`.

use classnom::format::{Attribute, AttributeInfo, Code, Constant, FieldFlags, MethodFlags, MethodInfo};

use crate::run::{assert_has, assert_lacks, fine, piped};
use crate::support::shapes::Shape;

/// A class whose method loads one constant, which a field has too.
fn loading(constant: impl FnOnce(&mut Shape) -> Constant<'static>) -> Vec<u8> {
    let mut shape = Shape::new(61);
    let constant = constant(&mut shape);
    let index = shape.pool().add(constant).unwrap();
    if matches!(constant, Constant::String(_)) {
        shape.field(FieldFlags::STATIC, "f", "Ljava/lang/String;", vec![Attribute::ConstantValue(index)]);
    }
    let code = Code { code: vec![0x12, index.0 as u8, 0xB0].into(), max_stack: 1, ..Code::default() };
    shape.method(MethodFlags::STATIC, "m", "()Ljava/lang/Object;", vec![Attribute::Code(code)]);
    shape.bytes()
}

#[test]
fn a_header_agrees_with_its_code() {
    let out = fine("show --code sample/Outer$Inner.class").out;
    assert_has(&out, &["/* hidden */ sample.Outer this$0, ", "// (Lsample/Outer;Ljava/util/List;)V, stack "]);
    assert_lacks(&fine("show sample/Outer$Inner.class").out, &["sample.Outer this$0, "]);
}

#[test]
fn loads_and_stores_name_their_variables() {
    assert_has(
        &fine("show --code sample/Instructions.class").out,
        &[
            "dstore_2  // total\n",
            "wide istore 256  // last\n",
            "wide iinc 0, 1000  // value\n",
            "aload_0  // this\n",
        ],
    );
}

#[test]
fn without_a_table_only_an_unchanged_receiver_is_named() {
    let mut shape = Shape::new(61);
    for (name, code) in [("keeps", vec![0x2A, 0xB1]), ("reuses", vec![0x01, 0x4B, 0x2A, 0xB1])] {
        let code = Code { code: code.into(), max_stack: 1, max_locals: 1, ..Code::default() };
        shape.method(MethodFlags::PUBLIC, name, "()V", vec![Attribute::Code(code)]);
    }
    assert_has(&piped("show --code -", &shape.bytes()).out, &["0: aload_0  // this\n", "2: aload_0\n"]);
}

#[test]
fn a_switch_has_a_line_for_each_case() {
    let out = fine("show --code --member lookup sample/Instructions.class").out;
    let cases = out.lines().map(str::trim).skip_while(|line| *line != "1: lookupswitch {").skip(1);
    assert!(
        cases.take(5).eq(["case -1000: 36", "case 7: 38", "case 1000000: 40", "default: 42", "}"]),
        "{out}"
    );
}

#[test]
fn a_lambda_shows_its_target_and_a_concatenation_its_recipe() {
    assert_has(
        &fine("show --code sample/Lambdas.class").out,
        &["// lambda -> java/util/ArrayList.<init>:()V\n", "// {String} + \": \" + {long}\n"],
    );
}

#[test]
fn a_class_literal_looks_like_one_but_its_json_stays() {
    for (name, literal) in [("java/util/Map", "java.util.Map.class"), ("[[I", "int[][].class")] {
        let bytes = loading(|shape| Constant::Class(shape.pool().add_utf8(name).unwrap()));
        assert_has(&piped("show --code -", &bytes).out, &[&format!("0: ldc {literal}\n")]);
        assert_eq!(
            piped("dump --code -", &bytes).json()[0]["methods"][0]["code"]["instructions"][0]["operands"],
            name
        );
    }
}

#[test]
fn long_values_are_cut_with_their_length_unless_they_are_wanted_in_full() {
    let text = "é".repeat(5000);
    let bytes = loading(|shape| Constant::String(shape.pool().add_utf8(&text).unwrap()));
    for (form, uses) in [("--code", 2), ("--raw", 4)] {
        let cut = piped(&format!("show {form} -"), &bytes).out;
        assert_eq!(
            (cut.matches("é\"... /* 10000 bytes */").count(), cut.contains(&text[..1000])),
            (uses, false)
        );
        assert_eq!(piped(&format!("show {form} --full -"), &bytes).out.matches(&text).count(), uses);
    }
    assert_eq!(piped("dump --code -", &bytes).out.matches(&text).count(), 2);
}

#[test]
fn the_source_file_and_the_enclosing_method_are_named() {
    assert_has(
        &fine("show sample/Outer$1Local.class").out,
        &["compiled from Outer.java", "declared in sample.Outer.local("],
    );
}

#[test]
fn public_lists_only_the_api() {
    let out = fine("show --public sample/Pair.class sample/Outer$Secret.class sample/Outer$1.class").out;
    assert_has(&out, &["public int compareTo(sample.Pair<A, B> other);"]);
    assert_lacks(&out, &["private", "bridge", "Secret", "Outer$1"]);
}

#[test]
fn member_selects_members_and_the_classes_that_have_them() {
    let out = fine("show --code --member x --member table sample").out;
    assert_has(&out, &["private final int x;", "public int x() {", "int table(int key) {"]);
    assert_lacks(&out, &["y()", "lookup(", "sample.Lambdas"]);
}

#[test]
fn short_leaves_packages_out() {
    let out = fine("show --code --short --member handlers sample/Instructions.class").out;
    assert_has(
        &out,
        &[
            "handlers(List<String> names, Object lock)",
            "invokestatic Long.parseLong(String): long\n",
            "catch NumberFormatException at",
        ],
    );
}

#[test]
fn invisible_characters_show() {
    let mut shape = Shape::new(61);
    let name = "a\u{7f}\u{9b}\u{202e}\u{200b}\u{e0041}é";
    shape.field(FieldFlags::PUBLIC, name, "I", vec![]);
    for arguments in ["show -", "show --raw -", "dump -", "dump --code -"] {
        assert_has(&piped(arguments, &shape.bytes()).out, &[r"a\u007f\u009b\u202e\u200b\udb40\udc41é"]);
    }
    assert_eq!(piped("dump -", &shape.bytes()).json()[0]["fields"][0]["name"], name);
}

#[test]
fn a_member_that_is_not_there_is_status_1() {
    let run = piped("show --member x --member absent sample/Point.class", &[]);
    assert_eq!((run.status, &*run.err), (1, "error: no field or method is named absent\n"));
    assert_has(&run.out, &["public int x();"]);
}

#[test]
fn code_that_does_not_decode_says_so_in_its_place() {
    let mut shape = Shape::new(61);
    let code = Code { code: vec![0x00, 0xFE, 0xB1].into(), ..Code::default() };
    shape.method(MethodFlags::STATIC, "opcode", "()V", vec![Attribute::Code(code)]);
    let mut method = MethodInfo::new(shape.pool(), MethodFlags::STATIC, "cut", "()V").unwrap();
    method.attributes.push(AttributeInfo::custom(shape.pool(), "Code", &[0, 1, 0][..]).unwrap());
    shape.0.methods.push(method);
    assert_has(
        &piped("show --code -", &shape.bytes()).out,
        &[
            "0: nop\n        // the rest of the code is unread: unknown opcode 0xfe\n    }",
            "cut() {\n        // the code is unread: the data ends too early\n    }",
        ],
    );
}
