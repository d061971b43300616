//! Times classnom and its peers on classes in memory, on one thread.
//!
//! Arguments: `[--jvm JAVA ASM_JAR] PATH...`

mod jvm;
mod ours;
mod tally;
mod with_cafebabe;
mod with_noak;
mod with_ristretto;

use std::path::PathBuf;
use std::time::Duration;

use classnom_benches::{load, millis, time};
use tally::{Job, Outcome, Tally};

/// A reader runs again until it has had this much time.
const SHARE: Duration = Duration::from_secs(2);
const MOST_ROUNDS: usize = 20;

/// classnom comes first and noak second.
const SCAN: &[(&str, Job)] = &[
    ("classnom", ours::scan::<true>),
    ("noak", with_noak::scan),
    ("ristretto", with_ristretto::read::<false>),
    ("cafebabe", with_cafebabe::read::<false>),
    ("classnom, unchecked bytes", ours::scan::<false>),
];
const FULL: &[(&str, Job)] = &[
    ("classnom", ours::full),
    ("noak", with_noak::full),
    ("ristretto", with_ristretto::read::<true>),
    ("cafebabe", with_cafebabe::read::<true>),
];

fn main() -> Outcome {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let (jvm, paths) = match &arguments[..] {
        [flag, java, asm, paths @ ..] if flag.as_os_str() == "--jvm" => (Some((java, asm)), paths),
        paths => (None, paths),
    };
    let classes = load(paths);
    compare("scan", SCAN, &classes);
    compare("full", FULL, &classes);
    jvm.map_or(Ok(()), |(java, asm)| jvm::compare(java, asm, &classes))
}

fn compare(job: &str, readers: &[(&str, Job)], classes: &[Vec<u8>]) {
    let mut times = vec![Vec::new(); readers.len()];
    let mut tallies = vec![Vec::with_capacity(classes.len()); readers.len()];
    // The readers take turns, so that a slow spell of the machine falls on all alike.
    for _ in 0..MOST_ROUNDS {
        for (((_, read), times), tallies) in readers.iter().zip(&mut times).zip(&mut tallies) {
            if times.iter().sum::<Duration>() < SHARE {
                tallies.clear();
                let one = |class: &Vec<u8>| {
                    let mut tally = Tally::default();
                    read(class, &mut tally).ok().map(|()| tally)
                };
                times.push(time(|| tallies.extend(classes.iter().map(one))).0);
            }
        }
    }

    let best: Vec<f64> =
        times.iter().map(|times| millis(times.iter().copied().min().unwrap_or_default())).collect();
    println!("\n{job}");
    for (index, (name, _)) in readers.iter().enumerate() {
        let pairs = tallies[index].iter().zip(&tallies[0]).filter_map(|(theirs, ours)| theirs.zip(*ours));
        if let Some((theirs, ours)) = pairs.into_iter().find(|&(theirs, ours)| !theirs.agrees_with(ours)) {
            panic!("{name} disagrees on {job}:\n{theirs:?}\n{ours:?}");
        }
        // A refusal ends a reader's work on a class early, which only favours it.
        let refused = tallies[index].iter().filter(|tally| tally.is_none()).count();
        assert!(index > 0 || refused == 0, "classnom refuses {refused} classes, so its time means nothing");
        let note = if refused > 0 { format!("  refuses {refused} classes") } else { String::new() };
        println!("  {name:<26}{:>9.1} ms{:>8.2}x{note}", best[index], best[index] / best[0]);
    }
    println!("{job} vs noak: {:.2}x", best[1] / best[0]);
}
