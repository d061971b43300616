//! Runs the fuzz targets' seeds and past findings through their oracles, without libFuzzer.
#![cfg(all(feature = "arbitrary", feature = "cli"))]

#[allow(dead_code)]
#[path = "classpath/build.rs"]
mod archives;
#[path = "../fuzz/mutator/mod.rs"]
mod mutator;
#[path = "../fuzz/oracles/mod.rs"]
mod oracles;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use classnom::ClassFile;
use classnom::validate::Severity;
use oracles::{COMMANDS, Input, TARGETS, Target, class_from};

/// Cost is measured in the fuzzers' own build, whose limits are small. `fuzz/run.sh` replays these files too.
mod host {
    use std::ffi::OsString;
    use std::process::Command;

    use crate::oracles::{Cost, Printed};

    pub fn reach(_milestone: usize) {}

    pub fn measure<T>(task: impl FnOnce() -> T) -> (T, Option<Cost>) {
        (task(), None)
    }

    pub fn run_command(arguments: Vec<OsString>) -> (Printed, Option<Cost>) {
        let output =
            Command::new(env!("CARGO_BIN_EXE_classnom")).env_clear().args(arguments).output().unwrap();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
        (Printed { stdout: output.stdout, stderr: output.stderr, succeeded: output.status.success() }, None)
    }
}

fn in_package(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz").join(path)
}

/// What a folder under `fuzz/` holds; nothing if there is no such folder.
fn files(folder: &str) -> Vec<PathBuf> {
    fs::read_dir(in_package(folder)).into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

fn random(seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; 1024];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

fn replay(folder: &str, is_wanted: impl Fn(&Target) -> bool) {
    for target in TARGETS.iter().filter(|it| is_wanted(it)) {
        for path in files(&format!("{folder}/{}", target.name)) {
            println!("{}", path.display());
            (target.oracle)(&fs::read(path).unwrap());
        }
    }
}

#[test]
fn seeds_have_their_properties() {
    replay("seeds", |_| true);
}

/// Those of `cost` would take long here, and show nothing.
#[test]
fn findings_stay_fixed() {
    replay("findings", |target| target.input != Input::Costly);
}

/// A file's name starts with HotSpot's verdict.
#[test]
fn disagreements_with_hotspot_stay_fixed() {
    for path in files("findings/hotspot") {
        let bytes = fs::read(&path).unwrap();
        let findings =
            classnom::verify::check(&ClassFile::parse(&bytes).unwrap(), &oracles::small_jdk()).findings;
        let is_refused = path.file_name().unwrap().to_str().unwrap().starts_with("refused-");
        let has_error = findings.iter().any(|it| it.severity == Severity::Error);
        assert_eq!(has_error, is_refused, "{}: {findings:?}", path.display());
    }
}

/// `MethodParameters` lists all three without flags, so the source declares them, though they have no names.
#[test]
fn nameless_parameters_are_not_taken_for_captures() {
    let bytes = fs::read(in_package("findings/class/local-class-with-nameless-parameters")).unwrap();
    let class = ClassFile::parse(&bytes).unwrap();
    let constructor = class.declaration().methods.into_iter().find(|it| it.name == "<init>").unwrap();
    assert_eq!(Vec::from_iter(constructor.parameters.iter().map(|it| it.hidden)), [false; 3]);
    assert_eq!(classnom::validate(&class), []);
}

/// The seeds are few, and random bytes serve the targets that generate as well as any.
#[test]
fn random_inputs_have_their_properties() {
    for target in TARGETS.iter().filter(|target| matches!(target.input, Input::Bytes | Input::Class(_))) {
        (target.oracle)(&[]);
        for seed in 0..20 {
            println!("{}, seed {seed}", target.name);
            (target.oracle)(&random(seed));
        }
    }
}

#[test]
fn no_target_or_finding_is_left_out() {
    let names = BTreeSet::from_iter(TARGETS.iter().map(|target| target.name.to_owned()));
    let stems = |folder| {
        BTreeSet::from_iter(files(folder).iter().map(|it| it.file_stem().unwrap().display().to_string()))
    };
    assert_eq!(stems("targets"), names, "run the example `rebuild`");
    assert!(stems("seeds").is_superset(&names), "run the example `rebuild`");
    assert_eq!(files("seeds/output").len(), COMMANDS.len(), "run the example `rebuild`");
    assert!(stems("findings").difference(&names).all(|name| name == "hotspot"));
    for dictionary in TARGETS.iter().filter_map(|target| target.dictionary) {
        assert!(in_package(&format!("dictionaries/{dictionary}.dict")).is_file(), "{dictionary}");
    }
}

#[test]
fn mutants_stay_readable_and_some_grow_large() {
    let class = fs::read(in_package("seeds/class/Outer-Inner")).unwrap();
    let mutants =
        (0..300).filter_map(|seed| mutator::mutate(Input::Class(0), &class, 1 << 16, seed, <[u8]>::to_vec));
    let mutants = Vec::from_iter(mutants.map(|it| class_from(&it).into_owned()));
    let readable = mutants.iter().filter(|it| ClassFile::parse(it).is_ok());
    assert!(mutants.len() > 200 && readable.clone().count() * 10 > mutants.len() * 9);
    assert!(readable.filter(|it| it.len() > 10 * class.len()).count() > 5);
}

#[test]
fn shrinking_keeps_only_what_is_needed() {
    let class = fs::read(in_package("seeds/class/Pair")).unwrap();
    let has_method =
        |bytes: &[u8]| ClassFile::parse(bytes).unwrap().methods().any(|it| it.name().unwrap() == "compareTo");
    let shrunk = mutator::shrink(&class, has_method);
    let shrunk = ClassFile::parse(&shrunk).unwrap();
    assert_eq!((shrunk.fields.len(), shrunk.methods.len(), shrunk.attributes.len()), (0, 1, 0));
}
