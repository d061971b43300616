//! Odd archives are read as the JVM reads them. The tables hold its verdicts, and an ignored test asks it.

use std::fs;

use classnom::classpath::{ClassPath, Warning};

use crate::build::{Item, Zip, class, deflated, jar, stored, zip};
use crate::support::jdk::{self, Jdk};
use crate::{QUICK_JVM, entries, in_memory, names};

/// What is odd, the jar, and the field of the `T` that the JVM loads from it, or `-`.
type Case = (&'static str, Vec<u8>, &'static str);

const SCRIPT: &[u8] = b"#!/bin/sh\nexec java -jar \"$0\"\n";
const FLAG: &str = "Manifest-Version: 1.0\r\nMulti-Release: true\r\n\r\n";

fn first() -> Item {
    deflated("T.class", class("first"))
}

fn zip64() -> Zip {
    Zip { zip64: true, ..Zip::default() }
}

/// A second archive in the comment, which only a reader that looks for zip64 first would believe.
fn zip64_decoy() -> Vec<u8> {
    let decoy = Zip { counted_prefix: jar("first"), ..zip64() }.of([deflated("T.class", class("second"))]);
    [&decoy[..], b"!"].concat()
}

fn false_zip64() -> Vec<u8> {
    let records = [&b"PK\x06\x06"[..], &[0; 52], b"PK\x06\x07\0\0\0\0\x39", &[0; 11]].concat();
    zip([Item { extra: [&b"\x99\x99\x4C\0"[..], &records].concat(), ..first() }])
}

fn odd_archives() -> Vec<Case> {
    let prefixed = |prefix: &[u8]| [prefix, &jar("first")].concat();
    let trailed = |trailer: &[u8]| [&jar("first"), trailer].concat();
    let false_end = [&b"PK\x05\x06"[..], &[0; 30]].concat();
    vec![
        ("nothing", jar("first"), "first"),
        ("stored", zip([stored("T.class", class("first"))]), "first"),
        ("zip64", zip64().of([first()]), "first"),
        ("script before", prefixed(SCRIPT), "first"),
        ("jmod magic before", prefixed(b"JM\x01\0"), "first"),
        ("Mach-O before", prefixed(b"\xCA\xFE\xBA\xBE\0\0\0\x02\x01\0\0\x07"), "first"),
        ("counted prefix", Zip { counted_prefix: SCRIPT.into(), ..Zip::default() }.of([first()]), "first"),
        ("zip64, counted prefix", Zip { counted_prefix: SCRIPT.into(), ..zip64() }.of([first()]), "first"),
        ("jar of the same layout before", prefixed(&jar("other")), "first"),
        ("padding after", trailed(&[0; 65_000]), "first"),
        ("false end record after", trailed(&false_end), "first"),
        ("bytes on both sides", [SCRIPT, &trailed(b"signature")].concat(), "first"),
        ("longest comment", Zip { comment: vec![b'c'; 0xFFFF], ..Zip::default() }.of([first()]), "first"),
        ("false end record in comment", Zip { comment: false_end, ..Zip::default() }.of([first()]), "first"),
        (
            "count too low",
            Zip { stated_count: Some(1), ..Zip::default() }.of([stored("a", ""), first()]),
            "first",
        ),
        ("zip64 archive after, then a byte", zip64_decoy(), "first"),
        ("zip64 records in an extra field", false_zip64(), "first"),
        ("duplicate", zip([first(), deflated("T.class", class("second"))]), "second"),
    ]
}

