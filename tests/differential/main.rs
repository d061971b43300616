//! Reads what real compilers wrote, and compares it with what `java.lang.classfile` reads.
#![cfg(feature = "classpath")]

mod jdeps;
mod jdk_reader;
mod round_trip;
#[path = "../support/mod.rs"]
mod support;
#[path = "../support/tree/mod.rs"]
mod tree;

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use classnom::classpath::{ClassPath, Entry, ErrorKind};

/// The classes under `paths`. Jars bundle one another, so equal bytes come only once.
fn distinct_classes(paths: Vec<PathBuf>) -> impl Iterator<Item = Entry> {
    let (mut seen, hasher) = (HashSet::new(), RandomState::new());
    let entries = ClassPath::new().paths(paths).into_iter();
    // Some of Debian's jars hold only resources.
    let entries =
        entries.filter(|entry| !matches!(entry, Err(error) if error.kind() == ErrorKind::NoClasses));
    entries.map(Result::unwrap).filter(move |entry| seen.insert(hasher.hash_one(entry.bytes())))
}

fn assert_none(failures: &[String]) {
    assert!(
        failures.is_empty(),
        "{} failures:\n{}",
        failures.len(),
        failures[..failures.len().min(20)].join("\n")
    );
}
