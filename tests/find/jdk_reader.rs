//! The same answers as a search through `java.lang.classfile`.

use std::collections::BTreeSet;

use classnom::classpath::{ClassPath, ErrorKind};
use classnom::find::{Problem, Query};

use crate::support::corpus;
use crate::support::jdk::{Jdk, run};

const ANNOTATIONS: [&str; 4] = [
    "java.lang.Deprecated",
    "org.jetbrains.annotations.NotNull",
    "org.jetbrains.annotations.Nullable",
    "jdk.jfr.Label",
];
const SUPERTYPES: [&str; 2] = ["java.util.Collection", "java.lang.Throwable"];

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn annotations_subtypes_and_records_agree() {
    let jdk = Jdk::find(25);
    let output = run(jdk
        .program("FindClasses.java")
        .arg(ANNOTATIONS.join(","))
        .arg(SUPERTYPES.join(","))
        .args(corpus::jars()));
    let path = ClassPath::new().paths(corpus::jars()).path(&jdk.home);
    let search = |query: Query| {
        let (matches, problems) = query.run(&path);
        let is_harmless =
            |it: &Problem| matches!(it, Problem::Container(it) if it.kind() == ErrorKind::NoClasses);
        assert!(problems.iter().all(is_harmless), "{problems:?}");
        assert!(matches.len() > 50, "{query:?} finds too little to compare");
        matches
    };

    let mut ours: Vec<_> =
        search(Query::new().records()).iter().map(|it| format!("record {}", it.class)).collect();
    for name in SUPERTYPES {
        let subtypes: BTreeSet<_> =
            search(Query::new().subtype_of(name)).into_iter().map(|it| it.class).collect();
        ours.extend(subtypes.iter().map(|class| format!("subtype {name} {class}")));
    }
    for name in ANNOTATIONS {
        for found in search(Query::new().annotation(name)) {
            ours.extend(found.uses.iter().map(|it| {
                let member = it.member.as_ref().map_or("", |member| &member.name);
                format!("use {name} {} {member} {:?} {}", found.class, it.place, it.annotation.values.len())
            }));
        }
    }

    let mut theirs: Vec<_> = output.lines().collect();
    ours.sort();
    theirs.sort();
    println!("{} answers", theirs.len());
    assert_eq!(ours.iter().zip(&theirs).find(|(ours, theirs)| ours != *theirs), None);
    assert_eq!(ours.len(), theirs.len());
}
