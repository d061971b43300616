//! An archive has an error if and only if the JVM refuses it. The table holds the JVM's verdicts, and an
//! ignored test asks it.

use classnom::ClassFile;
use classnom::classpath::ClassPath;
use classnom::validate::Rule::{self, Archive, EntryName, Manifest};
use classnom::validate::Severity::{self, Error, Warning};

use crate::build::{Item, Zip, deflated, manifest, named_class, save, stored, zip};
use crate::support::jdk::{self, Jdk};
use crate::{QUICK_JVM, in_memory};

pub type Verdict = Option<(Severity, Rule)>;
pub type Case = (&'static str, Vec<u8>, Verdict);

/// The gravest finding on the archives and on their entries' names.
pub fn verdict(class_path: ClassPath) -> Verdict {
    let findings = class_path.judge_archives(true).entries().filter_map(|result| match result {
        Ok(entry) => entry.check_name(&ClassFile::parse(entry.bytes()).unwrap()),
        Err(error) => Some(error.finding().unwrap_or_else(|| panic!("{error}")).clone()),
    });
    findings.map(|finding| (finding.severity, finding.rule)).max_by_key(|(severity, _)| *severity)
}

pub fn assert_ours(cases: &[Case]) {
    for (shape, jar, expected) in cases {
        assert_eq!(verdict(in_memory(jar.clone())), *expected, "{shape}");
    }
}

/// `task` is the first argument of `JudgeJars`.
pub fn assert_the_jvms(task: &str, cases: &[Case]) {
    let folder = tempfile::tempdir().unwrap();
    let paths = cases
        .iter()
        .enumerate()
        .map(|(number, case)| save(folder.path(), &format!("j{number}.jar"), &case.1));
    let output = jdk::run(Jdk::find(25).program("JudgeJars.java").envs(QUICK_JVM).arg(task).args(paths));
    assert_eq!(output.lines().count(), cases.len());
    let is_wrong = |(case, line): &(&Case, &str)| matches!(case.2, Some((Error, _))) != (*line == "false");
    assert_eq!(
        cases.iter().zip(output.lines()).filter(is_wrong).map(|(case, _)| case.0).collect::<Vec<_>>(),
        [""; 0]
    );
}

pub fn class_at(entry_name: &str) -> Item {
    deflated(entry_name, named_class("p/T", "f"))
}

fn archives() -> Vec<Case> {
    let with = |change: fn(&mut Item)| {
        let mut resource = stored("resource", "text");
        change(&mut resource);
        zip([class_at("p/T.class"), resource])
    };
    let plain = || with(|_| {});
    let zip64 = || Zip { zip64: true, ..Zip::default() }.of([class_at("p/T.class")]);
    let refused = Some((Error, Archive));
    vec![
        ("plain", plain(), None),
        ("zip64", zip64(), None),
        ("a name in UTF-8", with(|it| it.name = "é".into()), None),
        ("a name in a code page", with(|it| it.name = b"\x82".into()), refused),
        ("a comment in a code page", with(|it| it.comment = b"\x82".into()), refused),
        (
            "an archive comment in a code page",
            Zip { comment: b"\x82".into(), ..Zip::default() }.of([class_at("p/T.class")]),
            None,
        ),
        ("bzip2", with(|it| it.method = 12), refused),
        ("encrypted", with(|it| it.flags = 1), refused),
        ("the longest header", with(|it| it.comment = vec![b'c'; 0xFFFF - 54]), None),
        ("a longer header", with(|it| it.comment = vec![b'c'; 0xFFFF - 53]), refused),
        ("an extra block that is too long", with(|it| it.extra = b"\xEF\xBF\x09\0short".into()), refused),
        ("three spare extra bytes", with(|it| it.extra = vec![7; 3]), None),
        ("an empty zip64 block", with(|it| it.extra = b"\x01\0\0\0".into()), None),
        ("a needless zip64 block", with(|it| it.extra = b"\x01\0\x08\0\0\0\0\0\0\0\0\0".into()), refused),
        ("a missing zip64 block", with(|it| it.size = u32::MAX.into()), refused),
        (
            "a negative size",
            Zip { zip64: true, ..Zip::default() }
                .of([class_at("p/T.class"), Item { size: 1 << 63, ..stored("r", "") }]),
            refused,
        ),
        (
            "a count that is too high",
            Zip { stated_count: Some(999), ..Zip::default() }.of([class_at("p/T.class")]),
            refused,
        ),
        ("bytes before", [&b"#!/bin/sh\n"[..], &plain()].concat(), None),
        ("bytes before zip64", [&b"#!/bin/sh\n"[..], &zip64()].concat(), refused),
        ("bytes after zip64", [zip64(), vec![0]].concat(), refused),
        ("the most bytes after", [plain(), vec![0; 65_614]].concat(), None),
        ("more bytes after", [plain(), vec![0; 65_615]].concat(), refused),
        (
            "relocated, but not moved",
            zip([deflated("p/T.class", named_class("shaded/p/T", "f"))]),
            Some((Error, EntryName)),
        ),
        ("below a folder", zip([class_at("bin/p/T.class")]), Some((Error, EntryName))),
        ("with backslashes", zip([class_at("p\\T.class")]), Some((Error, EntryName))),
        ("named like a folder", zip([class_at("p/T.class/")]), None),
    ]
}

fn manifests() -> Vec<Case> {
    let with = |text: &str| zip([manifest(text), class_at("p/T.class")]);
    let line = |length: usize, end| format!("A: {}{end}", "x".repeat(length - 3));
    let (refused, doubtful) = (Some((Error, Manifest)), Some((Warning, Manifest)));
    vec![
        ("sound", with("Manifest-Version: 1.0\r\nA: b\r\n c\r\n\r\n\r\nNAME: p\r\n /\r\nB: \r\n"), None),
        ("empty", with(""), None),
        ("a header twice", with("A: b\nA: c\n"), None),
        ("no last line end", with("A: b\nMain-Class: p.T"), doubtful),
        ("a byte-order mark", with("\u{FEFF}Manifest-Version: 1.0\n"), refused),
        ("no colon", with("A: b\nc\n"), refused),
        ("no space", with("A:b\n"), refused),
        ("no value", with("A:\n"), refused),
        ("no name", with(": b\n"), refused),
        ("a dot in a name", with("a.b: c\n"), refused),
        ("the longest name", with(&format!("{}: b\n", "n".repeat(70))), None),
        ("a longer name", with(&format!("{}: b\n", "n".repeat(71))), refused),
        ("a continuation first", with(" A: b\n"), refused),
        ("a section without a name", with("A: b\n\nC: d\n"), refused),
        ("a bad header in a section", with("A: b\n\nName: p/\nC\n"), refused),
        ("the longest line", with(&line(511, "\n")), None),
        ("a longer line", with(&line(512, "\n")), refused),
        ("a longer line without an end", with(&line(512, "")), refused),
        ("the longest line with CRLF", with(&line(510, "\r\nB: c\r\n")), None),
        ("a CRLF that is split", with(&line(511, "\r\nB: c\r\n")), refused),
        ("cut short", zip([Item { size: 99, ..manifest("A: b\n") }, class_at("p/T.class")]), refused),
    ]
}

#[test]
fn archives_are_judged() {
    assert_ours(&[archives(), manifests()].concat());
}

#[test]
#[ignore = "needs JDK 25"]
fn the_jvm_gives_the_verdicts_in_the_table() {
    assert_the_jvms("p.T", &[archives(), manifests()].concat());
}

#[test]
fn the_places_that_launchers_read_are_allowed() {
    let places = [
        "BOOT-INF/classes/",
        "WEB-INF/classes/",
        "META-INF/versions/11/",
        "BOOT-INF/classes/META-INF/versions/9/",
    ];
    let jar = zip(places.map(|place| class_at(&format!("{place}p/T.class"))));
    assert_eq!(verdict(in_memory(jar)), None);
    let jmod = |name| in_memory([&b"JM\x01\0"[..], &zip([class_at(name)])].concat());
    assert_eq!(verdict(jmod("classes/p/T.class")), None);
    assert_eq!(verdict(jmod("classes/T.class")), Some((Error, EntryName)));
}

#[test]
fn only_what_a_class_loader_would_open_is_judged() {
    let bad = zip([class_at("Other.class"), stored(b"\x82", "")]);
    assert_eq!(verdict(in_memory(zip([stored("data.zip", &bad)]))), None);
    assert!(verdict(in_memory(zip([stored("lib.jar", &bad)]))).is_some());
    let folder = tempfile::tempdir().unwrap();
    let loose = save(folder.path(), "Other.class", named_class("p/T", "f"));
    assert_eq!(verdict(ClassPath::new().path(folder.path()).path(loose)), None);
    assert!(in_memory(bad).entries().all(|result| result.is_ok()), "findings are given only on request");
}

#[test]
fn a_finding_names_its_place() {
    let jar = zip([manifest("A: b\r\nC\r\n"), class_at("p/T.class")]);
    let error = in_memory(jar).judge_archives(true).entries().next().unwrap().unwrap_err();
    assert_eq!((error.source(), error.finding().unwrap().offset), ("x!/META-INF/MANIFEST.MF", 6));
    assert!(error.message().contains("line 2"));
}
