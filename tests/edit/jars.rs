//! Rewriting jars.

use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use classnom::ClassFile;
use classnom::edit::{JarWarning, Renaming, rename_jar, rewrite_jar};
use classnom::hierarchy::Hierarchy;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use crate::support::fixtures;

/// A jar in which each entry has a time of its own, and every other one is stored.
pub fn write_jar(path: &Path, entries: &[(&str, &[u8])]) {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.set_comment("a comment").unwrap();
    for (row, (name, content)) in entries.iter().enumerate() {
        let time = DateTime::from_date_and_time(2001, 2, 3, 4, row as u8 % 60, 6).unwrap();
        let method = [CompressionMethod::Deflated, CompressionMethod::Stored][row % 2];
        let options = SimpleFileOptions::default().last_modified_time(time).compression_method(method);
        zip.start_file(
            name,
            options.with_extended_timestamp(Some(1_000_000_001 + row as u32), None, None).unwrap(),
        )
        .unwrap();
        zip.write_all(content).unwrap();
    }
    fs::write(path, zip.finish().unwrap().into_inner()).unwrap();
}

/// The name, content and other properties of each entry.
fn read_jar(path: &Path) -> Vec<(String, Vec<u8>, String)> {
    let mut zip = ZipArchive::new(fs::File::open(path).unwrap()).unwrap();
    assert_eq!(zip.comment(), b"a comment");
    let entry = |row| {
        let (mut entry, mut content) = (zip.by_index(row).unwrap(), Vec::new());
        entry.read_to_end(&mut content).unwrap();
        let properties = format!(
            "{:?}",
            (entry.last_modified(), entry.compression(), entry.unix_mode(), entry.extra_data())
        );
        (entry.name().unwrap().into_owned(), content, properties)
    };
    (0..ZipArchive::new(fs::File::open(path).unwrap()).unwrap().len()).map(entry).collect()
}

fn names(path: &Path) -> Vec<String> {
    read_jar(path).into_iter().map(|(name, ..)| name).collect()
}

struct Folder {
    folder: tempfile::TempDir,
    input: PathBuf,
    output: PathBuf,
}

impl Folder {
    fn with_jar(entries: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (input, output) = (folder.path().join("in.jar"), folder.path().join("out.jar"));
        write_jar(&input, entries);
        Self { folder, input, output }
    }

    fn file_count(&self) -> usize {
        fs::read_dir(&self.folder).unwrap().count()
    }
}

fn strip(class: &mut ClassFile) -> Result<(), classnom::edit::Error> {
    class.strip_debug()
}

#[test]
fn entries_keep_their_order_and_times_and_the_output_is_reproducible() {
    let (point, pair) = (fixtures::load("sample/Point"), fixtures::load("sample/Pair"));
    let it = Folder::with_jar(&[
        ("z.txt", b"text"),
        ("sample/Point.class", &point),
        ("sample/Pair.class", &pair),
        ("a/", b""),
        ("bad.class", b"no"),
    ]);
    let warnings = rewrite_jar(&it.input, &it.output, strip).unwrap();
    assert!(matches!(&warnings[..], [JarWarning::NotAClass(name, _)] if name == "bad.class"));
    let (old, new) = (read_jar(&it.input), read_jar(&it.output));
    assert_eq!(new.len(), 5);
    for (old, new) in old.iter().zip(&new) {
        assert_eq!((&new.0, &new.2), (&old.0, &old.2));
        match ClassFile::parse(&new.1) {
            Ok(class) => assert_eq!(class.source_file().unwrap(), None),
            Err(_) => assert_eq!(new.1, old.1),
        }
    }
    rewrite_jar(&it.input, &it.input, strip).unwrap();
    assert_eq!(fs::read(&it.input).unwrap(), fs::read(&it.output).unwrap());
    assert_eq!(it.file_count(), 2);
}

