//! Asks HotSpot 25 whether it loads classes. They are defined and linked, and never run.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use super::jdk::{self, Jdk};

/// The answer for a class that links, or a module that the module system reads.
pub const LINKED: &str = "linked";

/// For each class, [`LINKED`] or the simple name and message of what was thrown.
pub fn define<'a>(classes: impl IntoIterator<Item = &'a [u8]>, class_path: &[PathBuf]) -> Vec<String> {
    ask("DefineClasses.java", classes, class_path)
}

/// Runs a program that reads a file of classes and prints a line for each.
pub fn ask<'a>(
    program: &str,
    classes: impl IntoIterator<Item = &'a [u8]>,
    class_path: &[PathBuf],
) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut out = BufWriter::new(file.as_file());
    let mut count = 0;
    for class in classes {
        out.write_all(&u32::try_from(class.len()).unwrap().to_be_bytes()).unwrap();
        out.write_all(class).unwrap();
        count += 1;
    }
    out.flush().unwrap();
    let mut java = Jdk::find(25).program(program);
    java.env("JDK_JAVA_OPTIONS", "--enable-preview --source 25 -XX:+UseSerialGC -XX:TieredStopAtLevel=1");
    let answers: Vec<_> =
        jdk::run(java.arg(file.path()).args(class_path)).lines().map(String::from).collect();
    assert_eq!(answers.len(), count);
    answers
}