fn odd_entries() -> Vec<Case> {
    let with = |change: fn(&mut Item)| {
        let mut item = first();
        change(&mut item);
        zip([item, stored("resource", [0; 100])])
    };
    let padded = [class("first"), vec![0; 1000]].concat();
    vec![
        ("wrong checksum", with(|item| item.crc = 1), "first"),
        ("descriptor flag without one", with(|item| item.flags = 8), "first"),
        ("other local name", with(|item| item.local_name = Some(b"decoy.txt".into())), "first"),
        ("junk local extra field", with(|item| item.local_extra = vec![0xFF; 3000]), "first"),
        ("unknown extra field", with(|item| item.extra = b"\xFE\xCA\0\0".into()), "first"),
        ("compressed size too high", with(|item| item.stored_size = 0x7FFF_0000), "first"),
        ("compressed size too low", with(|item| item.stored_size = 20), "-"),
        ("size too high", with(|item| item.size += 1), "-"),
        ("size too low", zip([Item { size: first().size, ..deflated("T.class", padded) }]), "first"),
        (
            "size -1",
            with(|item| (item.size, item.extra) = (u32::MAX.into(), b"\xFE\xCA\0\0".into())),
            "first",
        ),
        (
            "stored, size -1",
            zip([Item {
                size: u32::MAX.into(),
                extra: b"\xFE\xCA\0\0".into(),
                ..stored("T.class", class("first"))
            }]),
            "first",
        ),
        ("size beyond 32 bits", zip64().of([Item { size: first().size + (1 << 32), ..first() }]), "first"),
        ("encrypted", with(|item| item.flags = 1), "-"),
        ("bzip2", with(|item| item.method = 12), "-"),
        ("named like a folder", with(|item| item.name.push(b'/')), "first"),
        ("also named like a folder", zip([first(), deflated("T.class/", class("second"))]), "first"),
    ]
}

fn multi_release(manifest_name: &str, manifest: &str, versions: &[&str]) -> Vec<u8> {
    let versioned =
        |version| deflated(format!("META-INF/versions/{version}/T.class"), class(&format!("v{version}")));
    zip(versions.iter().map(versioned).chain([first(), deflated(manifest_name, manifest)]))
}

fn with_versions(versions: &[&str]) -> Vec<u8> {
    multi_release("META-INF/MANIFEST.MF", FLAG, versions)
}

fn release_17() -> Vec<Case> {
    let with_manifest = |manifest| multi_release("META-INF/MANIFEST.MF", manifest, &["9"]);
    let multi_release = vec![
        ("flag", with_manifest(FLAG), "v9"),
        ("no flag", with_manifest("Manifest-Version: 1.0\n"), "first"),
        ("flag in capitals", with_manifest("MULTI-RELEASE: TRUE\n"), "v9"),
        ("flag ended by CR", with_manifest("A: b\rMulti-Release: true\r"), "v9"),
        ("flag not ended", with_manifest("A: b\nMulti-Release: true"), "first"),
        ("flag false", with_manifest("Multi-Release: false\n"), "first"),
        ("flag and a space", with_manifest("Multi-Release: true \n"), "first"),
        ("flag folded", with_manifest("Multi-Release: tr\n ue\n"), "first"),
        ("flag continued", with_manifest("Multi-Release: true\n r\n"), "first"),
        ("flag continued, not ended", with_manifest("Multi-Release: true\n x"), "first"),
        ("flag before an open line", with_manifest("Multi-Release: true\nA: b"), "v9"),
        ("flag before a bad section", with_manifest("Multi-Release: true\n\nA: b\n"), "v9"),
        ("flag within a value", with_manifest("A: b\n Multi-Release: true\n"), "first"),
        ("flag in a later section", with_manifest("A: b\n\nName: c\nMulti-Release: true\n"), "first"),
        ("flag withdrawn", with_manifest("Multi-Release: true\nMulti-Release: false\n"), "first"),
        ("manifest in lower case", multi_release("meta-inf/manifest.mf", FLAG, &["9"]), "v9"),
        ("highest version that applies", with_versions(&["11", "21", "17", "9"]), "v17"),
        ("version 8", with_versions(&["8"]), "v8"),
        ("no usable version", with_versions(&["7", "011", "+9", "x", "18", "99999999999"]), "first"),
    ];
    [odd_archives(), odd_entries(), multi_release].concat()
}

fn tables() -> [(u32, Vec<Case>); 4] {
    let all = || with_versions(&["8", "9", "11", "17"]);
    [
        // Java 17 takes the last.
        (
            25,
            vec![(
                "twice named like a folder",
                zip(["first", "second"].map(|it| deflated("T.class/", class(it)))),
                "first",
            )],
        ),
        (17, release_17()),
        (10, vec![("between versions", all(), "v9")]),
        (8, vec![("base release", all(), "first")]),
    ]
}

