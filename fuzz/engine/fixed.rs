//! A series of mutants that is the same in every run, for checks that must not fail by chance.
//!
//! libFuzzer's series is not, even with a seed: it follows addresses, hash seeds and the clock.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::MAX_LENGTH;
use crate::mutator::mutate;
use crate::oracles::{Input, Target};

/// The files in `folders`, in an order that does not depend on the file system.
pub fn read_inputs(folders: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<Vec<u8>> {
    let files = |folder: &Path| {
        let mut paths =
            Vec::from_iter(fs::read_dir(folder).into_iter().flatten().map(|it| it.unwrap().path()));
        paths.sort();
        paths
    };
    folders.into_iter().flat_map(|it| files(it.as_ref())).map(|path| fs::read(path).unwrap()).collect()
}

/// One mutation, by the random numbers of this thread.
pub fn mutant(input: Input, parent: &[u8], max_size: usize) -> Vec<u8> {
    mutate(input, parent, max_size, fastrand::u64(..), change_bytes).unwrap_or_else(|| change_bytes(parent))
}

/// In place of libFuzzer's byte mutations.
fn change_bytes(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let Some(at) = fastrand::choice(0..bytes.len()) else { return vec![fastrand::u8(..)] };
    match fastrand::u8(..8) {
        0 => drop(bytes.remove(at)),
        1 => bytes.insert(at, bytes[fastrand::usize(..bytes.len())]),
        2 | 3 => bytes[at] = fastrand::u8(..),
        _ => bytes[at] ^= 1 << fastrand::u8(..8),
    }
    bytes
}

/// The input at hand, for [`run`]'s panic hook.
static CURRENT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Gives the target its seeds and findings, and then `runs` mutants. An input that fails is kept in `artifacts/`.
pub fn run(target: &Target, runs: u64) {
    let (report, path) = (std::panic::take_hook(), PathBuf::from(format!("artifacts/{}/fixed", target.name)));
    std::panic::set_hook(Box::new(move |panic| {
        fs::create_dir_all(path.parent().unwrap())
            .and_then(|()| fs::write(&path, &*CURRENT.lock().unwrap()))
            .unwrap();
        report(panic);
    }));
    let check = |input: &[u8]| {
        input.clone_into(&mut CURRENT.lock().unwrap());
        (target.oracle)(input);
    };
    let mut parents = read_inputs(["seeds", "findings"].map(|folder| Path::new(folder).join(target.name)));
    parents.iter().for_each(|input| check(input));
    for run in 0..runs {
        // The oracles draw on this thread's numbers too, for the names of temporary files.
        fastrand::seed(run);
        let mut input = fastrand::choice(&parents).unwrap().clone();
        for _ in 0..fastrand::u8(1..=3) {
            input = mutant(target.input, &input, MAX_LENGTH);
        }
        check(&input);
        if run % 16 == 0 {
            parents.push(input);
        }
    }
}
