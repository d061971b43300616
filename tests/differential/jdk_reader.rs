//! Every constant, member, attribute, instruction, descriptor and signature, against JDK 25's reader.

use std::path::PathBuf;

use classnom::ClassFile;

use crate::support::jdk::Jdk;
use crate::support::{corpus, fixtures};
use crate::tree::Printer;
use crate::tree::jdk::{Question, ask};
use crate::{assert_none, distinct_classes};

/// The number of classes compared.
fn compare(paths: Vec<PathBuf>) -> usize {
    let (mut classes, mut size, mut differences) = (0, 0, Vec::new());
    let questions = distinct_classes(paths)
        .map(|entry| (entry.source().to_owned(), Question { goal: None, bytes: entry.into_bytes() }));
    ask(questions, |source, question, theirs| {
        let class = ClassFile::parse(&question.bytes).unwrap();
        let ours = Printer::whole(&class).text;
        if ours != theirs {
            let at = ours.bytes().zip(theirs.bytes()).take_while(|(a, b)| a == b).count();
            let near = |tree: &str| String::from_iter(tree.chars().skip(at.saturating_sub(80)).take(200));
            differences.push(format!("{source}\n  classnom: {}\n  JDK:      {}", near(&ours), near(theirs)));
        }
        classes += 1;
        size += ours.len();
    });
    println!("{classes} classes, {} MB of trees, {} differences", size / 1_000_000, differences.len());
    assert_none(&differences);
    classes
}

#[test]
#[ignore = "needs JDK 25"]
fn jdk_25_and_the_fixtures_read_as_the_jdk_reads_them() {
    assert!(compare(vec![fixtures::folder(), Jdk::find(25).home]) > 20_000);
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn the_corpus_reads_as_the_jdk_reads_it() {
    assert!(compare(corpus::jars()) > 40_000);
}
