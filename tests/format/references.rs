//! `ClassFile::references`.

use classnom::resolve::{Reference, Referent};
use classnom::{ClassFile, ErrorKind};

use crate::builder::{Class, class};

fn line(reference: classnom::Result<Reference<'_>>) -> String {
    let Reference { target, usage, member, code_offset, .. } = match reference {
        Ok(reference) => reference,
        Err(error) => return format!("error: {}", error.kind()),
    };
    let target = match target {
        Referent::Class(name) => name.into_owned(),
        Referent::Member(member) => format!("{}.{}", member.class_name, member.name),
        _ => unreachable!(),
    };
    let member = member.map_or(String::new(), |(name, _)| format!(" in {name}"));
    format!(
        "{usage}: {target}{member}{}",
        code_offset.map_or(String::new(), |offset| format!(" at {offset}"))
    )
}

fn lines(class: Class) -> Vec<String> {
    ClassFile::parse(&Vec::from(class.extends("0000"))).unwrap().references().map(line).collect()
}

#[test]
fn declarations_refer_through_every_attribute() {
    let values = "0003 'e 65 'LE; 'ONE 'v 63 'V 'a 5b 0001 40 'LN; 0001 'c 63 '[LK;";
    let class = class()
        .implements("class:I")
        .field(
            0,
            "f",
            "[LF;",
            &["Signature{ '[LF<LG;>.H; }", "RuntimeInvisibleTypeAnnotations{ 0001 13 00 'LY; 0000 }"],
        )
        .method(
            0,
            "m",
            "(LP;I)LR;",
            &["Exceptions{ 0001 class:X }", "RuntimeVisibleParameterAnnotations{ 01 0001 'LQ; 0000 }"],
        )
        .attribute(&format!("RuntimeVisibleAnnotations{{ 0001 'LA; {values} }}"))
        .attribute("Record{ 0001 'c 'LC; 0000 }")
        .attribute("EnclosingMethod{ class:O nat:o,(LW;)V }")
        .attribute("PermittedSubclasses{ 0001 class:S }")
        .constant("class:Inlined field:U,u,LV;");
    let expected = "interface: I, descriptor: F in f, signature: F$H in f, signature: G in f, annotation: Y in f, \
        descriptor: P in m, descriptor: R in m, throws: X in m, annotation: Q in m, \
        annotation: A, annotation: E.ONE, annotation: E, annotation: N, annotation: K, descriptor: C in c, \
        nesting: O, nesting: W, permits: S, pool: U.u, pool: U, pool: V, pool: Inlined";
    assert_eq!(lines(class).join(", "), expected);
}

#[test]
fn code_refers_through_operands_bootstrap_methods_and_tables() {
    let instructions =
        "c0 class:[[LC; b6 method:M,m,(LP;)V ba #{ 12 0000 nat:run,()LR; } 0000 bd class:[I b1";
    let tables = "StackMapTable{ 0001 4e 07 class:F } LocalVariableTable{ 0001 0003 0001 'v 'LV; 0000 }";
    let code = format!("Code{{ 0001 0001 {{ {instructions} }} 0001 0000 0003 000e class:X 0002 {tables} }}");
    let bootstrap =
        "BootstrapMethods{ 0001 #{ 0f 06 method:B,b,()V } 0002 type:(LY;)V #{ 11 0000 nat:loop,LD; } }";
    let expected = "instruction: C in c at 0, instruction: M.m in c at 3, instruction: M in c at 3, \
        instruction: P in c at 3, instruction: R in c at 6, instruction: B.b in c at 6, instruction: B in c at 6, \
        instruction: Y in c at 6, instruction: D in c at 6, catch: X in c at 14, frame: F in c, local variable: V in c at 3";
    assert_eq!(lines(class().method(8, "c", "()V", &[&code]).attribute(bootstrap)).join(", "), expected);
}

#[test]
fn a_broken_part_costs_only_itself() {
    let class = class().implements("00ff").field(0, "f", "LF", &["Signature{ }"]).field(0, "g", "LG;", &[]);
    let expected = [
        "error: there is no constant #255",
        "error: expected ';' at position 2",
        "error: the data ends too early",
        "descriptor: G in g",
    ];
    assert_eq!(lines(class), expected);
}

#[test]
fn one_descriptor_shared_by_all_methods_ends_at_the_budget() {
    let descriptor = format!("({})V", "LA;".repeat(20_000));
    let bytes =
        Vec::from((0..40).fold(class(), |class, n| class.method(0, &format!("m{n}"), &descriptor, &[])));
    let class = ClassFile::parse(&bytes).unwrap();
    let references = Vec::from_iter(class.references());
    assert!(size_of_val(&*references) <= classnom::limits::max_resolved_size(bytes.len()));
    assert_eq!(references.last().unwrap().as_ref().unwrap_err().kind(), ErrorKind::TooLarge);
}
