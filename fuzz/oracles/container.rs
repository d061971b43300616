//! Jars, jmods and runtime images, in memory.

use std::collections::HashSet;
use std::ops::ControlFlow;

use classnom::classpath::{ClassPath, Entry, Error, ErrorKind, Limits};

use crate::archives;

/// A zip, or anything else that a path could hold.
pub fn zip(data: &[u8]) {
    let results = container(data);
    // An archive that is stored in another is read where it lies, which must change nothing.
    let outer = archives::zip([archives::stored("in.jar", data)]);
    let mut limits = limits();
    limits.nesting += 1;
    let nested = Vec::from_iter(ClassPath::new().bytes("x", outer).limits(limits));
    if is_complete(&results) && is_complete(&nested) {
        assert_eq!(classes(&nested), classes(&results));
    }
}

/// What follows the magic number of a jmod.
pub fn jmod(data: &[u8]) {
    container(&[b"JM\x01\x00", data].concat());
}

/// What follows the magic number of a runtime image, in either byte order.
pub fn jimage(data: &[u8]) {
    const MAGIC: u32 = 0xCAFE_DADA;
    for magic in [MAGIC.to_le_bytes(), MAGIC.to_be_bytes()] {
        container(&[&magic, data].concat());
    }
}

type Results = Vec<Result<Entry, Error>>;

/// Small enough for a fuzzer's inputs to reach them.
fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.entry_size, limits.archive_size, limits.nesting) = (1 << 15, 1 << 17, 2);
    (limits.expansion, limits.expansion_ratio) = (1 << 18, 4);
    limits
}

fn is_complete(results: &Results) -> bool {
    !results.iter().any(|it| it.as_ref().is_err_and(|error| error.kind() == ErrorKind::TooMuchExpansion))
}

fn classes(results: &Results) -> Vec<&[u8]> {
    results.iter().flatten().map(Entry::bytes).collect()
}

fn container(data: &[u8]) -> Results {
    let limits = limits();
    let class_path = ClassPath::new().bytes("x", data).limits(limits).jobs(1);
    let results = Vec::from_iter(&class_path);
    assert!(!results.is_empty(), "neither a class nor an error");

    let mut expanded = 0;
    for result in &results {
        match result {
            Ok(entry) => {
                assert!(entry.source().starts_with('x') && entry.source().ends_with(entry.name()));
                assert!(
                    entry.bytes().iter().zip(b"\xCA\xFE\xBA\xBE").all(|(a, b)| a == b),
                    "{entry:?} is no class"
                );
                assert!(entry.bytes().len() as u64 <= limits.entry_size);
                expanded += entry.bytes().len() as u64;
            }
            Err(error) => {
                assert!(error.to_string().starts_with(error.source()) && error.source().starts_with('x'))
            }
        }
    }
    assert!(expanded <= limits.expansion + limits.expansion_ratio * data.len() as u64);

    let (mut mapped, mut progress) = (Vec::new(), Vec::new());
    let outcome = class_path.map_in_order(
        |entry| entry,
        |result, so_far| {
            mapped.push(result);
            progress.push(so_far.fraction());
            ControlFlow::<()>::Continue(())
        },
    );
    assert_eq!((outcome, &mapped), (ControlFlow::Continue(()), &results));
    assert!(progress.is_sorted() && progress.iter().all(|it| (0.0..=1.0).contains(it)), "{progress:?}");

    if is_complete(&results) {
        let all: HashSet<_> = results.iter().flatten().collect();
        for entry in class_path.release(17).into_iter().flatten() {
            assert!(all.contains(&entry), "only a release has {entry:?}");
        }
    }
    results
}
