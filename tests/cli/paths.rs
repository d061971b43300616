//! PATHs and `--class-path` as Java users type them, and what the commands say about archives.

use std::fs;

use classnom::ClassFile;
use classnom::format::{ClassFlags, Version};
use tempfile::TempDir;

use crate::archives::{deflated, zip};
use crate::run::{Run, assert_has, command, finish};

pub struct Folder(TempDir);

impl Folder {
    pub fn with<const N: usize>(files: [(&str, Vec<u8>); N]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        Self(folder)
    }

    pub fn run(&self, arguments: &str) -> Run {
        let arguments = if cfg!(windows) { arguments.replace(':', ";") } else { arguments.to_owned() };
        finish(command(&arguments).current_dir(self.0.path()), &[])
    }

    /// The names of the classes that `dump` prints in silence.
    fn names(&self, arguments: &str) -> Vec<String> {
        let run = self.run(&format!("dump {arguments}"));
        assert_eq!((run.status, &*run.err), (0, ""), "{arguments}");
        run.json().iter().map(|class| class["name"].as_str().unwrap().to_owned()).collect()
    }
}

fn class(name: &str, major: u16) -> Vec<u8> {
    let flags = ClassFlags::PUBLIC | ClassFlags::SUPER;
    ClassFile::new(Version::new(major, 0), flags, name, Some("java/lang/Object")).unwrap().to_bytes().unwrap()
}

/// A jar with the class `name` in the entry `entry`.
fn jar(entry: &str, name: &str) -> Vec<u8> {
    zip([deflated(entry, class(name, 61))])
}

fn libraries() -> Folder {
    Folder::with([
        ("lib/a.jar", jar("p/A.class", "p/A")),
        ("lib/b.jar", jar("p/B.class", "p/B")),
        ("args.txt", b"\xEF\xBB\xBF\"lib/b.jar\"\r\nlib/a.jar\r\n".to_vec()),
        ("icons.jar", zip([deflated("icon.png", "not a class")])),
        ("shaded.jar", jar("old/Place.class", "p/Moved")),
        (
            "agent.jar",
            zip([deflated("p/A.class", class("p/A", 61)), deflated("p/H.classdata", class("p/H", 61))]),
        ),
    ])
}

#[test]
fn a_path_may_be_typed_as_for_java() {
    let folder = libraries();
    assert_eq!(folder.names("lib/*"), ["p.A", "p.B"]);
    assert_eq!(folder.names("lib/b.jar:lib/a.jar"), ["p.B", "p.A"]);
    assert_eq!(folder.names("@args.txt"), ["p.B", "p.A"]);
    assert_eq!(folder.names("lib/a.jar!/p/A.class"), ["p.A"]);
}

#[test]
fn the_class_path_has_three_spellings_and_is_not_printed() {
    let folder = libraries();
    for option in ["--class-path", "--classpath", "-cp"] {
        assert_eq!(folder.names(&format!("{option} lib/*:icons.jar lib/a.jar")), ["p.A"]);
        assert_eq!(folder.names(&format!("lib/a.jar {option} lib/b.jar {option} lib/a.jar")), ["p.A"]);
    }
    assert_has(&folder.run("dump -- -cp").err, &["-cp: no such file"]);
}

#[test]
fn a_class_path_that_cannot_be_read_is_an_error() {
    let folder = libraries();
    for subcommand in ["show", "show --raw --html", "dump", "check", "find --subtype-of Object"] {
        let run = folder.run(&format!("{subcommand} -cp absent.jar lib/a.jar"));
        assert_eq!((run.status, run.err.lines().count(), run.out.is_empty()), (1, 1, false), "{subcommand}");
    }
}

#[test]
fn a_jar_of_resources_is_a_warning_among_other_paths_and_an_error_alone() {
    let folder = libraries();
    for subcommand in ["show", "dump", "dump --class A", "check --strict", "find --records"] {
        for paths in ["icons.jar lib/a.jar", "lib/a.jar icons.jar"] {
            let run = folder.run(&format!("{subcommand} {paths}"));
            assert_eq!(
                (run.status, &*run.err),
                (0, "warning: icons.jar: holds no classes\n"),
                "{subcommand}"
            );
        }
        let run = folder.run(&format!("{subcommand} icons.jar"));
        assert!(run.status == 1 && run.err.contains("error: icons.jar: holds no classes"), "{subcommand}");
    }
}

#[test]
fn classes_under_other_extensions_are_mentioned_or_read() {
    let folder = libraries();
    let run = folder.run("dump agent.jar");
    assert_eq!((run.status, run.json().len(), run.err.lines().count()), (0, 1, 1));
    assert_has(&run.err, &["warning: agent.jar", "--other-extensions"]);
    assert_eq!(folder.names("--other-extensions agent.jar"), ["p.A", "p.H"]);
    assert_eq!(folder.names("--other-extensions --class H agent.jar"), ["p.H"]);
}

#[test]
fn a_class_in_an_entry_of_another_name_is_found_by_the_full_scan() {
    let folder = libraries();
    assert_eq!(folder.names("--class Moved --class p.B shaded.jar lib/*"), ["p.B", "p.Moved"]);
    let run = folder.run("dump --class Moved absent.jar shaded.jar");
    assert_eq!((run.json().len(), run.err.lines().count()), (1, 1));
    assert_eq!(crate::run::piped("dump --class Moved -", &jar("X.class", "Moved")).json().len(), 1);
}

#[test]
fn check_judges_the_archive_and_counts_only_classes() {
    let manifest = deflated("META-INF/MANIFEST.MF", "\u{FEFF}Manifest-Version: 1.0\r\n\r\n");
    let folder = Folder::with([
        ("bom.jar", zip([manifest, deflated("A.class", class("A", 61))])),
        ("shaded.jar", jar("old/Place.class", "p/Moved")),
    ]);
    for name in ["bom.jar", "shaded.jar"] {
        let run = folder.run(&format!("check {name}"));
        assert_eq!(run.status, 1);
        assert_has(&run.out, &["1 class checked: 1 error, 0 warnings"]);
        let finding = folder.run(&format!("check --json {name}")).json().remove(0);
        assert_eq!(
            folder.run(&format!("check --allow {} {name}", finding["rule"].as_str().unwrap())).status,
            0
        );
    }
}

#[test]
fn with_a_release_check_refuses_what_is_too_new_for_it() {
    let folder = Folder::with([("A.class", class("A", 62))]);
    let status = |options| folder.run(&format!("check {options} A.class")).status;
    assert_eq!([status(""), status("--release 18"), status("--release 17")], [0, 0, 1]);
}
