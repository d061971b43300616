//! What the benchmarks share.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use classnom::classpath::ClassPath;

/// The bytes of every class under `paths`.
pub fn load(paths: &[PathBuf]) -> Vec<Vec<u8>> {
    let entries = ClassPath::new().paths(paths).into_iter();
    let entries = entries.filter_map(|entry| entry.inspect_err(|error| eprintln!("{error}")).ok());
    let classes: Vec<Vec<u8>> = entries.map(|entry| entry.bytes().to_vec()).collect();
    assert!(!classes.is_empty(), "give the paths of some classes, jars or JDKs");
    println!("{} classes, {:.1} MB", classes.len(), classes.iter().map(Vec::len).sum::<usize>() as f64 / 1e6);
    classes
}

pub fn time<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (start.elapsed(), result)
}

/// The shortest of several runs, which is the one least disturbed.
pub fn best_of<T>(runs: usize, mut work: impl FnMut() -> T) -> Duration {
    (0..runs).map(|_| time(&mut work).0).min().unwrap_or_default()
}

pub fn millis(duration: Duration) -> f64 {
    duration.as_secs_f64() * 1e3
}
