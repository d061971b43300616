//! Editing: code with labels, computed frames, renaming, shrinking and jars.

#[path = "../support/mod.rs"]
mod support;

mod code;
#[cfg(feature = "classpath")]
mod corpus;
mod frames;
#[cfg(feature = "classpath")]
mod jars;
mod merges;
mod operands;
#[cfg(feature = "classpath")]
mod programs;
mod rename;
mod shapes;
mod shrink;
mod sizes;

#[cfg(feature = "classpath")]
#[allow(dead_code)]
#[path = "../../examples/trace.rs"]
mod trace;