#[test]
fn services_resources_and_the_main_class_follow_a_rename() {
    let point = fixtures::load("sample/Point");
    let it = Folder::with_jar(&[
        (
            "META-INF/MANIFEST.MF",
            b"Manifest-Version: 1.0\r\nMain-Class: sam\r\n ple.Point\r\nTitle: sample.Point\r\n\r\n",
        ),
        (
            "META-INF/services/sample.Shape",
            b"# sample.Point\n  sample.Point # sample\r\nsamples.Other\nsample.Shape$Circle",
        ),
        ("sample/", b""),
        ("sample/Point.class", &point),
        ("META-INF/versions/21/sample/Point.class", &point),
        ("sample/deep/data.txt", b"sample.Point"),
        ("samples/data.txt", b""),
    ]);
    let long = "p".repeat(60);
    rename_jar(&it.input, &it.output, &Renaming::new().package("sample", &long), &Hierarchy::empty())
        .unwrap();
    let expected = names(&it.input)
        .into_iter()
        .map(|name| name.replace("sample/", &format!("{long}/")).replace("sample.", &format!("{long}.")));
    assert_eq!(names(&it.output), expected.collect::<Vec<_>>());
    let text = |row: usize| {
        String::from_utf8(read_jar(&it.output).swap_remove(row).1).unwrap().replace(&long, "new")
    };
    assert_eq!(text(0), "Manifest-Version: 1.0\r\nMain-Class: new\r\n .Point\r\nTitle: sample.Point\r\n\r\n");
    assert_eq!(text(1), "# sample.Point\n  new.Point # sample\r\nsamples.Other\nnew.Shape$Circle");
    assert_eq!(text(5), "sample.Point");
}

#[test]
fn manifests_and_services_follow_whatever_their_encoding_and_line_ends() {
    let texts = |package: &str| {
        let (name, path) = (package.as_bytes(), package.replace('.', "/"));
        let manifest = [
            &b"Vendor: \xc3\r\n \xa9\rMain-Class: "[..],
            name,
            b".Main\r\n\r\nName: ",
            path.as_bytes(),
            b"/util/\nSealed: true\n\nName: other/\n",
        ];
        [manifest.concat(), [b"# \xa9\r", name, b".Impl # \xe9\n"].concat()]
    };
    let [manifest, service] = texts("old");
    let it = Folder::with_jar(&[("META-INF/MANIFEST.MF", &manifest), ("META-INF/services/p.Api", &service)]);
    rename_jar(&it.input, &it.output, &Renaming::new().package("old", "a.b"), &Hierarchy::empty()).unwrap();
    assert_eq!(read_jar(&it.output).into_iter().map(|it| it.1).collect::<Vec<_>>(), texts("a.b"));
}

#[test]
fn a_key_in_an_unsigned_jar_is_no_signature() {
    let it =
        Folder::with_jar(&[("META-INF/server.rsa", b"key"), ("P.class", &fixtures::load("sample/Point"))]);
    assert_eq!(rewrite_jar(&it.input, &it.output, strip).unwrap(), []);
    assert_eq!(names(&it.output), names(&it.input));
}

#[test]
fn the_first_class_that_fails_stops_the_work() {
    let (point, names) = (fixtures::load("sample/Point"), ["A.class", "B.class", "C.class"]);
    let (it, calls) = (Folder::with_jar(&names.map(|name| (name, &point[..]))), AtomicUsize::new(0));
    let fail = |_: &mut ClassFile| Err::<(), _>(calls.fetch_add(1, Ordering::Relaxed).to_string());
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let error = one_thread.install(|| rewrite_jar(&it.input, &it.output, fail)).unwrap_err();
    assert_eq!((error.entry(), calls.into_inner()), (Some("A.class"), 1));
}