#[test]
fn a_release_sees_the_class_that_the_jvm_loads() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("odd.jar");
    for (release, cases) in tables() {
        for (oddity, jar, field) in cases {
            fs::write(&path, &jar).unwrap();
            let expected = if field == "-" { None } else { Some(class(field)) };
            for class_path in [in_memory(jar), ClassPath::new().path(&path)] {
                let class_path = class_path.release(release);
                assert_eq!(
                    class_path.index().locate("T").and_then(|it| it.read().ok()),
                    expected,
                    "{oddity}"
                );
                let results = class_path.entries();
                let classes: Vec<_> = results.map(|result| Some(result.ok()?.into_bytes())).collect();
                assert_eq!(classes, std::slice::from_ref(&expected), "{oddity}");
            }
        }
    }
}

#[test]
#[ignore = "needs JDK 17 and JDK 25"]
fn the_jvm_gives_the_verdicts_in_the_tables() {
    let folder = tempfile::tempdir().unwrap();
    for (version, jdk) in [17, 25].map(|version| (version, Jdk::find(version))) {
        for (release, cases) in tables().into_iter().filter(|table| table.0 <= version) {
            let mut java = jdk.program("LoadFromJars.java");
            java.envs(QUICK_JVM);
            java.env("JDK_JAVA_OPTIONS", format!("-Djdk.util.jar.version={release}"));
            for (number, (_, jar, _)) in cases.iter().enumerate() {
                let path = folder.path().join(format!("{number}.jar"));
                fs::write(&path, jar).unwrap();
                java.arg(path);
            }
            let output = jdk::run(&mut java);
            assert_eq!(output.lines().count(), cases.len());
            for ((oddity, _, field), loaded) in cases.iter().zip(output.lines()) {
                assert_eq!(loaded, *field, "{oddity}, on {}", jdk.home.display());
            }
        }
    }
}

#[test]
fn some_jars_that_the_jvm_refuses_are_read() {
    let jars = [
        [SCRIPT, &zip64().of([first()])].concat(),
        [&zip64().of([first()]), SCRIPT].concat(),
        zip([Item { extra: b"\xEF\xBF\xFF\xFFshort".into(), ..first() }]),
        Zip { stated_count: Some(999), ..Zip::default() }.of([first()]),
    ];
    for jar in jars {
        assert_eq!(entries(&in_memory(jar))[0].bytes(), class("first"));
    }
}

#[test]
fn every_entry_is_listed_without_a_release() {
    assert_eq!(names(&in_memory(zip([first(), first()]))), ["T.class", "T.class"]);
    assert_eq!(names(&in_memory(with_versions(&["99"]))), ["META-INF/versions/99/T.class", "T.class"]);
}

#[test]
fn a_release_applies_to_each_archive_by_itself() {
    let outer = zip([stored("a.jar", with_versions(&["9"])), stored("b.jar", jar("first")), first()]);
    assert_eq!(names(&in_memory(outer).release(17)), ["META-INF/versions/9/T.class", "T.class", "T.class"]);
}

#[test]
fn a_wrong_checksum_is_a_warning() {
    let entries = entries(&in_memory(zip([first(), Item { crc: 1, ..first() }])));
    assert_eq!(entries[0].warnings(), []);
    assert_eq!(entries[1].warnings(), [Warning::WrongChecksum { recorded: 1, actual: first().crc as u32 }]);
}

#[test]
fn odd_names_are_kept_and_metadata_is_skipped() {
    let classes =
        [&b"../up.class"[..], b"/root.class", b"a\\b.class", "名 前.class".as_bytes(), b"\xE9.class"];
    let others = [stored("__MACOSX/a/._B.class", "junk"), stored("._c.jar", "junk"), stored("d.class/", "")];
    let jar = zip(classes.map(|name| stored(name, class("f"))).into_iter().chain(others));
    assert_eq!(
        names(&in_memory(jar)),
        ["../up.class", "/root.class", "a\\b.class", "名 前.class", "\u{FFFD}.class"]
    );
}

#[test]
fn the_entry_count_may_wrap_around() {
    let item = stored("T.class", class("f"));
    assert_eq!(entries(&in_memory(zip(vec![item; 0x1_0002]))).len(), 0x1_0002);
}
