//! Bounds on what reading one file can cost.

use super::error::{ErrorKind, Fault};
use crate::limits::scaled;

/// Bounds on what reading one file can cost. The defaults are well above real use.
///
/// ```
/// use classnom::classpath::{ClassPath, Limits};
///
/// let mut limits = Limits::default();
/// limits.nesting = 0;
/// let outer_classes_only = ClassPath::new().path("app.jar").limits(limits);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// The bytes of one class or manifest. The default is 64 MiB.
    pub entry_size: u64,
    /// The bytes of what has to be held in memory whole: a compressed archive within another, an
    /// archive's index, or what comes through a pipe. An archive on disk may be larger. The default is 1 GiB.
    pub archive_size: u64,
    /// How many levels of archives are entered below the outermost one. The default is 8.
    pub nesting: u32,
    /// The bytes that a file of any size may expand to, counting every level of nesting and the
    /// entries' names. The default is 256 MiB.
    pub expansion: u64,
    /// How many bytes each byte of a file adds to [`expansion`](Self::expansion). The default is 100.
    pub expansion_ratio: u64,
    /// The steps of work that the classes of a file of any size may cost in
    /// [`map_in_order`](super::ClassPath::map_in_order). This library counts its own steps, each about a
    /// nanosecond, and [`charge_output`](super::charge_output) adds yours. The default is 1,000 million.
    pub work: u64,
    /// How many steps each byte of a file adds to [`work`](Self::work). The default is 1,250.
    pub work_ratio: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            entry_size: scaled(64 << 20) as u64,
            archive_size: scaled(1 << 30) as u64,
            nesting: 8,
            expansion: scaled(256 << 20) as u64,
            expansion_ratio: 100,
            work: scaled(1_000_000_000) as u64,
            work_ratio: 1_250,
        }
    }
}

impl Limits {
    pub(super) fn check_entry(&self, size: u64) -> Result<usize, Fault> {
        size_up_to(size, self.entry_size, "one entry")
    }

    pub(super) fn check_archive(&self, size: u64) -> Result<usize, Fault> {
        size_up_to(size, self.archive_size, "an archive in memory")
    }

    pub(super) fn check_nesting(&self, depth: u32) -> Result<(), Fault> {
        if depth > self.nesting {
            let message = format!("nested in more archives than the limit of {}", self.nesting);
            return Err(Fault::new(ErrorKind::TooDeep, message));
        }
        Ok(())
    }

    pub(super) fn budget(&self, file_size: u64) -> Budget {
        Budget {
            total: self.expansion.saturating_add(file_size.saturating_mul(self.expansion_ratio)),
            ..Budget::default()
        }
    }
}

fn size_up_to(size: u64, limit: u64, what: &str) -> Result<usize, Fault> {
    // Half of what a `Vec` can hold, so that no raised limit makes a size overflow.
    let limit = limit.min(isize::MAX as u64 / 2);
    if size > limit {
        return Err(Fault::new(
            ErrorKind::TooLarge,
            format!("larger than the limit of {limit} bytes for {what}"),
        ));
    }
    Ok(size as usize)
}

/// What one file may still expand to. It is charged with declared sizes, before anything is inflated, so
/// that it runs out at the same entry for any number of threads.
#[derive(Debug, Default)]
pub(super) struct Budget {
    total: u64,
    spent: u64,
    inflated_from: u64,
}

impl Budget {
    /// Pays for compressed bytes that are inflated. Empty blocks give nothing and take long, so these have a
    /// count of their own. A sound file has each of its bytes inflated once for each level of nesting.
    pub fn spend_on_inflating(&mut self, stored_size: u64) -> Result<(), Fault> {
        const SHARE: u64 = 16;
        self.inflated_from = self.inflated_from.saturating_add(stored_size);
        if self.inflated_from > (self.total / SHARE).max(1 << 20) { self.spend(u64::MAX) } else { Ok(()) }
    }

    pub fn spend(&mut self, bytes: u64) -> Result<(), Fault> {
        let spent = self.spent.saturating_add(bytes);
        if spent > self.total {
            let message =
                format!("expands to more than the limit of {} bytes; the rest is skipped", self.total);
            return Err(Fault::new(ErrorKind::TooMuchExpansion, message));
        }
        self.spent = spent;
        Ok(())
    }
}
