//! The largest value of each item encodes, and the next is an error.

use std::fmt::Debug;

use classnom::format::proposed::{Counted, Nested};
use classnom::format::*;
use classnom::{ClassFile, EncodeError};

use crate::empty_class;

/// `encode` takes `last`, and refuses the number one further from zero as out of range for `name`.
#[track_caller]
fn assert_limit<T: Debug>(name: &str, last: i32, encode: impl Fn(i32) -> Result<T, EncodeError>) {
    assert_eq!(encode(last).err(), None);
    let next = last + last.signum();
    let Err(EncodeError::OutOfRange { item, value, .. }) = encode(next) else {
        panic!("{name} takes {next}")
    };
    assert_eq!((item, value), (name, next.into()));
}

fn rows<'a, T: Clone>(row: T, count: i32) -> Table<'a, T> {
    vec![row; count as usize].into()
}

fn one(opcode: Opcode, operands: Operands) -> Result<Vec<u8>, EncodeError> {
    assemble([(opcode, operands)])
}

#[test]
fn a_full_pool_refuses_new_entries_and_stays_usable() {
    let mut pool = ConstantPool::new();
    for number in 1..=65_533 {
        assert_eq!(pool.add(Constant::Integer(number)), Ok(ConstantIndex(number as u16)));
    }
    assert_eq!(pool.add(Constant::Long(0)), Err(EncodeError::PoolFull));
    assert_eq!(pool.add(Constant::Integer(0)), Ok(ConstantIndex(65_534)));
    assert_eq!(pool.add_utf8(""), Err(EncodeError::PoolFull));
    assert_eq!(pool.add(Constant::Integer(7)), Ok(ConstantIndex(7)));

    let bytes = pool.to_bytes().unwrap();
    let parsed = parse_all(constant_pool, &bytes).unwrap();
    assert_eq!((parsed.count(), parsed.get(ConstantIndex(65_534))), (65_535, Ok(Constant::Integer(0))));
}

#[test]
fn text_is_measured_in_modified_utf8() {
    let text = |length| "\0".repeat(30_000) + &"a".repeat(length as usize - 60_000);
    assert_limit("length", 65_535, |length| ConstantPool::new().add_utf8(&text(length)));
    assert_limit("length", 65_535, |length| {
        ClassFile::new(Version::new(61, 0), ClassFlags::SUPER, &text(length), None)
    });
}

#[test]
fn tables_fit_their_counts() {
    assert_limit("count", 65_535, |n| {
        let mut class = empty_class();
        class.interfaces = rows(ClassIndex(2), n);
        class.to_bytes()
    });
    assert_limit("count", 65_535, |n| {
        ElementValue::Array(rows(ElementValue::Class(Utf8Index(1)), n)).to_bytes()
    });
    assert_limit("count", 65_535, |n| {
        AttributeInfo::new(&mut ConstantPool::new(), &Attribute::NestMembers(rows(ClassIndex(2), n)))
    });
    assert_limit("num_parameters", 255, |n| {
        ParameterAnnotations { parameters: rows(Table::new(), n) }.to_bytes()
    });
    let parameter = MethodParameter { name_index: None, access_flags: ParameterFlags::FINAL };
    assert_limit("parameters_count", 255, |n| MethodParameters { parameters: rows(parameter, n) }.to_bytes());
    assert_limit("path_length", 255, |n| TypePath { steps: rows(PathStep::ARRAY, n) }.to_bytes());
}

#[test]
fn operands_fit_their_items() {
    let increment =
        |index, value| Operands::Increment { index: index as u16, value: value as i16, wide: false };
    for last in [-128, 127] {
        assert_limit("byte", last, |n| one(Opcode::Bipush, Operands::Immediate(n as i16)));
        assert_limit("const", last, |n| one(Opcode::Iinc, increment(0, n)));
    }
    for last in [-32_768, 32_767] {
        assert_limit("branch", last, |n| one(Opcode::Goto, Operands::Branch(n)));
    }
    assert_limit("index", 255, |n| one(Opcode::Iinc, increment(n, 0)));
    assert_limit("index", 255, |n| one(Opcode::Aload, Operands::Local { index: n as u16, wide: false }));
    assert_limit("index", 255, |n| one(Opcode::Ldc, Operands::Constant(ConstantIndex(n as u16))));
    assert_limit("code_length", 65_535, |n| assemble(vec![(Opcode::Nop, Operands::None); n as usize]));
}

