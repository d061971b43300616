//! The format and grammar layers, through the public API.

#[path = "../conformance/rules/builder.rs"]
#[allow(dead_code)]
mod builder;
mod damaged;
mod does_not_fit;
mod errors;
mod everyday;
mod grammar;
mod instructions;
mod limits;
mod mutf8;
mod outline;
mod pool;
mod pool_edits;
mod references;
#[path = "../support/mod.rs"]
mod support;
mod type_location;
mod values;
mod writer;

use classnom::format::{ClassFlags, Version};
use classnom::{ClassFile, Error, ErrorKind};

/// `class A`, with four constants and nothing else.
fn empty_class() -> ClassFile<'static> {
    ClassFile::new(Version::new(61, 0), ClassFlags::SUPER, "A", Some("java/lang/Object")).unwrap()
}

/// Why, where and in what a result failed.
fn failure<T: std::fmt::Debug>(result: Result<T, Error>) -> (ErrorKind, usize, &'static str) {
    let error = result.unwrap_err();
    (error.kind(), error.offset(), error.structure())
}
