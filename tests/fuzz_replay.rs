//! Runs the fuzz targets' seeds and past findings through their oracles, without cargo-fuzz.
#![cfg(all(feature = "arbitrary", feature = "classpath"))]

#[path = "../fuzz/oracles/mod.rs"]
mod oracles;

use std::fs;
use std::path::{Path, PathBuf};

/// What a folder under `fuzz/` holds; nothing if there is no such folder.
fn files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz").join(folder));
    entries.into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

fn replay(target: &str, oracle: fn(&[u8])) {
    let seeds = files(&format!("seeds/{target}"));
    assert!(!seeds.is_empty(), "{target} has no seeds");
    for path in seeds.into_iter().chain(files(&format!("findings/{target}"))) {
        println!("{}", path.display());
        oracle(&fs::read(path).unwrap());
    }
    oracle(&[]);
}

macro_rules! targets {
    ($($target:ident)*) => {
        const TARGETS: &[&str] = &[$(stringify!($target)),*];

        $(#[test]
        fn $target() {
            replay(stringify!($target), oracles::$target);
        })*
    };
}

targets! {
    class generated damaged values annotated_type
    attribute record_component_info type_annotation type_path element_value proposed instructions
    descriptor signature mutf8
    zip jmod jimage
}

/// The seeds are few, and random bytes serve the targets that generate as well as any.
#[test]
fn generated_values_have_their_properties() {
    let mut bytes = [0; 1024];
    for seed in 0..100 {
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        println!("seed {seed}");
        for oracle in [oracles::generated, oracles::damaged, oracles::values, oracles::annotated_type] {
            oracle(&bytes);
        }
    }
}

#[test]
fn no_target_or_finding_is_left_out() {
    let targets = files("targets");
    assert_eq!(targets.len(), TARGETS.len());
    for path in targets.into_iter().chain(files("findings")) {
        assert!(TARGETS.iter().any(|target| path.file_stem().unwrap() == *target), "{}", path.display());
    }
}
