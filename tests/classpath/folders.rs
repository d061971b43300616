//! Folders, links and what else a file system holds.

use std::fs;
use std::path::Path;

use classnom::classpath::{ClassPath, ErrorKind, Lookalike};
use tempfile::TempDir;

use crate::build::{Image, class, jar, stored, zip};
use crate::{Listing, failed, found, list, names, only_error};

fn folder_of(files: &[(&str, Vec<u8>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

/// With sources that start below the folder.
fn list_below(folder: &Path) -> Listing {
    let start = folder.to_string_lossy().len() + 1;
    list(&ClassPath::new().path(folder))
        .into_iter()
        .map(|(source, kind)| (source[start..].to_owned(), kind))
        .collect()
}

#[test]
fn files_come_sorted_and_archives_are_entered() {
    let folder = folder_of(&[
        ("z.class", class("f")),
        ("b/lib.jar", jar("f")),
        ("b/A.class", class("f")),
        ("b/._A.class", b"metadata".into()),
        ("b/resources.jar", zip([stored("logo.png", "png")])),
        ("a b/клас.class", class("f")),
        ("c/failed.jar", b"<html>".into()),
        ("c/notes.txt", b"notes".into()),
        ("d.class/E.class", class("f")),
    ]);
    let expected = [
        found("a b/клас.class"),
        found("b/A.class"),
        found("b/lib.jar!/T.class"),
        failed("c/failed.jar", ErrorKind::WrongContent(Lookalike::Html)),
        found("d.class/E.class"),
        found("z.class"),
    ];
    assert_eq!(list_below(folder.path()), expected);
}

#[test]
fn files_are_known_by_content() {
    let folder = folder_of(&[
        ("3f9a", jar("f")),
        ("T.bak", class("f")),
        ("download.part", jar("f")[..60].into()),
        ("native.dylib", b"\xCA\xFE\xBA\xBE\0\0\0\x02\x01\0\0\x07\0\0\0\x03".into()),
        ("run", [b"#!/bin/sh\n", &jar("f")[..]].concat()),
        ("script", b"#!/bin/sh\n".into()),
    ]);
    assert_eq!(list_below(folder.path()), [found("3f9a!/T.class"), found("T.bak"), found("run!/T.class")]);
}

#[test]
fn names_and_the_filter_start_below_the_folder() {
    let folder = folder_of(&[("a/B.class", class("f")), ("a/C.class", vec![]), ("a/D.bak", class("f"))]);
    for path in [folder.path().to_owned(), folder.path().join("")] {
        assert_eq!(
            names(&ClassPath::new().path(path).filter_names(|name| name == "a/B.class")),
            ["a/B.class"]
        );
    }
}

#[test]
fn a_folder_without_classes_is_one_error() {
    let folder = folder_of(&[("a.jar", zip([])), ("b.jar", zip([])), ("T.java", b"class T {}".into())]);
    let error = only_error(&ClassPath::new().path(folder.path()));
    assert_eq!((error.kind(), error.source()), (ErrorKind::NoClasses, folder.path().to_str().unwrap()));
    assert!(error.message().contains("Java source"), "{error}");
}

#[test]
fn a_jdk_home_is_its_runtime_image() {
    let mut image = Image::new(false);
    image.add(["m", "a", "B", "class"], &class("f"), None);
    let image = image.finish();
    let folder = folder_of(&[
        ("cut/lib/modules", image[..30].into()),
        ("jdk/lib/modules", image),
        ("jdk/lib/jrt-fs.jar", jar("f")),
        ("other/lib/modules", b"a list".into()),
        ("other/lib/a.jar", jar("f")),
    ]);
    assert_eq!(list_below(&folder.path().join("jdk")), [found("lib/modules!/m/a/B.class")]);
    let expected = [
        failed("cut/lib/modules", ErrorKind::Truncated),
        found("jdk/lib/modules!/m/a/B.class"),
        found("other/lib/a.jar!/T.class"),
    ];
    assert_eq!(list_below(folder.path()), expected);
}

#[cfg(unix)]
mod unix {
    use std::io::ErrorKind::{InvalidInput, NotFound};
    use std::os::unix::fs::symlink;
    use std::process::Command;
    use std::thread;

    use super::*;

    fn make_pipe(path: &Path) {
        assert!(Command::new("mkfifo").arg(path).status().unwrap().success());
    }

    #[test]
    fn links_are_followed_and_each_folder_is_entered_once() {
        let files = ["top/a/A.class", "out/in/B.class", "out/C.class", "Beside.class"];
        let folder = folder_of(&files.map(|name| (name, class("f"))));
        let links = [
            (".", "top/a/itself"),
            ("..", "top/above"),
            ("a", "top/again"),
            ("../out/in", "top/b"),
            ("../out", "top/c"),
            ("../top", "out/back"),
            ("a/A.class", "top/d.class"),
            ("gone", "top/e.jar"),
            ("f", "top/f"),
        ];
        for (target, link) in links {
            symlink(target, folder.path().join(link)).unwrap();
        }
        let mut expected = ["a/A.class", "b/B.class", "c/C.class", "d.class"].map(found).to_vec();
        expected.push(failed("e.jar", ErrorKind::Io(NotFound)));
        assert_eq!(list_below(&folder.path().join("top")), expected);
    }

    #[test]
    fn a_pipe_in_a_folder_is_not_opened() {
        let folder = folder_of(&[("lib/z.class", class("f"))]);
        for name in ["a.class", "lib/modules"] {
            make_pipe(&folder.path().join(name));
        }
        assert_eq!(
            list_below(folder.path()),
            [failed("a.class", ErrorKind::Io(InvalidInput)), found("lib/z.class")]
        );
    }

    #[test]
    fn a_pipe_that_is_named_is_read() {
        let folder = folder_of(&[]);
        let pipe = folder.path().join("pipe");
        make_pipe(&pipe);
        thread::scope(|scope| {
            scope.spawn(|| fs::write(&pipe, jar("f")).unwrap());
            assert_eq!(names(&ClassPath::new().path(&pipe)), ["T.class"]);
        });
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn paths_need_not_be_utf8() {
        use std::ffi::OsStr;
        use std::os::unix::ffi::OsStrExt;

        let folder = folder_of(&[]);
        let top = folder.path().join(OsStr::from_bytes(b"\xFF"));
        fs::create_dir(&top).unwrap();
        fs::write(top.join(OsStr::from_bytes(b"\xFE.class")), class("f")).unwrap();
        assert_eq!(names(&ClassPath::new().path(top)), ["\u{FFFD}.class"]);
    }
}
