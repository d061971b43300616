//! A modular jar's descriptor against its content, as `ModuleFinder` judges it.

use classnom::validate::Rule::ModuleContent;
use classnom::validate::Severity::{Error, Warning};

use crate::build::{Item, manifest, named_class, stored, utf8, zip};
use crate::verdicts::{Case, assert_ours, assert_the_jvms};

/// The `module-info` (JVMS 4.7.25 to 4.7.27) of a module that uses the package `q` and the class `q/C` as
/// `uses` says, and lists `packages`.
fn descriptor(uses: &str, packages: &[&str]) -> Vec<u8> {
    let words = |words: &[u16]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
    // Each name is at an odd index, and its constant at the next.
    let named = [
        (7, "module-info"),
        (19, "m"),
        (19, "java.base"),
        (20, "p"),
        (20, "q"),
        (7, "q/C"),
        (7, "java/lang/Runnable"),
    ];
    let mut bytes = [&b"\xCA\xFE\xBA\xBE"[..], &words(&[0, 53, 18])].concat();
    for (index, (tag, name)) in (1..).step_by(2).zip(named) {
        bytes.extend([utf8(name), vec![tag], words(&[index])].concat());
    }
    bytes.extend(["Module", "ModuleMainClass", "ModulePackages"].into_iter().flat_map(utf8));
    let directive = |name, row: &[u16]| if uses == name { [&[1], row].concat() } else { vec![0] };
    let module = [
        vec![4, 0, 0, 1, 6, 0x8000, 0],
        directive("exports", &[10, 0, 0]),
        directive("opens", &[10, 0, 0]),
        vec![0],
        directive("provides", &[14, 1, 12]),
    ];
    let mut attributes = vec![(15, module.concat())];
    attributes.extend((uses == "main").then(|| (16, vec![12])));
    let listed = packages.iter().map(|name| if *name == "p" { 8 } else { 10 });
    attributes.extend(
        (!packages.is_empty()).then(|| (17, [packages.len() as u16].into_iter().chain(listed).collect())),
    );
    bytes.extend(words(&[0x8000, 2, 0, 0, 0, 0, attributes.len() as u16]));
    for (name, body) in attributes {
        bytes.extend(words(&[&[name, 0, 2 * body.len() as u16], &body[..]].concat()));
    }
    bytes
}

fn file(name: &str) -> Item {
    stored(name, name.strip_suffix(".class").map(|class| named_class(class, "f")).unwrap_or_default())
}

fn cases() -> Vec<Case> {
    let jar = |uses, packages: &[&str], files: &[&str]| {
        zip(files
            .iter()
            .map(|name| file(name))
            .chain([file("p/A.class"), stored("module-info.class", descriptor(uses, packages))]))
    };
    let versioned = |text| {
        zip([
            manifest(text),
            file("p/A.class"),
            stored("META-INF/versions/9/module-info.class", descriptor("exports", &[])),
        ])
    };
    let (refused, doubtful) = (Some((Error, ModuleContent)), Some((Warning, ModuleContent)));
    vec![
        ("exported", jar("exports", &[], &["q/C.class"]), None),
        ("exported, absent", jar("exports", &[], &["q/", "q/r/C.class"]), refused),
        ("exported, absent, listed", jar("exports", &["p", "q"], &[]), doubtful),
        ("opened, with a resource", jar("opens", &[], &["q/r.txt"]), None),
        ("opened, absent", jar("opens", &[], &[]), refused),
        ("provider", jar("provides", &[], &["q/C.class"]), None),
        ("provider absent", jar("provides", &[], &["q/D.class"]), doubtful),
        ("provider's package absent", jar("provides", &[], &[]), refused),
        ("main class's package absent", jar("main", &[], &[]), refused),
        ("unnamed package", jar("", &[], &["T.class"]), refused),
        ("unnamed package, with a list", jar("", &["p"], &["T.class"]), doubtful),
        ("not listed", jar("", &["p"], &["q/C.class"]), doubtful),
        ("versioned descriptor", versioned("Multi-Release: true\n"), refused),
        ("versioned descriptor that is never read", versioned("A: b\n"), None),
    ]
}

#[test]
fn modular_jars_are_judged() {
    assert_ours(&cases());
}

#[test]
fn a_spring_boot_jar_is_not_judged_as_a_module() {
    let class = stored("BOOT-INF/classes/q/C.class", named_class("q/C", "f"));
    assert_ours(&[(
        "repackaged",
        zip([class, stored("module-info.class", descriptor("exports", &[]))]),
        None,
    )]);
}

#[test]
#[ignore = "needs JDK 25"]
fn the_jvm_gives_the_verdicts_in_the_table() {
    assert_the_jvms("module", &cases());
}
