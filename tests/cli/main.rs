//! The command, as a user runs it.
#![cfg(feature = "cli")]

#[path = "../classpath/build.rs"]
#[allow(dead_code)]
mod archives;
#[path = "../support/mod.rs"]
mod support;

mod bounds;
mod check;
mod dump;
mod listing;
mod page;
mod paths;
mod raw;
mod run;
mod show;
mod usage;
mod verify;
