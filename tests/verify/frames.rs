//! The types before each instruction.

use classnom::ClassFile;
use classnom::grammar::BaseType;
use classnom::hierarchy::Hierarchy;
use classnom::validate::Rule;
use classnom::verify::{Frames, Type, Verifier};

use crate::assembler::assemble;
use crate::cases::library;

fn frames(text: &str, major: u16) -> Frames {
    let (bytes, hierarchy) = (assemble(text, major), Hierarchy::new(library()));
    let class = ClassFile::parse(&bytes).unwrap();
    Verifier::new(&class, &hierarchy).frames(&class.methods().next().unwrap())
}

fn lines(frames: &Frames) -> Vec<String> {
    frames.iter().map(|(offset, frame)| format!("{offset} {frame:#}")).collect()
}

#[test]
fn each_instruction_has_the_types_before_it() {
    let text = "method static m (J)V, new q/Root, dup, invokespecial q/Root <init> ()V, astore_1, return";
    let expected = [
        "0 locals: [0: long], stack: []",
        "3 locals: [0: long], stack: [uninitialized (new at 0)]",
        "4 locals: [0: long], stack: [uninitialized (new at 0), uninitialized (new at 0)]",
        "7 locals: [0: long], stack: [Root]",
        "8 locals: [1: Root], stack: []",
    ];
    for major in [49, 50, 52] {
        assert_eq!(lines(&frames(text, major)), expected);
    }
}

#[test]
fn inferred_frames_are_those_of_the_last_round_and_dead_code_has_none() {
    for (class, merged) in [("java/lang/Long", "Number"), ("Missing", "?")] {
        let text = format!(
            "method static m (Ljava/lang/Integer;)V, a: getstatic p/T f L{class};, astore_0, goto a, return"
        );
        for major in [49, 50] {
            let frames = frames(&text, major);
            assert_eq!(format!("{:#}", frames.before(0).unwrap().local(0)), merged);
            assert!(frames.before(1).is_none() && frames.before(7).is_none() && frames.failure().is_none());
        }
    }
}

#[test]
fn a_far_local_keeps_its_index() {
    let text = "method static m (I)V, locals 65535, dconst_0, dstore 60000, return";
    let double = Type::Primitive { base: BaseType::Double, dimensions: 0 };
    for major in [49, 52] {
        let frames = frames(text, major);
        let frame = frames.before(5).unwrap();
        assert_eq!(frame.locals().last(), Some((60000, double)));
        assert_eq!(
            [1, 59999, 60000, 60001].map(|index| frame.local(index)),
            [Type::Top, Type::Top, double, Type::Top]
        );
    }
}

#[test]
fn a_failure_leaves_the_frames_up_to_it() {
    let frames = frames("method static m ()V, fconst_0, ineg, return", 52);
    assert_eq!(lines(&frames), ["0 locals: [], stack: []", "1 locals: [], stack: [float]"]);
    assert_eq!(frames.failure().unwrap().rule, Rule::OperandType);
}

#[test]
fn a_method_without_code_has_none() {
    let frames = frames("method native m ()V", 52);
    assert!(frames.iter().next().is_none() && frames.failure().is_none());
}
