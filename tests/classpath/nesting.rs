//! Archives within archives, and the name filter across them.

use std::fs;

use classnom::classpath::{ClassPath, ErrorKind, Lookalike};

use crate::build::{Item, class, deflated, jar, stored, zip};
use crate::{entries, failed, found, in_memory, list, names};

#[test]
fn sources_name_the_whole_way_in() {
    let war = zip([deflated("WEB-INF/lib/y.jar", jar("y"))]);
    let app = zip([
        deflated("Main.class", class("main")),
        // Large enough that the file is read in parts.
        stored("padding", vec![0; 1 << 20]),
        stored("BOOT-INF/lib/x.jar", jar("x")),
        deflated("web.WAR", war),
        deflated("Last.class", class("last")),
    ]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("app.jar");
    fs::write(&path, app).unwrap();
    let expected = [
        ("Main.class", "Main.class", "main"),
        ("BOOT-INF/lib/x.jar!/T.class", "T.class", "x"),
        ("web.WAR!/WEB-INF/lib/y.jar!/T.class", "T.class", "y"),
        ("Last.class", "Last.class", "last"),
    ];
    let expected =
        expected.map(|(way, name, field)| (format!("{}!/{way}", path.display()), name, class(field)));
    let entries = entries(&ClassPath::new().path(&path));
    let actual: Vec<_> =
        entries.iter().map(|it| (it.source().to_owned(), it.name(), it.bytes().to_vec())).collect();
    assert_eq!(actual, expected);
}

#[test]
fn nested_archives_are_known_by_content() {
    let outer = zip([
        deflated("plugin.hpi", jar("a")),
        stored("blob", jar("b")),
        deflated("cut.bin", &jar("c")[..80]),
        deflated("resources.jar", zip([stored("logo.png", "png")])),
    ]);
    assert_eq!(list(&in_memory(outer)), [found("x!/plugin.hpi!/T.class"), found("x!/blob!/T.class")]);
}

#[test]
fn a_bad_nested_jar_does_not_stop_the_rest() {
    let outer = zip([
        deflated("empty.jar", ""),
        Item { size: u32::MAX as u64 - 1, ..stored("lying.jar", jar("f")) },
        deflated("good.jar", jar("f")),
    ]);
    let expected = [
        failed("x!/empty.jar", ErrorKind::WrongContent(Lookalike::Empty)),
        failed("x!/lying.jar", ErrorKind::Truncated),
        found("x!/good.jar!/T.class"),
    ];
    assert_eq!(list(&in_memory(outer)), expected);
}

#[test]
fn a_cut_archive_is_not_taken_for_the_jar_stored_in_it() {
    let outer = zip([stored("a.jar", jar("f")), stored("rest", [0; 500])]);
    assert_eq!(list(&in_memory(&outer[..400]))[0], failed("x", ErrorKind::Truncated));
}

#[test]
fn a_jmod_gives_only_its_own_classes() {
    let content = zip([deflated("classes/a/B.class", class("f")), deflated("lib/jrt-fs.jar", jar("f"))]);
    assert_eq!(names(&in_memory([b"JM\x01\0", &content[..]].concat())), ["classes/a/B.class"]);
}

#[test]
fn the_filter_skips_classes_unread_and_still_enters_archives() {
    let broken = Item { method: 8, ..stored("Broken.class", [0xFF; 9]) };
    let outer = in_memory(zip([broken, stored("a.jar", jar("f"))]));
    assert_eq!(list(&outer), [failed("x!/Broken.class", ErrorKind::Damaged), found("x!/a.jar!/T.class")]);
    assert_eq!(list(&outer.clone().filter_names(|name| name == "T.class")), [found("x!/a.jar!/T.class")]);
    assert_eq!(list(&outer.filter_names(|_| false)), []);
    assert_eq!(list(&in_memory(class("f")).filter_names(|_| false)), [found("x")]);
}
