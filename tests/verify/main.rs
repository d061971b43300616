//! The verifier: its conformance cases, its API and bounds, and its verdicts beside HotSpot's.

mod assembler;
mod bounds;
mod cases;
mod findings;
mod frames;
mod judge;
mod mutants;
mod mutate;
mod real;
#[path = "../support/mod.rs"]
mod support;
