//! The cases and tables of JVMS 4.7, 4.7.16.1 and 4.7.20.

use std::collections::BTreeSet;

use classnom::Mutf8;
use classnom::format::{AttributeKind, Location, TargetType, Version};

use crate::cases::{is_error, rows, subjects};
use crate::host::{LATEST, host, outcome};
use crate::support::hex::hex;
use crate::tree::jdk::{Question, ask};

const ATTRIBUTE_TABLES: &str = "4.7-attribute-tables.txt";
const ATTRIBUTES: &str = "4.7-attributes.txt";
const ELEMENT_VALUES: &str = "4.7.16.1-element-values.txt";
const TARGET_TABLES: &str = "4.7.20-target-tables.txt";
const TYPE_ANNOTATIONS: &str = "4.7.20-type-annotations.txt";

const LOCATIONS: [(&str, Location); 5] = [
    ("ClassFile", Location::Class),
    ("field_info", Location::Field),
    ("method_info", Location::Method),
    ("Code", Location::Code),
    ("record_component_info", Location::RecordComponent),
];

fn locations(names: &str) -> Vec<Location> {
    names.split(' ').map(|name| LOCATIONS.iter().find(|it| it.0 == name).unwrap().1).collect()
}

/// The locations in the row of `subject`, which are a table's last column.
fn locations_of<const N: usize>(table: &[[String; N]], subject: &str) -> Vec<Location> {
    table.iter().find(|row| row[0] == subject).map_or(vec![Location::Class], |row| locations(&row[N - 1]))
}

/// A case in its host class.
struct Hosted {
    label: String,
    bytes: Vec<u8>,
    location: Location,
    /// The bytes of the attribute's body that stand before those of the case.
    skip: usize,
    expected: String,
}

/// Each case in each location that it is defined for.
fn hosted_cases() -> Vec<Hosted> {
    let mut all = Vec::new();
    let mut add = |name: &str, locations: &[Location], prefix: &[u8], bytes: &str, expected: &str| {
        all.extend(locations.iter().map(|&location| Hosted {
            label: format!("{name} in {location:?}: {bytes}"),
            bytes: host(LATEST, location, name, &[prefix, &hex(bytes)].concat()).unwrap(),
            location,
            skip: prefix.len(),
            expected: expected.into(),
        }));
    };
    let table = rows::<5>(ATTRIBUTE_TABLES);
    for [name, bytes, expected] in rows(ATTRIBUTES) {
        add(&name, &locations_of(&table, &name), &[], &bytes, &expected);
    }
    for [_, bytes, expected] in rows(ELEMENT_VALUES) {
        add("AnnotationDefault", &[Location::Method], &[], &bytes, &expected);
    }
    let table = rows::<3>(TARGET_TABLES);
    for [target, bytes, expected] in rows(TYPE_ANNOTATIONS) {
        let expected = if is_error(&expected) { expected } else { format!("[{expected}]") };
        add("RuntimeVisibleTypeAnnotations", &locations_of(&table, &target), &[0, 1], &bytes, &expected);
    }
    all
}

#[test]
fn each_case_gives_its_tree_or_its_error() {
    for case in hosted_cases() {
        assert_eq!(outcome(&case.bytes, case.location, case.skip), case.expected, "{}", case.label);
    }
}

#[test]
#[ignore = "needs JDK 25"]
fn the_jdk_reads_each_accepted_case_as_its_tree() {
    let mut cases = hosted_cases();
    cases.retain(|case| !is_error(&case.expected));
    let questions = cases.iter().map(|case| (case, Question { goal: None, bytes: case.bytes.clone() }));
    ask(questions, |case, _, class| {
        let name = case.label.split(' ').next().unwrap();
        let body = class.split_once(&format!("({name} #")).and_then(|(_, rest)| rest.split_once(' '));
        let is_expected = body.is_some_and(|(_, rest)| rest.starts_with(&format!("{})", case.expected)));
        assert!(is_expected, "{}\n{class}", case.label);
    });
}

