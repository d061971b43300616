//! Runs the data files of the conformance suite, which `README.md` in this folder describes.

mod attributes;
mod cases;
mod grammars;
mod grammars_against_jdk;
mod host;
mod rules;
#[path = "../support/mod.rs"]
mod support;
#[path = "../support/tree/mod.rs"]
mod tree;
