//! Counts the steps of work that a thread has done, so that one input file cannot cost without end.
//!
//! A step is about a nanosecond of an optimised build, and each byte that a result keeps in memory is at
//! least one. Every layer [charges](charge) its steps, and whoever runs the layers [measures](measure)
//! them. A charge must follow from the input alone, never from a clock, so that a limit is reached at
//! the same class in every run. Only lookups of other classes also depend on the state of a shared cache.
#![allow(dead_code, reason = "only the class path measures, and it is optional")]

use std::cell::Cell;

thread_local! {
    static SPENT: Cell<u64> = const { Cell::new(0) };
    static ALLOWED: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// Adds to this thread's steps.
#[inline]
pub(crate) fn charge(steps: usize) {
    SPENT.set(SPENT.get().saturating_add(steps as u64));
}

/// Whether the running [`measure`] is past its allowance. Its caller then reports a refusal in place of
/// the result, so a long loop may as well stop. It is never true outside a `measure`.
#[inline]
pub(crate) fn is_exhausted() -> bool {
    SPENT.get() > ALLOWED.get()
}

/// Runs `task` with an allowance of steps, and gives its result with the steps that it charged.
pub(crate) fn measure<T>(allowance: u64, task: impl FnOnce() -> T) -> (T, u64) {
    let _outer = Outer { spent: SPENT.replace(0), allowed: ALLOWED.replace(allowance) };
    (task(), SPENT.get())
}

/// The counters of an enclosing `measure`, which come back even after a panic.
struct Outer {
    spent: u64,
    allowed: u64,
}

impl Drop for Outer {
    fn drop(&mut self) {
        SPENT.set(self.spent);
        ALLOWED.set(self.allowed);
    }
}
