//! What a thousand generated classes hold between them.

use std::collections::BTreeSet;

use classnom::ClassFile;
use classnom::format::{
    Attribute, AttributeInfo, AttributeKind, Constant, ConstantKind, Location, Opcode, Table, TargetType,
};

/// The first `frame_type` of each form of `stack_map_frame`.
const FRAME_FORMS: [u8; 7] = [0, 64, 247, 248, 251, 252, 255];

#[derive(Default)]
struct Reached {
    attributes: BTreeSet<(AttributeKind, Location)>,
    targets: BTreeSet<(TargetType, Location)>,
    path_kinds: BTreeSet<u8>,
    opcodes: BTreeSet<Opcode>,
}

impl Reached {
    fn add(&mut self, class: &ClassFile<'_>, location: Location, attributes: &Table<AttributeInfo>) {
        for info in attributes {
            let attribute = info.decode(class, location).unwrap();
            self.attributes.extend(attribute.kind().map(|kind| (kind, location)));
            match attribute {
                Attribute::Code(code) => {
                    self.opcodes.extend(code.instructions().map(|it| it.unwrap().opcode));
                    self.add(class, Location::Code, &code.attributes);
                }
                Attribute::Record(components) => {
                    components
                        .iter()
                        .for_each(|it| self.add(class, Location::RecordComponent, &it.attributes));
                }
                Attribute::RuntimeVisibleTypeAnnotations(annotations)
                | Attribute::RuntimeInvisibleTypeAnnotations(annotations) => {
                    for annotation in &annotations {
                        self.targets.insert((annotation.target.target_type, location));
                        self.path_kinds
                            .extend(annotation.target_path.steps.iter().map(|it| it.type_path_kind));
                    }
                }
                _ => {}
            }
        }
    }
}

fn missing<T: Ord>(all: impl IntoIterator<Item = T>, reached: &BTreeSet<T>) -> Vec<T> {
    all.into_iter().filter(|it| !reached.contains(it)).collect()
}

#[test]
fn every_attribute_and_target_type_is_reached_in_every_place() {
    let mut reached = Reached::default();
    for (_, class) in crate::classes().take(1000) {
        reached.add(&class, Location::Class, &class.attributes);
        class.fields.iter().for_each(|it| reached.add(&class, Location::Field, &it.attributes));
        class.methods.iter().for_each(|it| reached.add(&class, Location::Method, &it.attributes));
    }
    // The generator writes no preview.
    let kinds = AttributeKind::ALL.iter().filter(|&&it| it != AttributeKind::LoadableDescriptors);
    let attributes = kinds.flat_map(|&it| it.locations().iter().map(move |&at| (it, at)));
    assert_eq!(missing(attributes, &reached.attributes), []);
    let targets = TargetType::ALL.iter().flat_map(|&it| it.locations().iter().map(move |&at| (it, at)));
    assert_eq!(missing(targets, &reached.targets), []);
    assert_eq!(reached.path_kinds, (0..=3).collect());
    assert!(reached.opcodes.len() >= 180, "only {} opcodes", reached.opcodes.len());
}

#[test]
fn every_tag_is_reached() {
    let (mut constants, mut handles, mut frames) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    let (mut elements, mut verification_types) = (BTreeSet::new(), BTreeSet::new());
    for (_, class) in crate::classes().take(1000) {
        for (_, constant) in class.constant_pool.iter() {
            constants.insert(constant.kind());
            if let Constant::MethodHandle(handle) = constant {
                handles.insert(handle.reference_kind.0);
            }
        }
        let bytes = class.to_bytes().unwrap();
        for item in class.outline().unwrap() {
            let bytes = &bytes[item.offset..][..item.length];
            match item.name {
                "element_value" => elements.insert(bytes[0]),
                "verification_type_info" => verification_types.insert(bytes[0]),
                "stack_map_frame" => frames.insert(FRAME_FORMS.partition_point(|&first| first <= bytes[0])),
                _ => continue,
            };
        }
    }
    assert_eq!(missing((0..=u8::MAX).filter_map(ConstantKind::from_tag), &constants), []);
    assert_eq!(handles, (1..=9).collect());
    assert_eq!(missing(*b"BCDFIJSZsec@[", &elements), [0u8; 0]);
    assert_eq!(verification_types, (0..=8).collect());
    assert_eq!(frames.len(), FRAME_FORMS.len());
}
