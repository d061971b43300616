//! Searching a class path.
#![cfg(feature = "classpath")]

#[path = "../support/mod.rs"]
mod support;

mod jdk_reader;
mod queries;
mod uses;
