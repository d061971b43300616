//! Reads the data files.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// The lines of a file that has `N` columns.
pub fn rows<const N: usize>(file: &str) -> Vec<[String; N]> {
    let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance").join(file));
    let row = |line: &str| {
        let columns = Vec::from_iter(line.split('|').map(|column| column.trim().to_owned()));
        columns.try_into().unwrap_or_else(|_| panic!("{file}: not {N} columns: {line}"))
    };
    let rows = Vec::from_iter(
        text.unwrap().lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(row),
    );
    assert!(!rows.is_empty(), "{file} has no rows");
    rows
}

pub fn is_error(expected: &str) -> bool {
    expected.starts_with("error ")
}

/// The first column of the accepted cases, and of the rejected ones.
pub fn subjects<const N: usize>(cases: &[[String; N]]) -> [BTreeSet<&str>; 2] {
    [false, true].map(|rejected| {
        let cases = cases.iter().filter(|case| is_error(&case[N - 1]) == rejected);
        cases.map(|case| &*case[0]).filter(|&subject| subject != "other").collect()
    })
}