#[test]
fn each_attribute_has_its_section_version_and_locations() {
    let table = rows(ATTRIBUTE_TABLES);
    assert_eq!((table.len(), &AttributeKind::ALL[30..]), (30, &[AttributeKind::LoadableDescriptors][..]));
    for ([name, section, since, _, places], &kind) in table.iter().zip(AttributeKind::ALL) {
        assert_eq!(AttributeKind::from_name(Mutf8::new(name.as_bytes())), Some(kind));
        assert_eq!([kind.name(), kind.section(), &kind.since().to_string()], [name, section, since]);
        assert_eq!(kind.locations(), locations(places), "{name}");
    }
}

#[test]
fn a_rejected_body_is_an_error_where_it_is_defined_and_opaque_elsewhere() {
    let cases = rows::<3>(ATTRIBUTES);
    let versions = (45..=70).flat_map(|major| [0, 3, 65535].map(|minor| Version::new(major, minor)));
    for [name, _, since, previews, places] in rows(ATTRIBUTE_TABLES) {
        let first_major: u16 = since.split('.').next().unwrap().parse().unwrap();
        let first = |rejected| cases.iter().find(|case| case[0] == name && is_error(&case[2]) == rejected);
        for (version, (_, location)) in versions.clone().flat_map(|version| LOCATIONS.map(|it| (version, it)))
        {
            let is_in_version = version.major >= first_major || previews.contains(&version.to_string());
            let is_defined = is_in_version && locations(&places).contains(&location);
            for [_, bytes, expected] in first(false).into_iter().chain(first(true)) {
                let expected = if is_error(expected) && !is_defined { "opaque" } else { expected };
                let class = host(version, location, &name, &hex(bytes)).unwrap();
                assert_eq!(outcome(&class, location, 0), expected, "{name} in {location:?} of {version}");
            }
        }
    }
}

#[test]
fn each_target_type_has_its_form_and_locations() {
    let (table, cases) = (rows(TARGET_TABLES), rows::<3>(TYPE_ANNOTATIONS));
    let known = Vec::from_iter((0..=255).filter_map(TargetType::from_byte));
    assert_eq!((table.len(), &*known), (22, TargetType::ALL));
    for ([value, form, places], &target) in table.iter().zip(TargetType::ALL) {
        assert_eq!(format!("{:#04x}", target as u8), *value);
        assert_eq!(target.locations(), locations(places), "{value}");
        for [.., tree] in cases.iter().filter(|case| case[0] == *value && !is_error(&case[2])) {
            assert_eq!(tree.split(['(', ')', ' ']).nth(3), Some(&**form), "{tree}");
        }
    }
}

#[test]
fn each_attribute_is_accepted_and_rejected() {
    let all = BTreeSet::from_iter(
        AttributeKind::ALL.iter().filter(|it| !it.since().is_preview()).map(|it| it.name()),
    );
    let can_fail = &all - &BTreeSet::from(["SourceDebugExtension"]);
    assert_eq!(subjects(&rows::<3>(ATTRIBUTES)), [all, can_fail]);
}

#[test]
fn each_element_tag_is_accepted_and_rejected() {
    let (cases, tags) = (rows(ELEMENT_VALUES), BTreeSet::from_iter("B C D F I J S Z s e c @ [".split(' ')));
    assert_eq!(subjects(&cases), [tags.clone(), tags]);
    for [tag, bytes, _] in cases.iter().filter(|case| case[0] != "other") {
        assert_eq!(tag.as_bytes(), &hex(bytes)[..1]);
    }
}

#[test]
fn each_target_type_is_accepted_and_rejected() {
    let (cases, table) = (rows(TYPE_ANNOTATIONS), rows::<3>(TARGET_TABLES));
    let targets = BTreeSet::from_iter(table.iter().map(|row| &*row[0]));
    assert_eq!(subjects(&cases), [targets.clone(), targets]);
    for [target, bytes, _] in cases.iter().filter(|case| case[0] != "other") {
        assert_eq!(target[2..], bytes[..2]);
    }
}
