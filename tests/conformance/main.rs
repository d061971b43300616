//! Runs the data files of the conformance suite, which `README.md` in this folder describes.

#[path = "../support/mod.rs"]
mod support;
