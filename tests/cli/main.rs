//! The command, as a user runs it.
#![cfg(feature = "cli")]

#[path = "../support/mod.rs"]
mod support;

mod check;
mod dump;
mod run;
mod show;
mod usage;
