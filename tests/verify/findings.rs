//! What findings and assumptions say, and where they point.

use classnom::ClassFile;
use classnom::format::Version;
use classnom::hierarchy::Hierarchy;
use classnom::validate::{Rule, Severity};
use classnom::verify::{Verification, check, verify};

use crate::assembler::assemble;
use crate::cases::library;

fn checked(text: &str, major: u16) -> Verification {
    check(&ClassFile::parse(&assemble(text, major)).unwrap(), &Hierarchy::new(library()))
}

fn message(text: &str, major: u16) -> String {
    let mut findings = checked(text, major).findings;
    assert_eq!(findings.len(), 1, "{findings:?}");
    findings.remove(0).message
}

#[test]
fn a_message_has_the_instruction_its_line_both_types_and_the_frame() {
    let text = "method m (J[I)V, line 7, aload_0, iconst_1, line 8, aload_3, lload_1, \
        invokevirtual p/T n (ZLjava/lang/String;J)V, return";
    assert_eq!(
        message(text, 52),
        "invokevirtual p.T.n(boolean, java.lang.String, long) at 4 (line 8): argument 2 must be java.lang.String, \
         but is int[]; before it, locals: [0: p.T, 1: long, 3: int[]], stack: [p.T, int, int[], long]"
    );
}

#[test]
fn a_mismatch_names_the_branch_its_target_and_the_slot() {
    let text = "method static m (IF)V, iload_0, ifeq a, return, a: frame int int, return";
    assert_eq!(
        message(text, 52),
        "ifeq at 1: it branches to 5, where the frame declares int for local 1, but it is float; \
         before it, locals: [0: int, 1: float], stack: [int]"
    );
    let text = "method static m (I)V, fconst_0, iload_0, ifeq a, pop, iconst_0, a: return";
    let expected = "iconst_0 at 6: execution goes on to 7, where another path brings float for stack slot 0, but it is int";
    assert!(message(text, 49).starts_with(expected));
}

#[test]
fn an_operand_that_the_stack_lacks_is_named_with_its_type() {
    for (code, expected) in [
        ("lconst_0, invokestatic p/T n ([IJ)V", "argument 1 must be int[]"),
        ("iconst_0, invokevirtual p/T n (I)V", "the object must be p.T"),
        ("iconst_0, faload", "the array must be float[]"),
        ("invokespecial p/T <init> ()V", "the object must be an uninitialized object"),
    ] {
        let message = message(&format!("method static m ()V, {code}, return"), 52);
        assert!(message.contains(&format!(": {expected}, but the stack has too few values;")), "{message}");
    }
}

#[test]
fn a_protected_constructor_is_not_blamed_on_its_object() {
    let text =
        "class p/T extends q/Base, method static m ()V, new q/Base, invokespecial q/Base <init> ()V, return";
    assert!(message(text, 52).contains("so only super() may call it"));
}

#[test]
fn a_message_of_the_second_try_still_ends_with_the_frame() {
    assert_eq!(
        message("method static m ()V, fconst_0, ineg, return", 50),
        "ineg at 1: the operand must be int, but is float; inferred, since m()V fails type checking; \
         before it, locals: [], stack: [float]"
    );
}

#[test]
fn each_method_gets_its_first_failure_at_the_byte_of_its_instruction() {
    let text = "method static a ()V, nop, pop, pop, return, method static b ()V, return, \
        method static c ()V, fconst_0, ineg, iadd, return";
    for major in [49, 50, 52] {
        let (bytes, findings) = (assemble(text, major), checked(text, major).findings);
        let found = Vec::from_iter(
            findings.iter().map(|it| (it.member.as_deref().unwrap(), it.rule, bytes[it.offset])),
        );
        assert_eq!(found, [("a()V", Rule::OperandStack, 0x57), ("c()V", Rule::OperandType, 0x74)]);
    }
}

