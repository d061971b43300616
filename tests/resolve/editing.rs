//! The example that annotates a record component.

use classnom::ClassFile;

use crate::support::fixtures;
use crate::support::jdk::{Jdk, run};
use crate::support::shapes::texts;

#[allow(dead_code)]
#[path = "../../examples/annotate_record.rs"]
mod example;

#[test]
fn the_annotation_joins_those_that_are_there() {
    let bytes = example::annotate(&fixtures::load("sample/Pair"), "first", "p/New").unwrap();
    let components = ClassFile::parse(&bytes).unwrap().declaration().record_components.unwrap();
    assert_eq!(texts(&components[0].annotations), ["@sample.Marker(\"first\")", "@p.New"]);
    assert!(example::annotate(&fixtures::load("sample/Pair"), "absent", "p/New").is_err());
}

#[test]
#[ignore = "needs JDK 25"]
fn reflection_sees_the_annotation() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = example::annotate(&fixtures::load("sample/Point"), "y", "sample/Marker").unwrap();
    std::fs::create_dir(folder.path().join("sample")).unwrap();
    std::fs::write(folder.path().join("sample/Point.class"), bytes).unwrap();
    let output = run(Jdk::find(25)
        .program("Components.java")
        .arg("sample.Point")
        .arg(folder.path())
        .arg(fixtures::folder()));
    assert_eq!(output.lines().collect::<Vec<_>>(), ["x []", "y [@sample.Marker(\"\")]"]);
}
