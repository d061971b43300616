//! `ClassFile::references` against the dependencies that `jdeps -v` lists.

use std::collections::{HashMap, HashSet};
use std::env;

use classnom::ClassFile;
use classnom::classpath::ClassPath;

use crate::assert_none;
use crate::support::jdk::{self, Jdk};
use crate::support::{corpus, fixtures};

/// `CLASSNOM_JDEPS_JARS` sets how many jars of the corpus are compared, spread evenly over it.
#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn references_cover_all_that_jdeps_lists() {
    let wanted = env::var("CLASSNOM_JDEPS_JARS").map_or(6, |count| count.parse().unwrap());
    let jars = corpus::jars();
    let paths = jars.iter().step_by(jars.len().div_ceil(wanted)).cloned().chain([fixtures::folder()]);
    let (folder, mut ours) = (tempfile::tempdir().unwrap(), HashMap::new());
    // As loose files and without descriptors, since jdeps would otherwise want each module's dependencies.
    for entry in ClassPath::new().paths(paths).into_iter().flatten() {
        let class = ClassFile::parse(entry.bytes()).unwrap();
        let name = class.name().unwrap().to_string().replace('/', ".");
        if !name.ends_with("-info") && !ours.contains_key(&name) {
            std::fs::write(folder.path().join(format!("{}.class", ours.len())), entry.bytes()).unwrap();
            let names = class.references().filter_map(|it| Some(it.unwrap().class_name()?.replace('/', ".")));
            ours.insert(name, names.collect::<HashSet<_>>());
        }
    }
    let mut jdeps = Jdk::find(25).tool("jdeps");
    jdeps.args(["-J-XX:+UseSerialGC", "-J-XX:TieredStopAtLevel=1", "-v", "-filter:none"]).arg(folder.path());
    let (mut compared, mut failures) = (0, Vec::new());
    for line in jdk::run(&mut jdeps).lines().filter(|line| line.starts_with(' ')) {
        let [from, "->", to, ..] = line.split_whitespace().collect::<Vec<_>>()[..] else { panic!("{line}") };
        compared += 1;
        failures.extend((from != to && !ours[from].contains(to)).then(|| format!("{from} lacks {to}")));
    }
    println!("{} classes, {compared} dependencies, {} missing", ours.len(), failures.len());
    assert_none(&failures);
    assert!(compared > 2 * ours.len(), "only {compared} dependencies");
}
