//! Damages real classes, and compares our verdict with HotSpot's.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::LazyLock;

use classnom::ClassFile;
use classnom::classpath::{ClassPath, Entry};
use classnom::hierarchy::Hierarchy;
use classnom::validate::{Finding, Severity, validate_bytes};
use fastrand::Rng;

use crate::mutate;
use crate::support::hotspot::{self, LINKED};
use crate::support::jdk::Jdk;
use crate::support::{corpus, fixtures};

/// One jar from each compiler: javac, groovyc, kotlinc, scalac and Clojure's.
const JARS: [&str; 5] = ["guava", "groovy-2", "kotlin-stdlib-1", "scala-library", "clojure"];

const SEEDS_PER_SOURCE: usize = 150;

/// Classes that link before they are damaged.
static SEEDS: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    // Only the boot loader may define classes in `java`, so the JDK's come from its tools.
    let jdk = ClassPath::new().path(Jdk::find(25).home.join("lib/modules"));
    let tools = jdk.filter_names(|name| {
        name.starts_with("jdk.compiler/com/sun/source/") || name.starts_with("jdk.jshell/")
    });
    let sources = class_path().into_iter().map(|path| ClassPath::new().path(path)).chain([tools]);
    let mut rng = Rng::with_seed(1);
    let mut seeds = Vec::new();
    for source in sources {
        let mut entries: Vec<_> = source.entries().map(Result::unwrap).collect();
        entries.retain(|entry| !entry.name().ends_with("module-info.class") && entry.bytes().len() < 16_000);
        entries.sort_by(|a, b| a.name().cmp(b.name()));
        rng.shuffle(&mut entries);
        seeds.extend(entries.into_iter().take(SEEDS_PER_SOURCE));
    }
    let mut answers = hotspot::define(seeds.iter().map(Entry::bytes), &class_path()).into_iter();
    seeds.retain(|_| answers.next().unwrap() == LINKED);
    assert!(seeds.len() >= 500, "only {} classes link", seeds.len());
    seeds
});

fn class_path() -> Vec<PathBuf> {
    let jars = corpus::jars();
    let find =
        |prefix| jars.iter().rfind(|jar| jar.file_name().unwrap().to_str().unwrap().starts_with(prefix));
    JARS.map(|prefix| find(prefix).expect(prefix).clone()).into_iter().chain([fixtures::folder()]).collect()
}

/// Mutants that got one answer from HotSpot.
#[derive(Default)]
struct Outcome {
    with_error: Vec<String>,
    without_error: Vec<String>,
}

/// Those of `validate`. In version 50 it leaves the frames to the verifier, so that runs too.
fn findings(bytes: &[u8]) -> Vec<Finding> {
    match ClassFile::parse(bytes) {
        Ok(class) if class.version.major == 50 => {
            classnom::verify::check(&class, &Hierarchy::empty()).findings
        }
        _ => validate_bytes(bytes),
    }
}

/// By what HotSpot answers, with `UnsupportedClassVersionError` as the `ClassFormatError` that it is.
fn compare(
    originals: &[Entry],
    class_path: &[PathBuf],
    count: usize,
    mutate: fn(&mut Rng, &[u8]) -> (String, Vec<u8>),
) -> BTreeMap<String, Outcome> {
    let mut rng = Rng::with_seed(2);
    let seeds = || originals.iter().cycle().take(count);
    let mutants: Vec<_> = seeds().map(|seed| mutate(&mut rng, seed.bytes())).collect();
    let answers = hotspot::define(mutants.iter().map(|(_, bytes)| &bytes[..]), class_path);
    let mut outcomes = BTreeMap::<_, Outcome>::new();
    for ((seed, (change, bytes)), answer) in seeds().zip(&mutants).zip(answers) {
        let kind = answer.split(' ').next().unwrap().replace("UnsupportedClassVersion", "ClassFormat");
        let outcome = outcomes.entry(kind).or_default();
        let mutant = format!("{}, {change}: {answer}", seed.name());
        match findings(bytes).iter().find(|finding| finding.severity == Severity::Error) {
            Some(error) => outcome.with_error.push(format!("{mutant}; {error}")),
            None => outcome.without_error.push(mutant),
        }
    }
    println!("{count} mutants of {} classes", originals.len());
    for (answer, Outcome { with_error, without_error }) in &outcomes {
        println!(
            "  {answer}: an error for {} of {}",
            with_error.len(),
            with_error.len() + without_error.len()
        );
    }
    outcomes
}

fn assert_rare(what: &str, exceptions: &[String], others: &[String]) {
    let total = exceptions.len() + others.len();
    exceptions.iter().for_each(|mutant| println!("  {what}: {mutant}"));
    assert!(total >= 2000, "only {total} mutants tell of this: {what}");
    assert!(exceptions.len() * 1000 <= total, "{what}: {} of {total} is over 0.1%", exceptions.len());
}

fn assert_agreement(outcomes: &BTreeMap<String, Outcome>) {
    let (refused, linked) = (&outcomes["ClassFormatError"], &outcomes[LINKED]);
    assert_rare("false error", &linked.with_error, &linked.without_error);
    assert_rare("missed", &refused.without_error, &refused.with_error);
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn flipped_bits() {
    assert_agreement(&compare(&SEEDS, &class_path(), 40_000, mutate::flip_bit));
}

#[test]
#[ignore = "needs JDK 25 and the corpus"]
fn changed_structure() {
    assert_agreement(&compare(&SEEDS, &class_path(), 20_000, mutate::change_structure));
}

#[test]
#[ignore = "needs JDK 25"]
fn damaged_modules() {
    let jdk = ClassPath::new().path(Jdk::find(25).home.join("lib/modules"));
    let modules = jdk.filter_names(|name| name.ends_with("module-info.class"));
    let modules: Vec<_> = modules.entries().map(Result::unwrap).collect();
    let outcomes = compare(&modules, &[], 10_000, mutate::flip_bit);
    let (refused, linked) = (&outcomes["InvalidModuleDescriptorException"], &outcomes[LINKED]);
    assert_rare("false error", &linked.with_error, &linked.without_error);
    assert_rare("missed", &refused.without_error, &refused.with_error);
}
