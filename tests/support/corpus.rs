//! The jars that `tests/fetch-corpus.sh` takes from Debian's packages.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};

/// `CLASSNOM_CORPUS`, or `target/corpus-jars`.
pub fn folder() -> PathBuf {
    let default = || Path::new(env!("CARGO_MANIFEST_DIR")).join("target/corpus-jars");
    env::var_os("CLASSNOM_CORPUS").map_or_else(default, PathBuf::from)
}

/// Every jar, sorted. Fails if there is none.
pub fn jars() -> Vec<PathBuf> {
    let entries = fs::read_dir(folder()).into_iter().flatten();
    let mut jars: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    jars.retain(|path| path.extension().is_some_and(|extension| extension == "jar"));
    assert!(!jars.is_empty(), "this test needs the corpus: run tests/fetch-corpus.sh");
    jars.sort();
    jars
}
