//! The classes that `tests/fixtures/rebuild.sh` compiles from `tests/fixtures/src`.

use std::fs;
use std::path::{Path, PathBuf};

/// The root of the compiled classes, usable as a class path.
pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/classes")
}

/// The file of a class with an internal name such as `sample/Outer$Inner`.
pub fn path(name: &str) -> PathBuf {
    folder().join(format!("{name}.class"))
}

/// The bytes of a class with an internal name such as `sample/Outer$Inner`.
pub fn load(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap_or_else(|error| panic!("fixture {name}: {error}"))
}

/// The internal name and the bytes of every class, sorted by name. Fails if there is none.
pub fn all() -> Vec<(String, Vec<u8>)> {
    let mut names = Vec::new();
    collect("", &mut names);
    assert!(!names.is_empty(), "no fixtures: run tests/fixtures/rebuild.sh");
    names.sort();
    names.into_iter().map(|name| (name.clone(), load(&name))).collect()
}

fn collect(package: &str, names: &mut Vec<String>) {
    for entry in fs::read_dir(folder().join(package)).unwrap() {
        let entry = entry.unwrap();
        let name = format!("{package}{}", entry.file_name().to_str().unwrap());
        if entry.path().is_dir() {
            collect(&format!("{name}/"), names);
        } else if let Some(class) = name.strip_suffix(".class") {
            names.push(class.to_owned());
        }
    }
}
