//! Wrong input names its cause, and costs only itself.

use std::io;

use classnom::classpath::{ClassPath, ErrorKind, Lookalike, lookalike};

use crate::build::{Item, class, deflated, jar, stored, zip};
use crate::{entries, failed, found, in_memory, list, only_error};

fn with_crlf(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|&byte| if byte == b'\n' { b"\r\n".to_vec() } else { vec![byte] }).collect()
}

fn lookalikes() -> Vec<(Vec<u8>, Lookalike, &'static str)> {
    // This name's length is the byte LF.
    let class = class("ten_letter");
    let latin1: String = class.iter().copied().map(char::from).collect();
    vec![
        (vec![], Lookalike::Empty, "empty"),
        (b"/* Licence */\npackage a;\n".into(), Lookalike::JavaSource, "Java source"),
        (b"\xEF\xBB\xBFpublic final class T\n{}".into(), Lookalike::JavaSource, "Java source"),
        (b"dex\n039\0".into(), Lookalike::Dex, "dex"),
        (b"\xCA\xFE\xBA\xBE\0\0\0\x02\x01\0\0\x07\0\0\0\x03".into(), Lookalike::MachO, "Mach-O"),
        (b"\xCF\xFA\xED\xFE\x0C\0\0\x01".into(), Lookalike::MachO, "Mach-O"),
        (b"version https://git-lfs.github.com/spec/v1\nsize 9\n".into(), Lookalike::LfsPointer, "Git LFS"),
        (b"\n<!DOCTYPE HTML>\n<title>404</title>".into(), Lookalike::Html, "HTML"),
        (with_crlf(&class), Lookalike::TextModeDamage, "text-mode"),
        (String::from_utf8_lossy(&class).as_bytes().into(), Lookalike::TextModeDamage, "text-mode"),
        (latin1.into(), Lookalike::TextModeDamage, "text-mode"),
        (class.iter().map(|byte| byte & 0x7F).collect(), Lookalike::TextModeDamage, "text-mode"),
        (b"\x1F\x8B\x08\0".into(), Lookalike::Gzip, "gzip"),
        (b"\0\x05\x16\x07\0\x02\0\0".into(), Lookalike::AppleDouble, "macOS"),
        (b"class dismissed\n".into(), Lookalike::Text, "text"),
        (vec![0; 40], Lookalike::Unknown, "no known format"),
    ]
}

#[test]
fn lookalikes_are_named_alone_and_in_archives() {
    for (bytes, expected, words) in lookalikes() {
        assert_eq!(lookalike(&bytes), Some(expected), "{}", bytes.escape_ascii());
        let error = only_error(&in_memory(bytes.clone()));
        assert_eq!(error.kind(), ErrorKind::WrongContent(expected));
        assert!(error.message().contains(words), "{error}");
        let jar = zip([deflated("A.class", bytes), deflated("B.class", class("f"))]);
        assert_eq!(list(&in_memory(jar)), [failed("x!/A.class", error.kind()), found("x!/B.class")]);
    }
}

#[test]
fn a_cut_or_corrupt_class_is_left_to_the_parser() {
    let whole = class("a\r\nb");
    let mut corrupt = whole.clone();
    corrupt[10] = 99;
    let mut too_old = whole.clone();
    too_old[7] = 2;
    for bytes in (1..=whole.len()).map(|length| &whole[..length]).chain([&corrupt[..], &too_old]) {
        assert_eq!(entries(&in_memory(bytes))[0].bytes(), bytes);
        assert_eq!(entries(&in_memory(zip([deflated("T.class", bytes)])))[0].bytes(), bytes);
    }
}

#[test]
fn a_missing_path_does_not_stop_the_rest() {
    let class_path = ClassPath::new().path("no such.jar").bytes("x", class("f"));
    assert_eq!(
        list(&class_path),
        [failed("no such.jar", ErrorKind::Io(io::ErrorKind::NotFound)), found("x")]
    );
    assert_eq!(
        class_path.entries().next().unwrap().unwrap_err().to_string(),
        "no such.jar: no such file or folder"
    );
}

#[test]
fn a_jar_cut_anywhere_is_truncated() {
    let jar = jar("f");
    for length in 4..jar.len() {
        assert_eq!(only_error(&in_memory(&jar[..length])).kind(), ErrorKind::Truncated, "{length}");
    }
}

#[test]
fn a_bad_entry_does_not_stop_the_rest() {
    let good = || deflated("T.class", class("f"));
    let cases = [
        (Item { flags: 1, ..good() }, ErrorKind::Encrypted, "password"),
        (Item { method: 93, ..good() }, ErrorKind::Unsupported, "method 93"),
        (Item { data: vec![0xFF; 80], ..good() }, ErrorKind::Damaged, "compressed data is invalid"),
        (Item { size: 60 << 20, ..good() }, ErrorKind::Damaged, "ends before"),
        (Item { alias_of: Some(1), ..good() }, ErrorKind::Damaged, "local header"),
        (Item { alias_of: Some(1 << 30), ..good() }, ErrorKind::Truncated, "ends before"),
        (stored("T.class", jar("f")), ErrorKind::WrongContent(Lookalike::Archive), "an archive"),
    ];
    for (bad, kind, words) in cases {
        let class_path = in_memory(zip([bad, good()]));
        assert_eq!(list(&class_path), [failed("x!/T.class", kind), found("x!/T.class")]);
        let error = class_path.entries().next().unwrap().unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
}

#[test]
fn a_damaged_directory_gives_the_entries_before_the_damage() {
    let mut jar = zip([stored("A.class", class("f")), stored("B.class", class("f"))]);
    let last_record = jar.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    jar[last_record] = 0;
    assert_eq!(list(&in_memory(jar)), [failed("x", ErrorKind::Damaged), found("x!/A.class")]);
}

#[test]
fn an_archive_without_classes_says_what_it_holds() {
    let cases = [
        (zip([]), "holds no classes"),
        (zip([stored("a/B.java", "")]), "holds no classes, but Java source"),
        (zip([stored("classes.dex", "")]), "holds no classes, but Android dex files"),
    ];
    for (jar, message) in cases {
        let error = only_error(&in_memory(jar));
        assert_eq!((error.kind(), error.source(), error.message()), (ErrorKind::NoClasses, "x", message));
    }
}
