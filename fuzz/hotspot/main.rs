//! Compares `verify::check` with HotSpot. `fuzz/against-hotspot.sh` runs it.

mod comparison;
mod jvm;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, fs};

use classnom::classpath::{ClassPath, Limits};
use classnom::hierarchy::Hierarchy;
use classnom_fuzz::mutator::shrink;
use classnom_fuzz::oracles::{Input, class_from};
use classnom_fuzz::{MAX_LENGTH, fixed};
use comparison::Comparison;
use jvm::{Jvm, LINKED};

/// How many classes are kept to be mutated.
const MAX_PARENTS: usize = 20_000;

struct Campaign<'h> {
    jvm: Jvm,
    jdk: Hierarchy<'h>,
    artifacts: PathBuf,
    /// How often HotSpot gave each answer.
    answers: BTreeMap<String, u64>,
    disagreements: HashSet<String>,
}

impl Campaign<'_> {
    /// Tells whether the class links.
    fn compare(&mut self, class: &[u8]) -> bool {
        let comparison = Comparison::of(class, &mut self.jvm, &self.jdk);
        *self.answers.entry(comparison.thrown().to_owned()).or_default() += 1;
        if let Some(kind) = comparison.disagreement().filter(|kind| self.disagreements.insert(kind.clone())) {
            self.keep(class, &kind);
        }
        // That is HotSpot's fault and no disagreement, but worth a look.
        if let fate @ ("died" | "hung") = comparison.thrown() {
            fs::create_dir_all(&self.artifacts).unwrap();
            fs::write(self.artifacts.join(fate).with_extension("class"), class).unwrap();
        }
        comparison.thrown() == LINKED
    }

    fn keep(&mut self, class: &[u8], kind: &str) {
        let mut compare = |class: &[u8]| Comparison::of(class, &mut self.jvm, &self.jdk);
        let class = shrink(class, |smaller| compare(smaller).disagreement().as_deref() == Some(kind));
        let (path, report) = (self.artifacts.join(kind), compare(&class).to_string());
        fs::create_dir_all(&self.artifacts).unwrap();
        fs::write(path.with_extension("class"), class)
            .and_then(|()| fs::write(path.with_extension("txt"), &report))
            .unwrap();
        println!("{}.class\n{report}", path.display());
    }
}

fn mutant(parents: &[Vec<u8>]) -> Vec<u8> {
    if fastrand::u8(..32) == 0 {
        return class_from(&Vec::from_iter((0..1024).map(|_| fastrand::u8(..)))).into_owned();
    }
    let mut class = fastrand::choice(parents).unwrap().clone();
    for _ in 0..fastrand::choice([1, 1, 2, 3]).unwrap() {
        // A little room keeps the mutants from filling up with repeated rows.
        class = class_from(&fixed::mutant(Input::Class(0), &class, class.len() + 128)).into_owned();
    }
    class
}

fn main() -> ExitCode {
    let arguments = Vec::from_iter(env::args().skip(1));
    let [seconds, seed, jdk, judge, artifacts, folders @ ..] = &arguments[..] else {
        panic!("usage: SECONDS SEED JDK JUDGE ARTIFACTS FOLDER...");
    };
    fastrand::seed(seed.parse().unwrap());
    // This build's small limits would not hold a JDK.
    let mut limits = Limits::default();
    (limits.entry_size, limits.archive_size, limits.expansion) = (1 << 26, 1 << 30, 1 << 30);
    let mut campaign = Campaign {
        jvm: Jvm::start(Path::new(jdk), Path::new(judge)),
        jdk: Hierarchy::new(ClassPath::new().path(jdk).limits(limits).index()),
        artifacts: artifacts.into(),
        answers: BTreeMap::new(),
        disagreements: HashSet::new(),
    };
    assert!(campaign.compare(&class_from(&[])), "the JVM does not link an empty class");

    let end = Instant::now() + Duration::from_secs(seconds.parse().unwrap());
    let mut parents =
        Vec::from_iter(fixed::read_inputs(folders).iter().map(|it| class_from(it).into_owned()));
    parents.retain(|class| Instant::now() < end && campaign.compare(class) && class.len() <= MAX_LENGTH);
    let runs = env::var("FIXED_RUNS").map_or(u64::MAX, |runs| runs.parse().unwrap());
    for _ in (0..runs).take_while(|_| Instant::now() < end) {
        let class = mutant(&parents);
        // A mutant that still links is one step from the rules that its parent was two steps from.
        if campaign.compare(&class) && class.len() <= MAX_LENGTH && fastrand::u8(..4) == 0 {
            if parents.len() == MAX_PARENTS {
                parents.swap_remove(fastrand::usize(..MAX_PARENTS));
            }
            parents.push(class);
        }
    }

    let (total, kinds) = (campaign.answers.values().sum::<u64>(), campaign.disagreements.len());
    println!(
        "{total} classes with seed {seed}, {kinds} kinds of disagreement; HotSpot: {:?}",
        campaign.answers
    );
    ExitCode::from(u8::from(kinds > 0))
}
