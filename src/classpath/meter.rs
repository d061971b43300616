//! Charges the work on each class to the file that it came from.

use std::io;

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
