//! The `classpath` feature, through its public API.
#![cfg(feature = "classpath")]

#[path = "../support/mod.rs"]
mod support;

mod build;
mod folders;
mod images;
mod index;
mod jdk_index;
mod jdk_tools;
mod limits;
mod modules;
mod nesting;
mod odd_jars;
mod parallel;
mod signed;
mod typed;
mod verdicts;
mod work;
mod wrong_input;

use classnom::classpath::{ClassPath, Entry, Error, ErrorKind};

/// The JVMs of these tests end too soon to gain from the optimising compiler.
const QUICK_JVM: [(&str, &str); 1] = [("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")];

/// Each result's source, with the kind of error if it is one.
type Listing = Vec<(String, Option<ErrorKind>)>;

fn in_memory(bytes: impl Into<Vec<u8>>) -> ClassPath {
    ClassPath::new().bytes("x", bytes)
}

fn list(class_path: &ClassPath) -> Listing {
    let row = |result: Result<Entry, Error>| match result {
        Ok(entry) => (entry.source().to_owned(), None),
        Err(error) => (error.source().to_owned(), Some(error.kind())),
    };
    class_path.entries().map(row).collect()
}

fn found(source: &str) -> (String, Option<ErrorKind>) {
    (source.to_owned(), None)
}

fn failed(source: &str, kind: ErrorKind) -> (String, Option<ErrorKind>) {
    (source.to_owned(), Some(kind))
}

/// The entries of a class path that has no errors.
fn entries(class_path: &ClassPath) -> Vec<Entry> {
    class_path.entries().map(Result::unwrap).collect()
}

fn names(class_path: &ClassPath) -> Vec<String> {
    entries(class_path).iter().map(|entry| entry.name().to_owned()).collect()
}

/// The error of a class path that gives nothing else.
fn only_error(class_path: &ClassPath) -> Error {
    let mut results: Vec<_> = class_path.entries().collect();
    assert_eq!(results.len(), 1, "{results:?}");
    results.remove(0).unwrap_err()
}
