//! Connects the oracles and the mutator to libFuzzer. A program runs the target that its file is named for.

#[allow(dead_code)]
#[path = "../../tests/classpath/build.rs"]
pub mod archives;
pub mod fixed;
mod host;
#[path = "../mutator/mod.rs"]
pub mod mutator;
#[path = "../oracles/mod.rs"]
pub mod oracles;

use std::sync::LazyLock;
use std::{env, process};

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use oracles::{Input, TARGETS, Target};

/// The longest input, in bytes.
pub const MAX_LENGTH: usize = 8192;

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let program = env::current_exe().unwrap();
    let name = program.file_stem().unwrap();
    TARGETS.iter().find(|target| name == target.name).expect("no target has this file's name")
});

/// Tells `build.sh` each target's name, dictionary and options.
fn list_targets() {
    for Target { name, dictionary, input, .. } in TARGETS {
        // The mutator's large steps need the whole length from the start.
        let growth = if *input == Input::Bytes { 100 } else { 0 };
        let options = format!("max_len={MAX_LENGTH} len_control={growth} entropic_scale_per_exec_time=1");
        println!("{name} {} {options}", dictionary.unwrap_or("-"));
    }
}

fuzz_target!(
    init: {
        if env::var_os("LIST_TARGETS").is_some() {
            list_targets();
            process::exit(0);
        }
        host::start();
        if let Ok(runs) = env::var("FIXED_RUNS") {
            fixed::run(&TARGET, runs.parse().unwrap());
            process::exit(0);
        }
    },
    |data: &[u8]| (TARGET.oracle)(data)
);

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    match mutator::mutate(TARGET.input, &data[..size], max_size, seed.into(), mutate_bytes) {
        Some(mutant) => {
            data[..mutant.len()].copy_from_slice(&mutant);
            mutant.len()
        }
        None => fuzzer_mutate(data, size, max_size),
    }
});

/// libFuzzer's own mutations, which know the dictionary and the values that were compared.
fn mutate_bytes(bytes: &[u8]) -> Vec<u8> {
    let mut mutant = bytes.to_vec();
    mutant.resize(bytes.len() + 32, 0);
    let size = fuzzer_mutate(&mut mutant, bytes.len(), bytes.len() + 32);
    mutant.truncate(size);
    mutant
}
