//! Class paths as Java users type them.

use std::env;
use std::io::ErrorKind::NotFound;

use classnom::classpath::{ClassPath, ErrorKind, OtherExtensions};
use tempfile::TempDir;

use crate::build::{class, deflated, jar, manifest, save, stored, zip};
use crate::{Listing, failed, found, in_memory, list, only_error};

/// A folder with jars. In texts, `~` stands for it and `|` for the platform's separator.
struct Project(TempDir);

impl Project {
    fn new() -> Self {
        let project = Project(tempfile::tempdir().unwrap());
        for name in ["lib/b.jar", "lib/a.jar", "lib/c.JAR", "lib/d.zip", "lib/sub/e.jar", "my lib/é.jar"] {
            project.save(name, jar("f"));
        }
        project
    }

    fn save(&self, name: &str, bytes: impl AsRef<[u8]>) {
        save(self.0.path(), name, bytes);
    }

    fn expand(&self, text: &str) -> String {
        let home = self.0.path().canonicalize().unwrap();
        text.replace('|', if env::consts::FAMILY == "windows" { ";" } else { ":" })
            .replace('~', home.to_str().unwrap())
    }

    fn short(&self, source: &str) -> String {
        source.replace(&self.expand("~/"), "").replace("!/T.class", "")
    }

    fn list(&self, argument: &str) -> Listing {
        let listing = list(&ClassPath::new().argument(self.expand(argument)));
        listing.into_iter().map(|(source, error)| (self.short(&source), error)).collect()
    }

    fn consulted(&self, argument: &str) -> Vec<String> {
        let index = ClassPath::new().consult(self.expand(argument)).index();
        assert_eq!(index.errors(), []);
        index.locate_all("T").iter().map(|location| self.short(&location.source())).collect()
    }
}

#[test]
fn lists_and_wildcards_are_expanded() {
    let project = Project::new();
    assert_eq!(project.list("~/lib/b.jar||~/lib/a.jar|"), ["lib/b.jar", "lib/a.jar"].map(found));
    assert_eq!(
        project.list("~/lib/*|~/lib/sub/*.jar"),
        ["lib/a.jar", "lib/b.jar", "lib/c.JAR", "lib/sub/e.jar"].map(found)
    );
    let missing = ErrorKind::Io(NotFound);
    assert_eq!(
        project.list("~/no.jar|~/no/*|~/*|~/lib/a.jar"),
        [
            failed("no.jar", missing),
            failed("no/*", missing),
            failed("*", ErrorKind::NoClasses),
            found("lib/a.jar")
        ]
    );
}

#[test]
#[cfg(unix)]
fn a_file_that_has_the_name_wins() {
    let project = Project::new();
    for name in ["lib/*", "lib/a.jar:b.jar", "lib/a.jar!/X.class"] {
        project.save(name, jar("f"));
        assert_eq!(project.list(&format!("~/{name}")), [found(name)]);
    }
    let windows_list = ClassPath::new().argument(project.expand("~/lib/a.jar;~/lib/b.jar"));
    assert!(only_error(&windows_list).message().ends_with("separated by ':'"));
}

#[test]
fn a_source_names_a_part_of_an_archive() {
    let project = Project::new();
    let classes =
        || ["a/B.class", "a/B$C.class", "ab/D.class", "a/E.classdata"].map(|name| stored(name, class("f")));
    project.save("x y.jar", zip(classes().into_iter().chain([deflated("lib/n.jar", zip(classes()))])));
    for source in ["x y.jar!/a/B.class", "x y.jar!/lib/n.jar!/ab/D.class", "x y.jar!/a/E.classdata"] {
        assert_eq!(project.list(&format!("~/{source}")), [found(source)]);
        assert_eq!(project.list(&format!("~/{source}|~/lib/a.jar")), [found(source), found("lib/a.jar")]);
    }
    assert_eq!(project.list("~/x y.jar!/a/"), ["x y.jar!/a/B.class", "x y.jar!/a/B$C.class"].map(found));
    assert_eq!(project.list("~/x y.jar!/lib/n.jar").len(), 3);
    assert_eq!(project.list("jar:file:~/x%20y.jar!/a/B%24C.class"), [found("x y.jar!/a/B$C.class")]);
    assert_eq!(
        project.list("~/x y.jar!/a/No.class"),
        [failed("x y.jar!/a/No.class", ErrorKind::Io(NotFound))]
    );
}

#[test]
fn an_argfile_is_read_in_every_form() {
    let project = Project::new();
    let texts = [
        "~/lib/a.jar\n~/my lib/é.jar",
        "  ~/lib/a.jar \t\"~/my lib/é.jar\" # both\n\n",
        "# for java\n-cp '~/lib/a.jar|~/my lib/*'\n",
        "--class-path=\"~/lib/a.jar|\\\n    ~/my lib/é.jar\"\n\x1A",
        "~/lib/a.jar|~/my\" \"lib/é.jar\n",
    ];
    for (text, line_end, mark) in
        texts.iter().flat_map(|it| [(it, "\n", ""), (it, "\r\n", "\u{FEFF}"), (it, "\r", "")])
    {
        let text = mark.to_owned() + &project.expand(text).replace('\n', line_end);
        let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            project.save("args", bytes);
            assert_eq!(project.list("@~/args"), ["lib/a.jar", "my lib/é.jar"].map(found), "{text:?}");
        }
    }
}

