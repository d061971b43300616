//! Modified UTF-8 (JVMS 4.4.7).

use std::borrow::Cow;

use classnom::{ClassFile, Mutf8, Mutf8Error};

use crate::support::fixtures;
use crate::support::hex::hex;

const TEXTS: [(&str, &str); 11] = [
    ("", ""),
    ("\u{1}\u{7f}", "01 7f"),
    ("\0", "c080"),
    ("\u{80}", "c280"),
    ("\u{7ff}", "dfbf"),
    ("\u{800}", "e0a080"),
    ("\u{d7ff}\u{e000}", "ed9fbf ee8080"),
    ("\u{ffff}", "efbfbf"),
    ("\u{10000}", "eda080 edb080"),
    ("\u{10ffff}", "edafbf edbfbf"),
    ("a\0é😀", "61 c080 c3a9 eda0bd edb880"),
];

#[test]
fn the_ends_of_each_range_encode_and_decode() {
    for (text, bytes) in TEXTS {
        let bytes = hex(bytes);
        let encoded = Mutf8::new(&bytes);
        assert_eq!(Mutf8::encode(text), bytes);
        assert_eq!(encoded.check(), Ok(()));
        assert_eq!(encoded.to_str().unwrap(), text);
        assert_eq!(encoded.to_str_lossy(), text);
        assert_eq!(encoded.to_utf16().unwrap(), Vec::from_iter(text.encode_utf16()));
        assert_eq!(format!("{encoded} {encoded:?}"), format!("{text} {text:?}"));
        for (other, _) in TEXTS {
            assert_eq!(encoded == other, text == other, "{text:?} and {other:?}");
        }
    }
}

#[test]
fn every_code_unit_survives() {
    let bytes = Mutf8::encode_utf16(0..=u16::MAX);
    assert_eq!(bytes.len(), 0x7f + 2 * (1 + 0x780) + 3 * 0xf800);
    assert_eq!(Mutf8::new(&bytes).check(), Ok(()));
    assert!(Mutf8::new(&bytes).to_utf16().unwrap().into_iter().eq(0..=u16::MAX));
}

#[test]
fn text_that_both_encodings_share_is_not_copied() {
    for text in ["java/lang/Object", "é€"] {
        assert!(matches!(Mutf8::encode(text), Cow::Borrowed(_)));
        assert!(matches!(Mutf8::new(text.as_bytes()).to_str(), Ok(Cow::Borrowed(_))));
        assert!(matches!(Mutf8::new(text.as_bytes()).to_str_lossy(), Cow::Borrowed(_)));
    }
}

#[test]
fn an_unpaired_surrogate_is_valid_but_no_str() {
    for (bytes, position, units, lossy) in [
        ("61 eda080", 1, &[0x61, 0xd800][..], "a\u{fffd}"),
        ("edb080 eda080", 0, &[0xdc00, 0xd800], "\u{fffd}\u{fffd}"),
        ("eda080 eda080 edb080", 0, &[0xd800, 0xd800, 0xdc00], "\u{fffd}\u{10000}"),
        ("eda080 edb080 c080 edbfbf", 8, &[0xd800, 0xdc00, 0, 0xdfff], "\u{10000}\0\u{fffd}"),
    ] {
        let bytes = hex(bytes);
        let text = Mutf8::new(&bytes);
        assert_eq!(text.check(), Ok(()));
        assert_eq!(text.to_utf16().unwrap(), units);
        assert_eq!(text.to_str(), Err(Mutf8Error::UnpairedSurrogate(position)));
        assert_eq!(text.to_str_lossy(), lossy);
    }
}

#[test]
fn malformed_bytes_give_their_position() {
    for (bytes, position, lossy) in [
        ("61 80 62", 1, "a\u{fffd}b"),
        ("c3", 0, "\u{fffd}"),
        ("c3 41", 0, "\u{fffd}A"),
        ("c3a9 e282", 2, "é\u{fffd}\u{fffd}"),
        ("ff", 0, "\u{fffd}"),
        // Standard UTF-8, which the lossy form takes as that.
        ("61 00", 1, "a\0"),
        ("61 f09f9880", 1, "a😀"),
    ] {
        let bytes = hex(bytes);
        let (text, error) = (Mutf8::new(&bytes), Some(Mutf8Error::Malformed(position)));
        assert_eq!([text.check().err(), text.to_utf16().err(), text.to_str().err()], [error; 3]);
        assert_eq!(text.to_str_lossy(), lossy);
    }
    assert_eq!(format!("{:?}", Mutf8::new(b"a\xff")), r#"b"a\xff""#);
}

#[test]
fn an_overlong_form_decodes_and_fails_only_the_check() {
    for (bytes, text) in [("61 c181", "aA"), ("61 e08080", "a\0"), ("61 e09fbf", "a\u{7ff}")] {
        assert_eq!(Mutf8::new(&hex(bytes)).to_str().unwrap(), text);
        assert_eq!(Mutf8::new(&hex(bytes)).check(), Err(Mutf8Error::Overlong(1)));
    }
    assert_eq!(Mutf8::new(&hex("c181 ff")).check(), Err(Mutf8Error::Malformed(2)));
}

#[test]
fn the_strings_that_javac_wrote_are_those_of_the_source() {
    let bytes = fixtures::load("sample/Constants");
    let class = ClassFile::parse(&bytes).unwrap();
    let texts = Vec::from_iter(class.constant_pool.texts().map(|text| text.to_utf16().unwrap()));
    for units in [&[0x61, 0, 0x62][..], &[0xe9, 0x20ac], &[0xd83d, 0xde00], &[0x78, 0xd800, 0x79], &[0xdc00]]
    {
        assert!(texts.iter().any(|text| text == units), "{units:x?}");
    }
}
