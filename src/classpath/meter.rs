//! Charges the work on each class to the file that it came from.

use std::io;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::error::{Error, ErrorKind, Fault};
use super::limits::Limits;
use crate::work;

/// What it costs to format and write a byte.
const STEPS_PER_OUTPUT_BYTE: usize = 4;

/// Counts `bytes` of output against the [`work`](super::Limits::work) limit of the file whose class is at
/// hand. Call it from the `map` or the `sink` of [`map_in_order`](super::ClassPath::map_in_order), as you
/// write; anywhere else it has no effect.
///
/// # Errors
///
/// With [`io::ErrorKind::QuotaExceeded`] once the limit is passed. Stop writing that class and return as
/// usual: the sink is given [`TooMuchWork`](super::ErrorKind::TooMuchWork) next, and then the next file.
#[inline]
pub fn charge_output(bytes: usize) -> io::Result<()> {
    work::charge(bytes.saturating_mul(STEPS_PER_OUTPUT_BYTE));
    if work::is_exhausted() { Err(io::ErrorKind::QuotaExceeded.into()) } else { Ok(()) }
}

/// The steps that one input file may cost, and those that it has cost.
///
/// Only the delivering thread adds to it, in the order of the results, so it runs out at the same class for
/// any number of jobs. The other threads read it to stop work whose result would be thrown away.
pub(super) struct Account {
    source: String,
    total: u64,
    spent: AtomicU64,
}

impl Account {
    pub fn new(source: &str, file_size: u64, limits: &Limits) -> Self {
        let total = limits.work.saturating_add(file_size.saturating_mul(limits.work_ratio));
        Account { source: source.to_owned(), total, spent: AtomicU64::new(0) }
    }

    pub fn steps_left(&self) -> u64 {
        self.total.saturating_sub(self.spent.load(Relaxed))
    }

    pub fn is_overdrawn(&self) -> bool {
        self.spent.load(Relaxed) > self.total
    }

    pub fn spend(&self, steps: u64) -> Result<(), Error> {
        self.spent.store(self.spent.load(Relaxed).saturating_add(steps), Relaxed);
        if self.is_overdrawn() {
            let message = format!(
                "needs more work or output than the limit of {} steps; the rest is skipped",
                self.total
            );
            return Err(Fault::new(ErrorKind::TooMuchWork, message).at(&self.source));
        }
        Ok(())
    }
}
