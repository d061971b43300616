//! `TypeLocation`, and the two layouts that were proposed for type annotations.

use classnom::ErrorKind;
use classnom::format::proposed::*;
use classnom::format::*;

use crate::failure;
use crate::support::hex::hex;

/// One target and path in the released layout, the counted one and the nested one.
const LAYOUTS: [[&str; 3]; 7] = [
    // A field `@A String`.
    ["13 00", "13 00", "13"],
    // A field `@A String[][]`.
    ["13 02 0000 0000", "13 02 00 00", "80 80 13"],
    // A result `Outer.@A Inner`.
    ["14 01 0100", "14 01 01", "81 00 14"],
    // The third parameter, `Map<K, ? extends @A String[]>`.
    ["16 02 03 0301 0200 0000", "16 03 04 02 00 02", "80 82 83 01 16 02"],
    // `extends Outer<T>.Inner<@A String>`.
    ["10 ffff 02 0100 0300", "10 02 01 03 ffff", "83 00 81 00 10 ffff"],
    // A local variable whose last possible type argument is annotated.
    ["40 0001 0002 0003 0004 01 03fc", "40 01 ff 0001 0002 0003 0004", "83 fc 40 0001 0002 0003 0004"],
    // A cast to `List<@A ?>`.
    ["47 0102 00 01 0300", "47 01 03 0102 00", "83 00 47 0102 00"],
];

#[test]
fn the_three_layouts_hold_the_same_annotation() {
    for layouts in LAYOUTS {
        let [released, counted, nested] =
            layouts.map(|bytes| hex(&format!("{bytes} 0007 0001 0008 73 0009")));
        let annotation = parse_all(type_annotation, &released).unwrap();
        assert_eq!(parse_all(counted_type_annotation, &counted).unwrap().0, annotation);
        assert_eq!(parse_all(nested_type_annotation, &nested).unwrap().0, annotation);
        assert_eq!(Counted(annotation.clone()).to_bytes().unwrap(), counted);
        assert_eq!(Nested(annotation).to_bytes().unwrap(), nested);
        for length in 0..counted.len() {
            assert_eq!(
                failure(parse_all(counted_type_annotation, &counted[..length])).0,
                ErrorKind::Truncated
            );
        }
        for length in 0..nested.len() {
            assert_eq!(failure(parse_all(nested_type_annotation, &nested[..length])).0, ErrorKind::Truncated);
        }
    }
}

fn field() -> Target<'static> {
    Target { target_type: TargetType::Field, target_info: TargetInfo::Empty }
}

#[test]
fn the_last_step_of_a_path_is_the_outermost_location() {
    let path = TypePath::from_iter([
        PathStep::NESTED,
        PathStep::type_argument(1),
        PathStep::WILDCARD_BOUND,
        PathStep::ARRAY,
    ]);
    let inner = TypeLocation::NestedType { qualifier_index: 0, outer: TypeLocation::Target(field()).into() };
    let argument = TypeLocation::TypeArgument { index: 1, outer: inner.into() };
    let location = TypeLocation::ArrayComponent(TypeLocation::WildcardBound(argument.into()).into());

    assert_eq!(TypeLocation::new(field(), &path).as_ref(), Some(&location));
    assert_eq!(location.to_target_and_path(), (field(), path));
    let bytes = hex("80 82 83 01 81 00 13");
    assert_eq!(location.to_bytes().unwrap(), bytes);
    assert_eq!(parse_all(type_location, &bytes), Ok(location));
}

#[test]
fn a_step_that_would_be_lost_has_no_location() {
    for (type_path_kind, type_argument_index, has_location) in
        [(0, 1, false), (1, 1, true), (2, 1, false), (4, 0, false)]
    {
        let path = TypePath::from_iter([PathStep { type_path_kind, type_argument_index }]);
        let location = TypeLocation::new(field(), &path);
        assert_eq!(location.map(|it| it.to_target_and_path().1), has_location.then_some(path));
    }
}

#[test]
fn a_location_has_at_most_255_steps() {
    let bytes = |steps| [vec![0x80; steps], vec![0x13]].concat();
    let location = |steps| TypeLocation::new(field(), &TypePath::from_iter(vec![PathStep::ARRAY; steps]));
    assert_eq!(parse_all(type_location, &bytes(255)).unwrap(), location(255).unwrap());
    for steps in [256, 200_000] {
        assert_eq!(location(steps), None);
        assert_eq!(
            failure(parse_all(type_location, &bytes(steps))),
            (ErrorKind::TooDeep, 255, "type_location")
        );
    }
}

#[test]
fn an_unknown_tag_in_a_location_is_an_error() {
    assert_eq!(
        failure(parse_all(type_location, &hex("80 84 13"))),
        (ErrorKind::UnknownTargetType(0x84), 1, "target_type")
    );
}
