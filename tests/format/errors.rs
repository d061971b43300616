//! What broken bytes give: the kind, the offset and the structure, and how far the damage reaches.

use classnom::format::*;
use classnom::{ClassFile, ErrorKind};

use crate::support::fixtures;
use crate::support::hex::hex;
use crate::{empty_class, failure};

/// The offset of each line stands before it.
const CLASS: [(usize, &str); 10] = [
    (0, "cafebabe 0000 003d 0005"),
    (10, "01 0001 41   07 0001   01 0004 436f6465"),
    (24, "01 0011 416e6e6f746174696f6e44656661756c74"), // AnnotationDefault
    (44, "0020 0002 0000   0001 0002"),
    (54, "0001   0000 0001 0001 0000"),
    (64, "0001   0000 0001 0001 0002"),
    (74, "0004 00000006   5b 0001 73 0001"),
    (86, "0003 0000000d   0000 0000 00000001 b1 0000 0000"),
    (105, "0000"),
    (107, ""),
];

fn class_with(changes: &[(usize, u8)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (offset, line) in CLASS {
        assert_eq!(bytes.len(), offset);
        bytes.extend(hex(line));
    }
    changes.iter().for_each(|&(offset, byte)| bytes[offset] = byte);
    bytes
}

#[test]
fn a_file_that_cannot_be_framed_names_the_place() {
    let parse = |changes| failure(ClassFile::parse(&class_with(changes)));
    assert_eq!(parse(&[(3, 0xbf)]), (ErrorKind::BadMagic, 0, "ClassFile"));
    assert_eq!(parse(&[(14, 2)]), (ErrorKind::UnknownConstantTag(2), 14, "cp_info"));
    assert_eq!(parse(&[(11, 0xff)]), (ErrorKind::Truncated, 13, "cp_info"));
    assert_eq!(parse(&[(50, 0xff)]), (ErrorKind::Truncated, 52, "ClassFile"));
    assert_eq!(parse(&[(76, 0xff)]), (ErrorKind::Truncated, 80, "method_info"));
}

#[test]
fn a_cut_is_reported_at_the_item_that_it_goes_through() {
    let bytes = class_with(&[]);
    for (length, offset, structure) in [
        (0, 0, "ClassFile"),
        (7, 6, "ClassFile"),
        (9, 8, "constant_pool"),
        (16, 15, "cp_info"),
        (22, 20, "cp_info"),
        (49, 48, "ClassFile"),
        (59, 58, "field_info"),
        (71, 70, "method_info"),
        (106, 105, "ClassFile"),
    ] {
        assert_eq!(failure(ClassFile::parse(&bytes[..length])), (ErrorKind::Truncated, offset, structure));
    }
}

#[test]
fn a_class_cut_at_any_byte_is_truncated() {
    for (name, bytes) in fixtures::all() {
        let mut previous = 0;
        for length in 0..bytes.len() {
            let (kind, offset, _) = failure(ClassFile::parse(&bytes[..length]));
            assert!(
                kind == ErrorKind::Truncated && (previous..=length).contains(&offset),
                "{name} at {length}"
            );
            previous = offset;
        }
    }
}

#[test]
fn an_attribute_cut_at_any_byte_is_truncated() {
    let mut cuts = 0;
    for (name, bytes) in fixtures::all() {
        let class = ClassFile::parse(&bytes).unwrap();
        let members =
            class.fields.iter().map(|it| it.attributes).chain(class.methods.iter().map(|it| it.attributes));
        for info in members.chain([class.attributes.clone()]).flat_map(|table| Vec::from_iter(&table)) {
            let kind = info.kind(&class.constant_pool).unwrap();
            for length in 0..info.info.len() {
                let (error, offset, _) = failure(parse_all(attribute_body(kind), &info.info[..length]));
                assert!(error == ErrorKind::Truncated && offset <= length, "{kind} of {name} at {length}");
                cuts += 1;
            }
        }
    }
    assert!(cuts > 5000, "only {cuts} cuts");
}

#[test]
fn a_broken_attribute_costs_only_itself() {
    for (changes, expected) in [
        (&[(83, b'?')][..], (ErrorKind::UnknownElementTag(b'?'), 83, "element_value")),
        // The next attribute's bytes follow, but a body ends at its declared length.
        (&[(82, 2)], (ErrorKind::Truncated, 86, "element_value")),
        (&[(82, 0)], (ErrorKind::TrailingBytes, 83, "attribute_info")),
        (&[(75, 9)], (ErrorKind::InvalidIndex(9), 74, "attribute_info")),
        (
            &[(75, 2)],
            (ErrorKind::WrongConstant { index: 2, found: ConstantKind::Class }, 74, "attribute_info"),
        ),
    ] {
        let bytes = class_with(changes);
        let class = ClassFile::parse(&bytes).unwrap();
        let attributes = Vec::from_iter(&class.methods.get(0).unwrap().attributes);
        assert_eq!(failure(attributes[0].decode(&class, Location::Method)), expected);
        let code = Code { code: vec![0xb1].into(), ..Code::default() };
        assert_eq!(attributes[1].decode(&class, Location::Method), Ok(Attribute::Code(code)));
        assert_eq!(class.to_bytes().unwrap(), bytes);
    }
}

#[test]
fn the_message_has_the_cause_the_offset_and_the_attribute() {
    let bytes = class_with(&[(83, b'?')]);
    let class = ClassFile::parse(&bytes).unwrap();
    let info = class.methods.get(0).unwrap().attributes.get(0).unwrap();
    let message = info.decode(&class, Location::Method).unwrap_err().to_string();
    for part in ["0x3f", "byte 83", "element_value", "AnnotationDefault"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn a_broken_attribute_is_opaque_where_it_is_not_defined() {
    // AnnotationDefault belongs to methods, from version 49 on.
    for (major, location, is_defined) in
        [(49, Location::Method, true), (48, Location::Method, false), (61, Location::Field, false)]
    {
        let bytes = class_with(&[(7, major), (83, b'?')]);
        let class = ClassFile::parse(&bytes).unwrap();
        let info = class.methods.get(0).unwrap().attributes.get(0).unwrap();
        assert_eq!(
            info.decode(&class, location).ok(),
            (!is_defined).then_some(Attribute::Opaque(&bytes[80..86]))
        );
    }
}

#[test]
fn a_broken_instruction_costs_only_the_rest_of_its_code() {
    let bytes = class_with(&[(100, 0xff)]);
    let class = ClassFile::parse(&bytes).unwrap();
    let info = class.methods.get(0).unwrap().attributes.get(1).unwrap();
    let Ok(Attribute::Code(code)) = info.decode(&class, Location::Method) else { panic!() };
    assert_eq!(
        failure(code.instructions().next().unwrap()),
        (ErrorKind::UnknownOpcode(0xff), 0, "instruction")
    );
    assert_eq!(class.offset_of(&code.code), Some(100));
}

#[test]
fn an_error_in_an_added_attribute_counts_from_its_body() {
    let mut class = empty_class();
    let info = AttributeInfo::custom(&mut class.constant_pool, "NestHost", hex("0002 00")).unwrap();
    assert_eq!(
        failure(info.decode(&class, Location::Class)),
        (ErrorKind::TrailingBytes, 2, "attribute_info")
    );
}

#[test]
fn what_is_unknown_is_kept() {
    let mut bytes = class_with(&[(4, 0xff), (5, 0xff), (7, 200), (45, 0x2e), (75, 1)]);
    bytes.extend(b"more");
    let class = ClassFile::parse(&bytes).unwrap();
    assert_eq!((class.version, class.access_flags.0), (Version::new(200, 65535), 0x2e));
    let info = class.methods.get(0).unwrap().attributes.get(0).unwrap();
    assert_eq!(info.decode(&class, Location::Method), Ok(Attribute::Opaque(&bytes[80..86])));
    assert_eq!(class.trailing_bytes, b"more");
    assert_eq!(class_file(&bytes).unwrap().0, b"more");
    assert_eq!(class.to_bytes().unwrap(), bytes);
}

#[test]
fn a_damaged_class_that_frames_encodes_back_from_its_values() {
    let (mut rng, mut framed) = (fastrand::Rng::with_seed(2), 0);
    for (name, original) in fixtures::all() {
        for _ in 0..60 {
            let (mut bytes, at) = (original.clone(), rng.usize(..original.len()));
            bytes[at] ^= 1 << rng.u8(..8);
            let Ok(class) = ClassFile::parse(&bytes) else { continue };
            let mut encoder = Encoder::from_values(&class.constant_pool);
            class.encode(&mut encoder).unwrap();
            assert!(encoder.into_bytes() == bytes, "{name} at {at}");
            framed += 1;
        }
    }
    assert!(framed > 1000, "only {framed} framed");
}
