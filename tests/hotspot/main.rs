//! `validate` against HotSpot 25, on damaged classes and on real ones. Add `--nocapture` for the figures.
#![cfg(feature = "classpath")]

#[path = "../support/mod.rs"]
mod support;

mod differential;
mod mutate;
mod real;
