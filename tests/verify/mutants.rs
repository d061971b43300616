//! Our verdict beside HotSpot's, on real methods with one change each.
//!
//! `CLASSNOM_MUTANTS` sets how many there are, and `CLASSNOM_SEED` which.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs};

use classnom::classpath::ClassPath;
use classnom::format::Version;
use classnom::hierarchy::Hierarchy;
use classnom::validate::{Rule, Severity};
use classnom::verify::{Verification, check};
use classnom::{ClassFile, validate};
use fastrand::Rng;

use crate::judge::{self, Library, name_of};
use crate::mutate::{Mutant, mutate};
use crate::support::corpus;
use crate::support::hotspot::LINKED;
use crate::support::jdk::{self, Jdk};

/// The output of javac, kotlinc, scalac and Clojure, which needs nothing but the JDK.
const JARS: [&str; 4] = ["guava", "kotlin-stdlib-1", "scala-library", "clojure"];

#[derive(Debug, Default)]
struct Tally {
    mutants: usize,
    linked: usize,
    with_subroutines: usize,
    false_passes: usize,
    false_errors: usize,
    false_errors_without_classes: usize,
}

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn jar(name: &str) -> std::path::PathBuf {
    let is_it = |jar: &std::path::PathBuf| jar.file_name().unwrap().to_string_lossy().starts_with(name);
    corpus::jars().into_iter().find(is_it).expect(name)
}

/// No library of the corpus is old enough to have subroutines.
fn class_with_subroutines() -> Vec<u8> {
    let out = tempfile::tempdir().unwrap();
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/java/Subroutines.java");
    let mut ecj = Jdk::find(17).tool("java");
    ecj.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp"]).arg(jar("eclipse-jdt-core"));
    ecj.args(["org.eclipse.jdt.internal.compiler.batch.Main", "-1.3", "-nowarn", "-d"]);
    jdk::run(ecj.arg(out.path()).arg(source));
    fs::read(out.path().join("Subroutines.class")).unwrap()
}

fn is_refused(verification: &Verification) -> bool {
    assert!(verification.findings.iter().all(|finding| finding.rule != Rule::NotVerified));
    verification.findings.iter().any(|finding| finding.severity == Severity::Error)
}

/// The class with another version, if its format allows that.
fn relabelled(bytes: &[u8], major: u16) -> Option<Vec<u8>> {
    let mut class = ClassFile::parse(bytes).unwrap();
    class.version = Version::new(major, if major == 45 { 3 } else { 0 });
    validate(&class)
        .iter()
        .all(|finding| finding.severity == Severity::Warning)
        .then(|| class.to_bytes().unwrap())
}

/// A third each for inference, for version 50 and for type checking. One in twelve is of `subroutines`.
fn mutants(rng: &mut Rng, libraries: &[Vec<Vec<u8>>], subroutines: &[u8], count: usize) -> Vec<Mutant> {
    let mut mutants = Vec::new();
    while mutants.len() < count {
        let turn = mutants.len() % 24;
        let major = [rng.u16(45..=49), 50, rng.choice([51, 52, 61, 69]).unwrap()][turn % 3];
        let original =
            if turn < 2 { subroutines } else { rng.choice(&libraries[turn / 3 % libraries.len()]).unwrap() };
        // A class from before version 50 has no frames to be checked against.
        if major > 50 && ClassFile::parse(original).unwrap().version.major < 50 && rng.u8(..8) > 0 {
            continue;
        }
        mutants.extend(mutate(rng, original, major).filter(|_| relabelled(original, major).is_some()));
    }
    mutants
}

#[test]
#[ignore = "needs JDK 17 and 25, and the corpus"]
fn mutants_get_the_verdict_of_hotspot() {
    let read = |name| {
        Vec::from_iter(ClassPath::new().path(jar(name)).into_iter().map(|it| it.unwrap().bytes().to_vec()))
    };
    let (libraries, subroutines) = (JARS.map(read), class_with_subroutines());
    let library: Library = libraries.iter().flatten().map(|class| (name_of(class), class.clone())).collect();
    let mut rng = Rng::with_seed(setting("CLASSNOM_SEED", 1));
    let mutants = mutants(&mut rng, &libraries, &subroutines, setting("CLASSNOM_MUTANTS", 4000) as usize);
    let answers = judge::link(&library, mutants.iter().map(|mutant| &mutant.class[..]));

    let jdk = ClassPath::new().path(Jdk::find(25).home.join("lib/modules")).index();
    let (hierarchy, nothing) = (Hierarchy::new((library, jdk)), Hierarchy::empty());
    let mut tallies = BTreeMap::<_, Tally>::new();
    let mut wrong = Vec::new();
    for (number, (mutant, answer)) in mutants.iter().zip(&answers).enumerate() {
        let class = ClassFile::parse(&mutant.class).unwrap();
        let (ours, links) = (check(&class, &hierarchy), answer == LINKED);
        // Where the JVM lacks a class, so must we, unless the code fails whatever that class is.
        let is_caught = is_refused(&ours) || answer.starts_with("NoClassDef") && !ours.assumptions.is_empty();
        let is_false_error = links && (is_refused(&ours) || !ours.assumptions.is_empty());
        let is_false_without_classes = links && is_refused(&check(&class, &nothing));
        let group = match class.version.major {
            ..50 => "45 to 49",
            50 => "50",
            _ => "51 on",
        };
        for tally in [group, "all"] {
            let tally = tallies.entry(tally).or_default();
            tally.mutants += 1;
            tally.linked += usize::from(links);
            tally.with_subroutines += usize::from(mutant.has_subroutine);
            tally.false_passes += usize::from(!links && !is_caught);
            tally.false_errors += usize::from(is_false_error);
            tally.false_errors_without_classes += usize::from(is_false_without_classes);
        }
        if is_false_error || is_false_without_classes || !links && !is_caught {
            let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("mutant-{number}.class"));
            fs::write(&file, &mutant.class).unwrap();
            let Mutant { kind, method, .. } = mutant;
            wrong.push(format!(
                "{} ({kind}, {}, {method}): {answer}; {ours:?}",
                file.display(),
                class.version
            ));
        }
    }
    tallies.iter().for_each(|(versions, tally)| println!("{versions}: {tally:?}"));
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    let all = &tallies["all"];
    assert!(all.linked * 5 >= all.mutants && all.with_subroutines * 20 >= all.mutants);
}
