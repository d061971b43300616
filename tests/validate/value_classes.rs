//! Value classes. No JDK that runs them is at hand, so the shapes follow JEP 401 and 539.

use classnom::ClassFile;
use classnom::format::{
    Attribute, Encode, Encoder, FrameKind, StackMapFrame, outline, parse_all, stack_map_frame,
};
use classnom::validate::{Rule, Severity};
use classnom::{EncodeError, ErrorKind};

use crate::builder::{Class, class};
use crate::findings;

const LARVAL: &str = "f6 0001 nat:x,I 04";

/// `value class T { int x; }`, whose constructor branches before it sets the field.
fn value_class(frame: &str) -> Class {
    let code = "1b 99 0003 2a 1b b5 field:T,x,I 2a b7 method:java/lang/Object,<init>,()V b1";
    let code = format!("Code{{ 0002 0002 {{ {code} }} 0000 0001 StackMapTable{{ 0001 {frame} }} }}");
    let class = class().version(72).minor(65535).flags(0x0011);
    class.field(0x0812, "x", "I", &[]).method(0, "<init>", "(I)V", &[&code])
}

/// The rules that it breaks, apart from being new. All are warnings, as in any later preview.
fn broken_rules(class: Class) -> Vec<Rule> {
    let findings = findings(class);
    assert!(findings.iter().all(|finding| finding.severity == Severity::Warning), "{findings:?}");
    findings.iter().map(|finding| finding.rule).filter(|&rule| rule != Rule::NewerVersion).collect()
}

#[test]
fn a_value_class_is_read_and_written() {
    let built = value_class(LARVAL).attribute("LoadableDescriptors{ 0001 'Ljava/lang/Integer; }");
    assert_eq!(broken_rules(built.clone()), []);
    let bytes = Vec::from(built);
    let class = ClassFile::parse(&bytes).unwrap();
    assert!(class.is_value_class());
    assert_eq!(class.loadable_descriptors().unwrap(), ["Ljava/lang/Integer;"]);
    let flags = class.fields().next().unwrap().access_flags();
    assert_eq!(flags.display_in(class.version).to_string(), "PRIVATE | FINAL | STRICT_INIT");

    let Ok(Attribute::StackMapTable(frames)) = class.all_attributes().last().unwrap().decode() else {
        panic!()
    };
    let Some(StackMapFrame { offset_delta: 4, kind: FrameKind::EarlyLarval { unset_fields, base } }) =
        frames.get(0)
    else {
        panic!("{frames:?}")
    };
    assert_eq!(*base, FrameKind::Same);
    assert_eq!(class.constant_pool.name_and_type(unset_fields.get(0).unwrap()).unwrap().0, "x");

    let mut encoder = Encoder::from_values(&class.constant_pool);
    class.encode(&mut encoder).unwrap();
    assert_eq!(encoder.into_bytes(), bytes);
    assert_eq!(outline(&bytes).items, class.outline().unwrap());
}

#[test]
fn identity_classes_and_interfaces_are_no_value_classes() {
    let preview = || class().version(72).minor(65535);
    for built in
        [preview(), preview().flags(0x0601), class().flags(0x0011), class().version(72).flags(0x0011)]
    {
        assert!(!ClassFile::parse(&Vec::from(built.clone())).unwrap().is_value_class());
        assert_eq!(broken_rules(built), []);
    }
}

#[test]
fn each_new_part_is_checked() {
    let value = || value_class(LARVAL);
    for (class, rule) in [
        (value().flags(0x0001), Rule::ClassFlags),
        (value().attribute("InnerClasses{ 0001 class:T$U class:T 'U 0008 }"), Rule::InnerClassFlags),
        (value().field(0x0010, "y", "I", &[]), Rule::FieldFlags),
        (value().field(0x0800, "y", "I", &[]), Rule::FieldFlags),
        (value().method(0x0120, "m", "()V", &[]), Rule::MethodFlags),
        (value().attribute("LoadableDescriptors{ 0001 'T }"), Rule::FieldDescriptor),
        (value().attribute("LoadableDescriptors{ 0001 class:T }"), Rule::ConstantIndex),
        (class().attribute("LoadableDescriptors{ 0000 }"), Rule::AttributeVersion),
        (value_class("f6 0001 'x 04"), Rule::StackMapFrame),
        (value_class("f6 0001 nat:x,()I 04"), Rule::StackMapFrame),
        (value_class("f6 0000 02"), Rule::StackMapFrame),
        (value_class("f6 0000 fc 0004 01"), Rule::StackMapFrame),
        (value_class("f6 0000 f6 0000 04"), Rule::AttributeBody),
    ] {
        assert_eq!(broken_rules(class.clone()), [rule], "{class:?}");
    }
}

#[test]
fn an_early_larval_frame_is_an_error_in_any_other_class() {
    let built = value_class(LARVAL).version(69);
    let finding = &findings(built.clone())[0];
    assert_eq!((finding.severity, finding.rule), (Severity::Error, Rule::AttributeBody));
    let bytes = Vec::from(built);
    let class = ClassFile::parse(&bytes).unwrap();
    let error = class.all_attributes().last().unwrap().decode().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownFrameType(246));
    assert_eq!(outline(&bytes).errors, [error]);
}

#[test]
fn the_writer_does_not_nest_early_larval_frames() {
    let StackMapFrame { offset_delta, kind } = parse_all(stack_map_frame, &[246, 0, 0, 4]).unwrap();
    let kind = FrameKind::EarlyLarval { unset_fields: [].into(), base: kind.into() };
    assert_eq!(
        StackMapFrame { offset_delta, kind }.to_bytes(),
        Err(EncodeError::Inconsistent("early_larval_frame"))
    );
}
