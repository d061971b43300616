//! Single structures, without a class around them.

use classnom::format::proposed::{Counted, Nested, type_location};
use classnom::format::{
    Attribute, AttributeKind, ConstantPool, ElementValue, Encode, PathStep, RecordComponentInfo, Structure,
    Target, TargetInfo, TargetType, TypeAnnotation, TypeLocation, TypePath, attribute_body, parse_all,
};
use classnom::limits::MAX_NESTING;

use super::common::{Value, assert_encodes, assert_same, assert_within, round_trip, rows};

/// A `record_component_info`.
pub fn record_component_info(data: &[u8]) {
    if let Some(component) = round_trip::<RecordComponentInfo>(data) {
        let bodies: usize = rows(&component.attributes).iter().map(|it| 6 + it.info.len()).sum();
        assert_eq!(component.to_bytes().unwrap().len(), 6 + bodies);
    }
}

/// An `element_value`.
pub fn element_value(data: &[u8]) {
    if let Some(value) = round_trip::<ElementValue>(data) {
        assert_eq!(value.tag(), data[0]);
        assert!(nesting(&value) <= MAX_NESTING);
    }
}

fn nesting(value: &ElementValue<'_>) -> usize {
    let deepest = match value {
        ElementValue::Array(values) => values.iter().map(|it| nesting(&it)).max(),
        ElementValue::Annotation(it) => it.element_value_pairs.iter().map(|it| nesting(&it.value)).max(),
        _ => return 0,
    };
    1 + deepest.unwrap_or(0)
}

/// A `type_path`, and the `TypeLocation` that it makes.
pub fn type_path(data: &[u8]) {
    if let Some(path) = round_trip::<TypePath>(data) {
        let steps = data[1..].chunks(2).take(data[0].into());
        let steps = steps.map(|it| PathStep { type_path_kind: it[0], type_argument_index: it[1] });
        assert_eq!(rows(&path.steps), Vec::from_iter(steps));
        check_location(Target { target_type: TargetType::Field, target_info: TargetInfo::Empty }, path);
    }
}

/// A `type_annotation`, in the final layout and then in the two proposed ones.
pub fn type_annotation(data: &[u8]) {
    if let Some(annotation) = round_trip::<TypeAnnotation>(data) {
        assert_eq!(annotation.target.target_type as u8, data[0]);
        check_layouts(annotation);
    }
}

/// A type annotation in either proposed layout, and then in the others.
pub fn proposed(data: &[u8]) {
    let counted = round_trip::<Counted>(data).map(|it| it.0);
    let nested = round_trip::<Nested>(data).map(|it| it.0);
    counted.into_iter().chain(nested).for_each(check_layouts);
}

/// Each layout holds exactly the paths that its documentation says, and gives them back.
pub(super) fn check_layouts(annotation: TypeAnnotation<'_>) {
    let steps = Vec::from_iter(&annotation.target_path.steps);
    let fits_counted = steps.iter().map(pair).all(|step| matches!(step, (0..=2, 0) | (3, ..=252)));

    let bytes = annotation.to_bytes().unwrap();
    assert_same(&parse_all(TypeAnnotation::read, &bytes).unwrap(), &annotation);
    let counted = Counted(annotation.clone()).to_bytes().ok();
    assert_eq!(read::<Counted>(&counted).map(|it| it.0), fits_counted.then(|| annotation.clone()));
    let nested = Nested(annotation.clone()).to_bytes().ok();
    assert_eq!(read::<Nested>(&nested).map(|it| it.0), annotation.location().map(|_| annotation.clone()));

    assert_eq!(annotation.target.target_info.to_static(), annotation.target.target_info);
    check_location(annotation.target, annotation.target_path);
}

fn read<'a, T: Structure<'a> + Value>(bytes: &'a Option<Vec<u8>>) -> Option<T> {
    bytes.as_ref().map(|bytes| parse_all(T::read, bytes).unwrap())
}

fn pair(step: &PathStep) -> (u8, u8) {
    (step.type_path_kind, step.type_argument_index)
}

fn check_location(target: Target<'_>, path: TypePath<'_>) {
    let has_meaning = path.steps.iter().all(|step| matches!(pair(&step), (0 | 2, 0) | (1 | 3, _)));
    let location = TypeLocation::new(target.clone(), &path);
    assert_eq!(location.is_some(), has_meaning);
    if let Some(location) = location {
        assert_eq!(parse_all(type_location, &location.to_bytes().unwrap()).unwrap(), location);
        assert_eq!(location.to_target_and_path(), (target, path));
    }
}

/// The body of an attribute. The first byte selects which.
pub fn attribute(data: &[u8]) {
    let Some((&selector, body)) = data.split_first() else { return };
    let kind = AttributeKind::ALL[usize::from(selector) % AttributeKind::ALL.len()];
    match attribute_body(kind)(body) {
        Ok((rest, attribute)) => {
            assert_eq!(attribute.kind(), Some(kind));
            assert_encodes(&attribute, &ConstantPool::new(), &body[..body.len() - rest.len()]);
            assert!(format!("{attribute:?}").starts_with(kind.name()));
            assert!(kind.section().starts_with("4.7."));
            if let Attribute::StackMapTable(frames) = attribute {
                rows(&frames)
                    .iter()
                    .for_each(|it| assert_eq!(it.frame_type(), Ok(it.to_bytes().unwrap()[0])));
            }
        }
        Err(_) => assert_within(&parse_all(attribute_body(kind), body).unwrap_err(), body),
    }
}
