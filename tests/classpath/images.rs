//! Runtime images, in either byte order and with each of jlink's compressions.

use classnom::classpath::ErrorKind;

use crate::build::{Image, class, utf8};
use crate::{entries, failed, found, in_memory, list, only_error};

const START: &[u8] = b"\xCA\xFE\xBA\xBE\0\0\0\x34\0\x07";
const LONG: &[u8] = b"\x05\0\0\0\0\0\0\0\x17";

/// A class, and the same with its strings moved to the image. The numbers take all four lengths.
fn with_shared_strings(image: &mut Image) -> (Vec<u8>, Vec<u8>) {
    let [name, outline, package, simple] =
        ["name", "(L;I)L;", "java/util", "List"].map(|it| image.string(it) as u8);
    let whole = [23, 0, 0, 0, name];
    let descriptor = [25, 0xC0, outline, 0xA8, 0xE0, 0, package, 0xC0, simple, 0xA0, 0xC0, name];
    let plain = [utf8("name"), LONG.into(), utf8("(Ljava/util/List;I)Lname;"), utf8("kept")].concat();
    let packed = [&whole[..], LONG, &descriptor, &utf8("kept")].concat();
    let class_with = |pool: &[u8]| [START, pool, b"\x11\0\0\0\0", b"the rest"].concat();
    (class_with(&plain), class_with(&packed))
}

/// An image with a class in each form, and what they expand to.
pub fn sample(big_endian: bool) -> (Vec<u8>, Vec<u8>) {
    let mut image = Image::new(big_endian);
    let (plain, packed) = with_shared_strings(&mut image);
    let zipped = image.zipped(&plain);
    let shared = image.layer("compact-cp", &packed, plain.len());
    let both = image.zipped(&shared);
    image.add(["m", "", "module-info", "class"], &plain, None);
    image.add(["m", "a", "logo", "png"], b"png", None);
    image.add(["packages", "", "odd", "class"], b"a package named odd.class", None);
    for (base, data) in [("Zipped", zipped), ("Shared", shared), ("Both", both)] {
        image.add(["m", "a/b", base, "class"], &data, Some(plain.len()));
    }
    (image.finish(), plain)
}

#[test]
fn classes_are_named_and_expanded() {
    for big_endian in [false, true] {
        let (image, class) = sample(big_endian);
        let entries = entries(&in_memory(image));
        let actual: Vec<_> = entries.iter().map(|entry| (entry.name(), entry.bytes())).collect();
        let names = ["m/module-info.class", "m/a/b/Zipped.class", "m/a/b/Shared.class", "m/a/b/Both.class"];
        assert_eq!(actual, names.map(|name| (name, &class[..])));
    }
}

#[test]
fn a_bad_resource_does_not_stop_the_rest() {
    let mut image = Image::new(false);
    let class = class("f");
    let cases = [
        (image.layer("zstd", &class, class.len()), ErrorKind::Unsupported),
        (image.layer("zip", &class, class.len()), ErrorKind::Damaged),
        (image.layer("zip", &class, usize::MAX), ErrorKind::Damaged),
        (image.layer("compact-cp", &[START, b"\x17\x7F\0\0\0"].concat(), class.len()), ErrorKind::Damaged),
        (image.zipped(&class[1..]), ErrorKind::Damaged),
    ];
    let mut expected = Vec::new();
    for (data, kind) in cases {
        image.add(["m", "", "Bad", "class"], &data, Some(class.len()));
        expected.push(failed("x!/m/Bad.class", kind));
    }
    image.add(["m", "", "Good", "class"], &class, None);
    expected.push(found("x!/m/Good.class"));
    assert_eq!(list(&in_memory(image.finish())), expected);
}

#[test]
fn a_cut_image_is_truncated() {
    let (image, _) = sample(false);
    for length in 4..image.len() {
        assert_eq!(
            list(&in_memory(&image[..length])).last().unwrap().1,
            Some(ErrorKind::Truncated),
            "{length}"
        );
    }
}

#[test]
fn a_later_format_is_unsupported() {
    let (mut image, _) = sample(true);
    image[5] = 2;
    assert_eq!(only_error(&in_memory(image)).kind(), ErrorKind::Unsupported);
}
