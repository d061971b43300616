//! Type annotations on their types, and parameters in line: from Java source, and back to it.

#[path = "../support/mod.rs"]
mod support;

mod compilers;
#[cfg(feature = "classpath")]
mod corpora;
mod java_types;
mod java_unit;
mod names;
mod oddities;
mod other_compilers;
mod parameters;
mod specification;
mod targets;
