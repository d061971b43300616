//! HotSpot 25 as the judge, with each class and its library in one loader.

use std::collections::BTreeMap;

use classnom::ClassFile;

use crate::support::hotspot;

/// Classes by their internal names.
pub type Library = BTreeMap<String, Vec<u8>>;

pub fn name_of(class: &[u8]) -> String {
    ClassFile::parse(class).unwrap().name().unwrap().to_string()
}

/// For each class, [`hotspot::LINKED`] or the simple name and message of what was thrown.
pub fn link<'a>(library: &Library, classes: impl IntoIterator<Item = &'a [u8]>) -> Vec<String> {
    let record = |letter: &[u8], class: &[u8]| [letter, name_of(class).as_bytes(), b"\0", class].concat();
    let mut records: Vec<_> = library.values().map(|class| record(b"L", class)).collect();
    records.extend(classes.into_iter().map(|class| record(b"C", class)));
    hotspot::ask("LinkInLoader.java", records.iter().map(Vec::as_slice), &[]).split_off(library.len())
}
