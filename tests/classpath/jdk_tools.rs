//! Real archives hold the classes that the JDK's tools find in them.

use std::fs;
use std::path::Path;

use classnom::classpath::ClassPath;

use crate::support::corpus;
use crate::support::jdk::{self, Jdk};
use crate::{QUICK_JVM, entries};

fn sorted(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut names: Vec<_> = names.filter(|name| name.ends_with(".class")).collect();
    names.sort();
    names
}

/// Every class must also have the checksum that its archive records.
fn our_names(class_path: ClassPath) -> Vec<String> {
    sorted(class_path.entries().map(Result::unwrap).map(|entry| {
        assert_eq!(entry.warnings(), [], "{}", entry.source());
        entry.name().to_owned()
    }))
}

fn image_names(jdk: &Jdk, home: &Path) -> Vec<String> {
    let listing = jdk::run(jdk.tool("jimage").envs(QUICK_JVM).arg("list").arg(home.join("lib/modules")));
    let modules = listing.split("Module: ").skip(1).map(|part| part.split_once('\n').unwrap());
    sorted(modules.flat_map(|(module, names)| {
        names.lines().map(move |name| format!("{}/{}", module.trim(), name.trim()))
    }))
}

/// What `jar` or `jmod` lists for each of the archives.
fn assert_listed_by(jdk: &Jdk, tool: [&str; 2], archives: &[impl AsRef<Path>]) {
    let listings = jdk::run(
        jdk.program("RunTool.java").envs(QUICK_JVM).args(tool).args(archives.iter().map(AsRef::as_ref)),
    );
    let listings: Vec<_> = listings.split_terminator('\0').collect();
    assert!(!archives.is_empty() && listings.len() == archives.len());
    for (archive, listing) in archives.iter().zip(listings) {
        let expected = sorted(listing.lines().map(str::to_owned));
        let class_path = ClassPath::new().path(archive);
        let actual = if expected.is_empty() {
            class_path.entries().flatten().map(|entry| entry.name().to_owned()).collect()
        } else {
            our_names(class_path)
        };
        assert!(
            actual == expected,
            "{}: {} for {}",
            archive.as_ref().display(),
            actual.len(),
            expected.len()
        );
    }
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn jars_hold_what_jar_lists() {
    assert_listed_by(&Jdk::find(25), ["jar", "tf"], &corpus::jars());
}

#[test]
#[ignore = "needs JDK 17 with its jmods"]
fn jmods_hold_what_jmod_lists() {
    let jdk = Jdk::find(17);
    let jmods: Vec<_> =
        fs::read_dir(jdk.home.join("jmods")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_listed_by(&jdk, ["jmod", "list"], &jmods);
}

#[test]
#[ignore = "needs JDK 17 and JDK 25"]
fn jdk_homes_hold_what_jimage_lists() {
    for jdk in [Jdk::find(17), Jdk::find(25)] {
        let expected = image_names(&jdk, &jdk.home);
        assert!(expected.len() > 20_000 && our_names(ClassPath::new().path(&jdk.home)) == expected);
    }
}

/// Links `java.base` twice: zipped in the native byte order, which is the only one that `jimage` reads, and
/// with shared strings in the other.
#[test]
#[ignore = "needs JDK 17 with its jmods"]
fn compressed_images_hold_what_jimage_extracts() {
    let jdk = &Jdk::find(17);
    let folder = tempfile::tempdir().unwrap();
    let orders = if cfg!(target_endian = "little") { ["little", "big"] } else { ["big", "little"] };
    let homes = [(orders[0], "2"), (orders[1], "1")].map(|(order, compression)| {
        let home = folder.path().join(order);
        let options =
            ["--add-modules", "java.base", "--compress", compression, "--endian", order, "--output"];
        jdk::run(jdk.tool("jlink").envs(QUICK_JVM).args(options).arg(&home));
        home
    });
    let extracted = folder.path().join("extracted");
    jdk::run(
        jdk.tool("jimage")
            .envs(QUICK_JVM)
            .args(["extract", "--dir"])
            .arg(&extracted)
            .arg(homes[0].join("lib/modules")),
    );
    let expected = image_names(jdk, &homes[0]);
    for home in homes {
        let entries = entries(&ClassPath::new().path(&home));
        assert!(sorted(entries.iter().map(|entry| entry.name().to_owned())) == expected);
        for entry in entries {
            assert!(entry.bytes() == fs::read(extracted.join(entry.name())).unwrap(), "{}", entry.source());
        }
    }
}