#[test]
fn a_signature_is_dropped_only_if_it_would_no_longer_hold() {
    let point = fixtures::load("sample/Point");
    let it = Folder::with_jar(&[
        ("META-INF/KEY.SF", b""),
        ("META-INF/key.rsa", b""),
        ("META-INF/a/B.SF", b""),
        ("sample/Point.class", &point),
    ]);
    assert_eq!(
        rewrite_jar(&it.input, &it.output, |class| class.compute_frames(&Hierarchy::empty())).unwrap(),
        []
    );
    assert_eq!(fs::read(&it.output).unwrap(), fs::read(&it.input).unwrap());
    let dropped =
        ["META-INF/KEY.SF", "META-INF/key.rsa"].map(|name| JarWarning::SignatureDropped(name.into()));
    assert_eq!(rewrite_jar(&it.input, &it.output, strip).unwrap(), dropped);
    assert_eq!(names(&it.output), ["META-INF/a/B.SF", "sample/Point.class"]);
}

#[test]
fn a_script_before_the_archive_stays_and_the_last_of_two_entries_wins() {
    let it = Folder::with_jar(&[
        ("twin1", b"first"),
        ("twin2", b"second"),
        ("sample/Point.class", &fixtures::load("sample/Point")),
    ]);
    let mut bytes = [b"#!/bin/sh\n", &fs::read(&it.input).unwrap()[..]].concat();
    while let Some(at) = bytes.windows(5).position(|it| it == b"twin2") {
        bytes[at + 4] = b'1';
    }
    fs::write(&it.input, bytes).unwrap();
    assert_eq!(rewrite_jar(&it.input, &it.output, strip).unwrap(), [JarWarning::DuplicatesDropped]);
    assert!(fs::read(&it.output).unwrap().starts_with(b"#!/bin/sh\nPK"));
    assert_eq!(read_jar(&it.output)[0].1, b"second");
}

#[test]
fn after_an_error_the_output_is_as_it_was() {
    let (point, pair) = (fixtures::load("sample/Point"), fixtures::load("sample/Pair"));
    let it = Folder::with_jar(&[("sample/Point.class", &point), ("sample/Pair.class", &pair)]);
    let before = fs::read(&it.input).unwrap();
    for output in [&it.output, &it.input] {
        let error = rewrite_jar(&it.input, output, |_| Err("refused")).unwrap_err();
        assert!(error.to_string().ends_with("in.jar!/sample/Point.class: refused"), "{error}");
        let collision = Renaming::new().class("sample.Pair", "sample.Point");
        let error = rename_jar(&it.input, output, &collision, &Hierarchy::empty()).unwrap_err();
        assert!(
            error.to_string().ends_with("Pair.class: another entry is named sample/Point.class too"),
            "{error}"
        );
    }
    assert_eq!(rewrite_jar(&it.input, it.folder.path(), strip).unwrap_err().path(), it.folder.path());
    assert_eq!(rewrite_jar(fixtures::path("A"), &it.output, strip).unwrap_err().path(), fixtures::path("A"));
    assert_eq!((fs::read(&it.input).unwrap(), it.file_count()), (before, 1));
}

/// The test runs itself under a limit on the size of files, at which writes fail as on a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_input_and_no_other_file() {
    if let Some(jar) = std::env::var_os("CLASSNOM_JAR_ON_FULL_DISK") {
        let error = rewrite_jar(&jar, &jar, strip).unwrap_err();
        return println!(
            "failed: {:?} {:?}",
            error.entry(),
            error.cause().downcast_ref::<std::io::Error>().map(|it| it.kind())
        );
    }
    let it = Folder::with_jar(&[
        ("sample/Point.class", &fixtures::load("sample/Point")),
        ("large", &[0; 300_000]),
    ]);
    let before = fs::read(&it.input).unwrap();
    let mut shell = std::process::Command::new("sh");
    shell
        .args(["-c", "trap '' XFSZ; ulimit -f 64; exec \"$0\" --nocapture a_full_disk"])
        .arg(std::env::current_exe().unwrap());
    let output = shell.env("CLASSNOM_JAR_ON_FULL_DISK", &it.input).output().unwrap();
    assert!(
        String::from_utf8_lossy(&output.stdout).contains("failed: None Some(FileTooLarge)"),
        "{output:?}"
    );
    assert_eq!(output.stderr, b"");
    assert!(fs::read(&it.input).unwrap() == before && it.file_count() == 1);
}
