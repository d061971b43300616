//! Finds a zip's central directory by the JVM's rules (APPNOTE 4.3.14 to 4.3.16).
//!
//! Zip libraries take the last end signature in the file and trust the offset that it gives. The JVM passes
//! over signatures that lead nowhere, and takes the directory to lie just before the end record, so it opens
//! files that they refuse and sometimes sees other entries.

use super::directory::HEADER_LENGTH;
use super::{CENTRAL_SIGNATURE, field};
use crate::classpath::blob::Blob;
use crate::classpath::error::Fault;
use crate::classpath::limits::Budget;
use crate::classpath::magic::LOCAL_SIGNATURE;
use crate::classpath::member::Refusal;

const SIGNATURE: &[u8] = b"PK\x05\x06";
pub(super) const LENGTH: usize = 22;
const LOCATOR_SIGNATURE: &[u8] = b"PK\x06\x07";
const LOCATOR_LENGTH: usize = 20;
const ZIP64_SIGNATURE: &[u8] = b"PK\x06\x06";
const ZIP64_LENGTH: usize = 56;

/// How far from the end the JVM looks for the record: over the longest comment, and on to a whole block.
const JVM_SEARCH_LENGTH: u64 = 65_636;
/// Following a record takes a few reads, which are paid for as this many bytes.
const COST_OF_A_RECORD: u64 = 512;
/// Most archives end with the record.
const SEARCH_LENGTHS: [u64; 2] = [256, LENGTH as u64 + 0xFFFF + 128];

pub(super) struct Directory {
    pub start: u64,
    pub size: u64,
    /// The position that the entries' offsets count from.
    pub base: u64,
    /// Whether bytes follow the end record and its comment.
    pub has_trailer: bool,
    pub refusal: Option<Refusal>,
    is_passed_over: bool,
}

/// The values of either kind of end record.
#[derive(Clone, Copy)]
struct End {
    position: u64,
    entries: u64,
    size: u64,
    offset: u64,
}

/// `None` if there is no end record.
pub(super) fn find_directory(blob: &Blob, budget: &mut Budget) -> Result<Option<Directory>, Fault> {
    // A directory that the JVM passes over counts only if it finds none.
    let mut passed_over = None;
    for length in SEARCH_LENGTHS {
        let tail_start = blob.len().saturating_sub(length);
        let tail = blob.read(tail_start, (blob.len() - tail_start) as usize)?;
        for at in memchr::memmem::rfind_iter(&tail, SIGNATURE) {
            let Some(record) = tail.get(at..at + LENGTH) else { continue };
            budget.spend(COST_OF_A_RECORD)?;
            match follow(blob, record, tail_start + at as u64) {
                Ok(Some(directory)) if directory.is_passed_over => {
                    passed_over = passed_over.or(Some(directory))
                }
                Ok(None) => {}
                Err(_) if passed_over.is_some() => break,
                found => return found,
            }
        }
    }
    Ok(passed_over)
}

/// `None` if the record's signature is there by chance.
fn follow(blob: &Blob, record: &[u8], position: u64) -> Result<Option<Directory>, Fault> {
    let classic = End {
        position,
        entries: field(record, 10..12),
        size: field(record, 12..16),
        offset: field(record, 16..20),
    };
    let has_trailer = position + LENGTH as u64 + field(record, 20..22) != blob.len();
    let has = |signature: &[u8], at| blob.read(at, 4).is_ok_and(|found| *found == *signature);
    let leads_to_entries = |end: &End| {
        end.start_and_base()
            .is_some_and(|(start, base)| has(CENTRAL_SIGNATURE, start) && has(LOCAL_SIGNATURE, base))
    };
    let stated = zip64_end(blob, &classic, false);
    // With bytes after it, the JVM believes a record only if its classic values lead to entries.
    let (end, cause) = match stated.unwrap_or(classic) {
        end if has_trailer && leads_to_entries(&classic) => (end, None),
        end if has_trailer && leads_to_entries(&end) => {
            (end, Some("bytes follow the end record of a zip64 archive"))
        }
        end if !has_trailer
            && (stated.is_some()
                || end.start_and_base().is_some_and(|(start, _)| has(CENTRAL_SIGNATURE, start))) =>
        {
            (end, None)
        }
        end => match zip64_end(blob, &classic, true).filter(|end| !has_trailer || leads_to_entries(end)) {
            Some(end) => {
                (end, Some("bytes were put before a zip64 archive, and its offsets were not corrected"))
            }
            None if has_trailer => return Ok(None),
            None => (end, None),
        },
    };
    let (start, base) =
        end.start_and_base().ok_or_else(|| Fault::damaged("the zip's end record points outside the file"))?;
    let is_passed_over = has_trailer && cause.is_some();
    let cause = match cause {
        None if blob.len() - position > JVM_SEARCH_LENGTH => Some("too many bytes follow its end record"),
        None if end.position > 0 && end.entries > end.size / HEADER_LENGTH as u64 => {
            Some("its end record counts more entries than its directory has room for")
        }
        cause => cause,
    };
    let refusal = cause.map(|cause| Refusal { offset: position, cause: cause.to_owned() });
    Ok(Some(Directory { start, size: end.size, base, has_trailer, refusal, is_passed_over }))
}

impl End {
    fn start_and_base(&self) -> Option<(u64, u64)> {
        let start = self.position.checked_sub(self.size)?;
        Some((start, start.checked_sub(self.offset)?))
    }
}

/// The zip64 record, if there is one and it agrees with the classic one. Bytes put before the archive make
/// its stated position wrong, so if it `is_shifted`, it is looked for just before its locator.
fn zip64_end(blob: &Blob, classic: &End, is_shifted: bool) -> Option<End> {
    let locator_position = classic.position.checked_sub(LOCATOR_LENGTH as u64)?;
    let locator = blob.read(locator_position, LOCATOR_LENGTH).ok()?;
    if !locator.starts_with(LOCATOR_SIGNATURE) {
        return None;
    }
    let position =
        if is_shifted { locator_position.checked_sub(ZIP64_LENGTH as u64)? } else { field(&locator, 8..16) };
    let record = blob.read(position, ZIP64_LENGTH).ok()?;
    let [entries, size, offset] = [32, 40, 48].map(|at| field(&record, at..at + 8));
    let agrees = [entries, u16::MAX.into()].contains(&classic.entries)
        && [size, u32::MAX.into()].contains(&classic.size)
        && [offset, u32::MAX.into()].contains(&classic.offset);
    (record.starts_with(ZIP64_SIGNATURE) && agrees).then_some(End { position, entries, size, offset })
}
