//! Everything decodes, and encodes back to the same bytes.

use std::path::PathBuf;

use classnom::ClassFile;
use classnom::format::{Encode, Encoder};

use crate::support::jdk::Jdk;
use crate::support::{corpus, fixtures};
use crate::tree::Printer;
use crate::{assert_none, distinct_classes};

/// What is wrong with the class.
fn faults(bytes: &[u8]) -> Vec<String> {
    let class = ClassFile::parse(bytes).unwrap();
    let decoded = Printer::whole(&class);
    let mut faults = Vec::from_iter(decoded.errors.iter().map(ToString::to_string));
    for (index, goal) in decoded.uses {
        let text = class.constant_pool.utf8(index).unwrap().to_str().unwrap();
        match goal.parse(&text) {
            Ok(parsed) if parsed.printed == text => {}
            Ok(parsed) => faults.push(format!("{text} prints as {}", parsed.printed)),
            Err(error) => faults.push(format!("{goal:?} {text}: {error}")),
        }
    }
    faults.extend(class.constant_pool.texts().filter_map(|text| Some(text.check().err()?.to_string())));
    if class.to_bytes().unwrap() != bytes {
        faults.push("to_bytes gives other bytes".into());
    }
    let mut encoder = Encoder::from_values(&class.constant_pool);
    class.encode(&mut encoder).unwrap();
    if encoder.into_bytes() != bytes {
        faults.push("encoding from values gives other bytes".into());
    }
    faults
}

fn check(paths: Vec<PathBuf>, at_least: usize) {
    let (mut classes, mut failures) = (0, Vec::new());
    for entry in distinct_classes(paths) {
        failures.extend(faults(entry.bytes()).iter().map(|fault| format!("{}: {fault}", entry.source())));
        classes += 1;
    }
    println!("{classes} classes, {} faults", failures.len());
    assert_none(&failures);
    assert!(classes >= at_least, "only {classes} classes");
}

#[test]
fn the_fixtures_round_trip() {
    check(vec![fixtures::folder()], 30);
}

#[test]
#[ignore = "needs JDK 17 and JDK 25"]
fn both_jdks_round_trip() {
    check(vec![Jdk::find(17).home, Jdk::find(25).home], 40_000);
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_round_trips() {
    check(corpus::jars(), 40_000);
}
