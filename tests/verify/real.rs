//! Classes that run get no error, and none is too costly to verify.

use std::ops::ControlFlow;
use std::path::PathBuf;

use classnom::ClassFile;
use classnom::classpath::{ClassPath, Entry, ErrorKind};
use classnom::hierarchy::Hierarchy;
use classnom::verify::verify;

use crate::support::corpus;
use crate::support::jdk::Jdk;

/// Verifies the classes at `path` against themselves and `others`. Gives how many there are, and how
/// many of them depend on a missing class.
fn verify_all(path: PathBuf, others: &Hierarchy<'_>) -> (usize, usize) {
    let hierarchy = others.with_first(ClassPath::new().path(&path).index());
    let verify = |entry: Entry| (verify(&ClassFile::parse(entry.bytes()).unwrap(), &hierarchy), entry);
    let (mut classes, mut undecided) = (0, 0);
    let _ = ClassPath::new().path(path).map_in_order(verify, |result, _| {
        match result {
            Ok((verification, entry)) => {
                assert_eq!(verification.findings, [], "{}", entry.source());
                classes += 1;
                undecided += usize::from(!verification.assumptions.is_empty());
            }
            Err(error) => assert_eq!(error.kind(), ErrorKind::NoClasses, "{error}"),
        }
        ControlFlow::<()>::Continue(())
    });
    (classes, undecided)
}

#[test]
#[ignore = "needs JDK 17 and 25"]
fn the_jdks_pass_with_no_assumption() {
    for version in [17, 25] {
        let (classes, undecided) =
            verify_all(Jdk::find(version).home.join("lib/modules"), &Hierarchy::empty());
        println!("JDK {version}: {classes} classes");
        assert!(classes > 20_000 && undecided == 0, "{undecided} of {classes}");
    }
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn the_corpus_has_no_finding() {
    let others = ClassPath::new().path(Jdk::find(25).home.join("lib/modules")).paths(corpus::jars());
    let others = Hierarchy::new(others.index());
    let counts = corpus::jars().into_iter().map(|jar| verify_all(jar, &others));
    let (classes, undecided) = counts.fold((0, 0), |sum, jar| (sum.0 + jar.0, sum.1 + jar.1));
    println!("corpus: {classes} classes, of which {undecided} depend on a missing class");
    assert!(classes > 50_000 && undecided * 10 < classes);
}