#[test]
fn offsets_in_an_edited_class_are_into_its_new_bytes() {
    let bytes = assemble("method static m ()V, pop, return", 52);
    let mut class = ClassFile::parse(&bytes).unwrap();
    class.constant_pool.add_utf8("this moves all that follows").unwrap();
    let offset = verify(&class, &Hierarchy::empty()).findings[0].offset;
    assert_eq!(class.to_bytes().unwrap()[offset..][..2], [0x57, 0xb1]);
}

#[test]
fn a_fault_of_the_format_shows_once_in_check_and_stops_verify() {
    for (code, rule) in [
        ("iload 9, return", Rule::LocalIndex),
        ("bytes ff", Rule::Instruction),
        ("bytes b2 00 01 b1", Rule::Operand),
    ] {
        for major in [49, 50, 52] {
            let bytes = assemble(&format!("method static m ()V, {code}"), major);
            for run in [check, verify] {
                let findings = run(&ClassFile::parse(&bytes).unwrap(), &Hierarchy::empty()).findings;
                assert_eq!(Vec::from_iter(findings.iter().map(|it| it.rule)), [rule]);
            }
        }
    }
    let findings = checked("method static m ()V, return, frames 00 01 80", 50).findings;
    assert_eq!(Vec::from_iter(findings.iter().map(|it| it.severity)), [Severity::Error]);
}

#[test]
fn an_assumption_names_the_missing_class_and_the_first_place_that_needs_it() {
    let text = "method static a ()V, return, method static b (Lq/Orphan;)Lq/Base;, nop, aload_0, areturn, \
        method static c (Lq/Orphan;)Lq/Base;, aload_0, areturn";
    let Verification { findings, assumptions, .. } = checked(text, 52);
    let ([], [assumption]) = (&findings[..], &assumptions[..]) else {
        panic!("{findings:?} {assumptions:?}")
    };
    assert_eq!(assumption.to_string(), "q.Orphan must be a subclass of q.Base");
    assert_eq!(assumption.missing_class(), "Missing");
    assert_eq!((assumption.member(), assumption.method_index()), ("b(Lq/Orphan;)Lq/Base;", 1));
    assert_eq!((assumption.code_offset(), assemble(text, 52)[assumption.offset()]), (2, 0xb0));
}

#[test]
fn the_class_answers_for_its_own_name() {
    let text = "class q/Sibling extends java/lang/Number, method m ()Ljava/lang/Number;, aload_0, areturn";
    assert_eq!(checked(text, 52), Verification::default());
}

#[test]
fn a_cycle_of_superclasses_is_no_answer() {
    let cycle = [("A", "class A extends B"), ("B", "class B extends A"), ("C", "class C")];
    let hierarchy =
        Hierarchy::new(std::collections::HashMap::from(cycle.map(|(name, text)| (name, assemble(text, 52)))));
    let bytes = assemble("class T extends A, method static m (LA;)LC;, aload_0, areturn", 52);
    let verification = verify(&ClassFile::parse(&bytes).unwrap(), &hierarchy);
    assert_eq!((verification.findings.len(), verification.assumptions.len()), (0, 1));
}

#[test]
fn only_a_preview_of_a_later_release_gets_warnings() {
    let bytes = assemble("method static m ()V, pop, return", 52);
    let mut class = ClassFile::parse(&bytes).unwrap();
    for (major, minor, severity) in
        [(69, 65535, Severity::Error), (72, 0, Severity::Error), (72, 65535, Severity::Warning)]
    {
        class.version = Version::new(major, minor);
        let findings = check(&class, &Hierarchy::empty()).findings;
        assert_eq!(findings.iter().find(|it| it.rule == Rule::OperandStack).unwrap().severity, severity);
    }
}

#[test]
fn an_early_larval_frame_counts_as_the_frame_within_it() {
    let text = "method <init> ()V, goto a, a: aload_0, invokespecial java/lang/Object <init> ()V, return, \
        frames 00 01 f6 00 00 03";
    let mut bytes = assemble(text, 72);
    bytes[4..6].fill(0xff);
    assert_eq!(verify(&ClassFile::parse(&bytes).unwrap(), &Hierarchy::empty()), Verification::default());
}
