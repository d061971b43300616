//! Classes that run get no error, and their warnings are true.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use classnom::classpath::{ClassPath, Entry, ErrorKind};
use classnom::validate::{Finding, Severity, validate_bytes};

use crate::support::jdk::Jdk;
use crate::support::{corpus, hotspot};

/// The classes that have findings.
fn flawed(class_path: ClassPath, at_least: usize) -> Vec<(Entry, Vec<Finding>)> {
    let (mut count, mut flawed) = (0, Vec::new());
    let check = |entry: Entry| (validate_bytes(entry.bytes()), entry);
    let _ = class_path.map_in_order(check, |result, _| {
        match result {
            Ok((findings, entry)) => {
                count += 1;
                flawed.extend((!findings.is_empty()).then_some((entry, findings)));
            }
            // A few jars of the corpus hold only resources.
            Err(error) => assert_eq!(error.kind(), ErrorKind::NoClasses, "{error}"),
        }
        ControlFlow::<()>::Continue(())
    });
    println!("{count} classes, {} with findings", flawed.len());
    assert!(count >= at_least, "only {count} classes were read");
    flawed
}

#[test]
#[ignore = "needs JDK 17 and 25"]
fn the_jdks_have_no_finding() {
    for version in [17, 25] {
        assert_eq!(flawed(ClassPath::new().path(Jdk::find(version).home.join("lib/modules")), 20_000), []);
    }
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn the_corpus_has_no_error_and_the_jdk_confirms_each_warning() {
    let flawed = flawed(ClassPath::new().paths(corpus::jars()), 50_000);
    let opinions = hotspot::ask("ListFlaws.java", flawed.iter().map(|(entry, _)| entry.bytes()), &[]);
    let mut counts = BTreeMap::<_, usize>::new();
    for ((entry, findings), opinion) in flawed.iter().zip(opinions) {
        assert!(
            findings.iter().all(|it| it.severity == Severity::Warning),
            "{}: {findings:#?}",
            entry.source()
        );
        let mut rules: Vec<_> = findings.iter().map(|finding| finding.rule.name()).collect();
        rules.sort_unstable();
        assert_eq!(rules.join(" "), opinion, "{}: {findings:#?}", entry.source());
        rules.into_iter().for_each(|rule| *counts.entry(rule).or_default() += 1);
    }
    println!("warnings: {counts:?}");
    assert!(!counts.is_empty(), "the corpus has known flaws, and none was found");
}
