//! The cases of `changes.txt`, each for a random release and with its statements in a random place.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{env, fs};

use classnom::classpath::ClassPath;
use fastrand::Rng;

use crate::support::jdk::{self, Jdk};

const RELEASES: [u32; 3] = [8, 17, 25];

/// The body of the client's class, with `%` for the statements.
const PLACES: [&str; 6] = [
    "public void run() { % }",
    "public void run() { Runnable body = () -> { % }; body.run(); }",
    "public void run() { new Object() { void go() { % } }.go(); }",
    "public void run() { new In(); } private static class In { private In() { % } }",
    "public void run() { new In(); } static class In { static { % } }",
    "public void run() { for (long turn = 0; turn < 2; turn++) try { % } finally { hashCode(); } }",
];

struct Case {
    title: &'static str,
    outcome: &'static str,
    lines: Vec<(&'static str, &'static str)>,
}

fn cases() -> Vec<Case> {
    let case = |text: &'static str| {
        let mut lines = text.lines();
        let (title, outcome) = lines.next().unwrap().split_once(" -> ").unwrap();
        Case { title, outcome, lines: lines.map(|line| line.split_once(' ').unwrap()).collect() }
    };
    include_str!("changes.txt").split("\n== ").skip(1).map(case).collect()
}

impl Case {
    fn text(&self, key: &str) -> String {
        let lines = self.lines.iter().filter(|line| line.0 == key);
        lines.map(|line| line.1.replace("pub ", "public ") + "\n").collect()
    }

    /// Writes the sources into the packages `root.lib` and `root.app`.
    fn write(&self, folder: &Path, root: &str, rng: &mut Rng) {
        let since = self.text("since").trim().parse().unwrap_or(8);
        let release = rng.choice(&RELEASES[RELEASES.partition_point(|&it| it < since)..]).unwrap();
        let body = rng.choice(PLACES).unwrap().replace('%', &self.text("run"));
        let client = format!("{} public class Main implements Runnable {{ {body} }}", self.text("app"));
        for (version, package, text) in [
            ("old", "lib", self.text("both") + &self.text("old")),
            ("new", "lib", self.text("both") + &self.text("new")),
            ("old", "app", client),
            ("new", "app", self.text("stub")),
        ] {
            let folder = folder.join(format!("{release}/{version}"));
            fs::create_dir_all(&folder).unwrap();
            let head = format!("package {root}.{package}; import {root}.lib.*; import {root}.app.*;");
            // A package needs a class to be imported.
            fs::write(
                folder.join(format!("{root}{package}.java")),
                format!("{head} class Of{package} {{}} {text}"),
            )
            .unwrap();
        }
    }
}

#[test]
#[ignore = "needs JDK 25"]
fn each_binary_change_raises_what_hotspot_raises() {
    let rounds = env::var("CLASSNOM_ROUNDS").map_or(1, |it| it.parse().unwrap());
    let (cases, folder, jdk) = (cases(), tempfile::tempdir().unwrap(), Jdk::find(25));
    for number in 0..rounds * cases.len() {
        cases[number % cases.len()].write(
            folder.path(),
            &format!("c{number}"),
            &mut Rng::with_seed(number as u64),
        );
    }
    let batches = RELEASES.map(|release| folder.path().join(release.to_string()));
    let answers =
        jdk::run(jdk.program("RunChanges.java").env("JDK_JAVA_OPTIONS", crate::QUICK_JVM).args(&batches));

    let class_path =
        batches.iter().fold(ClassPath::new(), |all, it| all.path(it.join("app")).consult(it.join("lib")));
    let mut findings = BTreeMap::<_, Vec<_>>::new();
    for finding in crate::link_all(&crate::linkage(class_path, &jdk)) {
        findings.entry(finding.class.split('.').next().unwrap().to_owned()).or_default().push(finding);
    }
    let mut differences = Vec::new();
    for (root, answer) in answers.lines().map(|line| line.split_once(' ').unwrap()) {
        let case = &cases[root[1..].parse::<usize>().unwrap() % cases.len()];
        let (theirs, found) = (answer.split(' ').next().unwrap(), findings.remove(root).unwrap_or_default());
        let ours: BTreeSet<_> = found.iter().map(|finding| finding.throws.unwrap_or("nothing")).collect();
        let is_silent = theirs == "ran" || case.outcome.ends_with(" unseen");
        if case.outcome.trim_end_matches(" unseen") != theirs
            || !ours.into_iter().eq((!is_silent).then_some(theirs))
        {
            let found = crate::support::shapes::texts(found);
            differences.push(format!(
                "{}\n  expected {}\n  HotSpot {answer}\n  ours {found:?}",
                case.title, case.outcome
            ));
        }
    }
    let unseen = cases.iter().filter(|case| case.outcome.ends_with(" unseen")).count();
    println!(
        "{} runs of {} changes, of which link cannot see {unseen}",
        answers.lines().count(),
        cases.len()
    );
    assert_eq!(answers.lines().count(), rounds * cases.len());
    assert!(differences.is_empty(), "{} differences:\n{}", differences.len(), differences.join("\n"));
}