#[test]
fn an_argfile_that_cannot_be_used_says_why() {
    let project = Project::new();
    let message = || only_error(&ClassPath::new().argument(project.expand("@~/args"))).message().to_owned();
    assert_eq!(message(), "no such file or folder");
    project.save("args", b"a.jar\r\n\xE9.jar\r\n");
    assert!(message().starts_with("line 2 is not UTF-8"));
    project.save("args", "# nothing\n");
    assert_eq!(message(), "names no path");
}

#[test]
fn a_consulted_manifest_is_followed_depth_first() {
    let project = Project::new();
    let pointing = |to: &str| zip([manifest(format!("Class-Path: {to}\n")), stored("T.class", class("f"))]);
    project.save(
        "app/app.jar",
        pointing(
            "next.jar  missing.jar ../my%20lib/%C3%\n A9.jar ../lib/* ../lib other:next.jar classes/ ./",
        ),
    );
    project.save("app/next.jar", pointing(&project.expand("app.jar file:~/lib/b.jar")));
    project.save("app/classes/T.class", class("f"));
    project.save("app/unnamed.jar", jar("f"));
    let expected =
        ["app/app.jar", "app/next.jar", "lib/b.jar", "my lib/é.jar", "app/classes/T.class", "lib/a.jar"];
    assert_eq!(project.consulted("~/app/app.jar|~/lib/a.jar|~/lib/b.jar"), expected);
    assert_eq!(ClassPath::new().path(project.expand("~/app/app.jar")).index().locate_all("T").len(), 1);
}

#[test]
fn a_manifest_may_name_files_that_are_no_jars() {
    let project = Project::new();
    project.save("app.jar", zip([manifest("Class-Path: log.properties empty T.class lib/a.jar\n")]));
    project.save("log.properties", "level = all\n");
    project.save("empty", "");
    project.save("T.class", class("f"));
    assert_eq!(project.consulted("~/app.jar"), ["lib/a.jar"]);
    project.save("lib/a.jar", "<html>404 Not Found</html>");
    assert_eq!(ClassPath::new().consult(project.expand("~/app.jar")).index().errors().len(), 1);
}

#[test]
fn only_the_part_that_is_named_is_consulted() {
    let project = Project::new();
    let own = stored("BOOT-INF/classes/T.class", class("f"));
    project.save("x.jar", zip([own, stored("lib/a.jar", jar("f")), deflated("lib/b.jar", jar("f"))]));
    assert_eq!(
        project.consulted("~/x.jar!/lib/b.jar|~/x.jar!/lib/a.jar!/T.class"),
        ["x.jar!/lib/b.jar", "x.jar!/lib/a.jar"]
    );
    assert_eq!(project.consulted("~/x.jar!/lib"), ["x.jar!/lib/a.jar", "x.jar!/lib/b.jar"]);
    assert_eq!(project.consulted("~/x.jar!/BOOT-INF/classes/"), ["x.jar!/BOOT-INF/classes/T.class"]);
    let index = ClassPath::new().consult(project.expand("~/x.jar!/lib/c.jar")).index();
    let errors: Vec<_> =
        index.errors().iter().map(|it| failed(&project.short(it.source()), it.kind())).collect();
    assert_eq!(errors, [failed("x.jar!/lib/c.jar", ErrorKind::Io(NotFound))]);
}

#[test]
fn a_path_of_countless_parts_is_refused() {
    assert!(matches!(only_error(&ClassPath::new().argument("!/".repeat(400_000))).kind(), ErrorKind::Io(_)));
}

#[test]
fn a_jar_that_only_points_to_others_says_so() {
    let error = only_error(&in_memory(zip([manifest("Class-Path: lib/a.jar lib/b.jar\n")])));
    assert_eq!(error.kind(), ErrorKind::NoClasses);
    assert!(error.message().contains("Class-Path (lib/a.jar ...)"), "{error}");
}

#[test]
fn other_extensions_are_skipped_mentioned_or_read() {
    let agent = in_memory(zip([
        deflated("A.classdata", class("f")),
        stored("T.class", class("f")),
        stored("B.bin", class("f")),
        stored("r.txt", [b'x'; 100]),
    ]));
    assert_eq!(list(&agent), [found("x!/T.class")]);
    let mentioning = agent.clone().other_extensions(OtherExtensions::Mention);
    assert_eq!(list(&mentioning), [found("x!/T.class"), failed("x", ErrorKind::OtherExtensions)]);
    let mention = mentioning.entries().find_map(Result::err).unwrap();
    assert_eq!(mention.message(), "2 classes under other extensions are not read, such as A.classdata");
    assert_eq!(
        list(&agent.other_extensions(OtherExtensions::Read)),
        ["x!/A.classdata", "x!/T.class", "x!/B.bin"].map(found)
    );
}

#[test]
fn trusted_names_leave_other_entries_unread() {
    let outer = in_memory(zip([stored("disguised", jar("f")), stored("a.jar", jar("f"))]));
    assert_eq!(list(&outer).len(), 2);
    assert_eq!(list(&outer.trust_names(true)), [found("x!/a.jar!/T.class")]);
}
