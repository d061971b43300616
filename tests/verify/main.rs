//! The verifier: its conformance cases, its API and bounds, and its verdicts beside HotSpot's.

mod assembler;
mod cases;
mod judge;
mod mutants;
mod mutate;
#[path = "../support/mod.rs"]
mod support;