#[test]
fn a_tableswitch_has_a_case_and_its_last_key_is_an_int() {
    let encode = |cases| {
        let switch = TableSwitch { padding: [0; 3], default: 0, low: i32::MAX, jump_offsets: rows(0, cases) };
        one(Opcode::Tableswitch, Operands::TableSwitch(switch.into()))
    };
    assert_eq!(encode(0), Err(EncodeError::Inconsistent("tableswitch")));
    assert_eq!(encode(1).unwrap().len(), 20);
    assert!(matches!(encode(2), Err(EncodeError::OutOfRange { item: "high", value: 0x8000_0000, .. })));
}

#[test]
fn frames_fit_their_forms() {
    let frame = |delta, kind| StackMapFrame { offset_delta: delta as u16, kind }.to_bytes();
    assert_limit("offset_delta", 63, |n| frame(n, FrameKind::Same));
    assert_limit("offset_delta", 63, |n| frame(n, FrameKind::SameLocals1StackItem(VerificationType::Null)));
    assert_limit("chop_frame", 3, |n| frame(0, FrameKind::Chop(n as u8)));
    assert_limit("append_frame", 3, |n| frame(0, FrameKind::Append(rows(VerificationType::Top, n))));
    for kind in [FrameKind::Chop(0), FrameKind::Append(Table::new())] {
        assert!(matches!(frame(0, kind), Err(EncodeError::OutOfRange { value: 0, .. })));
    }
}

fn on_field(steps: Table<PathStep>) -> TypeAnnotation {
    TypeAnnotation {
        target: Target { target_type: TargetType::Field, target_info: TargetInfo::Empty },
        target_path: TypePath { steps },
        annotation: Annotation { type_index: Utf8Index(1), element_value_pairs: Table::new() },
    }
}

#[test]
fn paths_fit_the_proposed_layouts() {
    assert_limit("location_length", 255, |n| Counted(on_field(rows(PathStep::ARRAY, n))).to_bytes());
    assert_limit("path_length", 255, |n| Nested(on_field(rows(PathStep::ARRAY, n))).to_bytes());
    assert_limit("location", 255, |n| {
        Counted(on_field([PathStep::type_argument((n - 3) as u8)].into())).to_bytes()
    });
    for (type_path_kind, type_argument_index) in [(4, 0), (0, 1), (2, 1)] {
        let annotation = on_field([PathStep { type_path_kind, type_argument_index }].into());
        assert_eq!(Counted(annotation.clone()).to_bytes(), Err(EncodeError::Inconsistent("type_path")));
        assert_eq!(Nested(annotation).to_bytes(), Err(EncodeError::Inconsistent("type_path")));
    }
}

#[test]
fn parts_that_contradict_each_other_are_refused() {
    for (opcode, operands) in [
        (Opcode::Goto, Operands::None),
        (Opcode::Wide, Operands::None),
        (Opcode::Iload0, Operands::Local { index: 0, wide: false }),
        (Opcode::Iinc, Operands::Local { index: 0, wide: true }),
        (Opcode::Invokeinterface, Operands::Constant(ConstantIndex(1))),
    ] {
        assert_eq!(one(opcode, operands), Err(EncodeError::Inconsistent("instruction")));
    }
    let target = Target { target_type: TargetType::Throws, target_info: TargetInfo::Catch(0) };
    assert_eq!(target.to_bytes(), Err(EncodeError::Inconsistent("target_info")));
    let nameless = AttributeInfo::new(&mut ConstantPool::new(), &Attribute::Opaque(&[]));
    assert_eq!(nameless, Err(EncodeError::Inconsistent("attribute_info")));
}
