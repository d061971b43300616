//! Finds a zip's central directory by the JVM's rules (APPNOTE 4.3.14 to 4.3.16).
//!
//! Zip libraries take the last end signature in the file and trust the offset that it gives. The JVM passes
//! over signatures that lead nowhere, and takes the directory to lie just before the end record, so it opens
//! files that they refuse and sometimes sees other entries.

use super::{CENTRAL_SIGNATURE, LOCAL_SIGNATURE, field};
use crate::classpath::blob::Blob;
use crate::classpath::error::Fault;

pub(super) const SIGNATURE: &[u8] = b"PK\x05\x06";
pub(super) const LENGTH: usize = 22;
const LOCATOR_SIGNATURE: &[u8] = b"PK\x06\x07";
const LOCATOR_LENGTH: usize = 20;
const ZIP64_SIGNATURE: &[u8] = b"PK\x06\x06";
const ZIP64_LENGTH: usize = 56;

/// Most archives end with the record. The JVM looks back over the longest comment and up to a block more.
const SEARCH_LENGTHS: [u64; 2] = [256, LENGTH as u64 + 0xFFFF + 128];

pub(super) struct Directory {
    pub start: u64,
    pub size: u64,
    /// The position that the entries' offsets count from.
    pub base: u64,
    /// Whether bytes follow the end record and its comment.
    pub has_trailer: bool,
}

/// The values of either kind of end record.
struct End {
    position: u64,
    entries: u64,
    size: u64,
    offset: u64,
}

/// `None` if there is no end record.
pub(super) fn find_directory(blob: &Blob) -> Result<Option<Directory>, Fault> {
    for length in SEARCH_LENGTHS {
        let tail_start = blob.len().saturating_sub(length);
        let tail = blob.read(tail_start, (blob.len() - tail_start) as usize)?;
        for (at, record) in tail.windows(LENGTH).enumerate().rev() {
            if record.starts_with(SIGNATURE)
                && let Some(directory) = follow(blob, record, tail_start + at as u64)?
            {
                return Ok(Some(directory));
            }
        }
    }
    Ok(None)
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
    let end = zip64_end(blob, &classic).unwrap_or(classic);
    let directory = end.position.checked_sub(end.size).and_then(|start| {
        Some(Directory { start, size: end.size, base: start.checked_sub(end.offset)?, has_trailer })
    });
    if has_trailer {
        let has = |signature: &[u8], at| blob.read(at, 4).is_ok_and(|found| *found == *signature);
        return Ok(directory.filter(|it| has(CENTRAL_SIGNATURE, it.start) && has(LOCAL_SIGNATURE, it.base)));
    }
    directory.map(Some).ok_or_else(|| Fault::damaged("the zip's end record points outside the file"))
}

/// The zip64 record, if there is one and it agrees with the classic one.
fn zip64_end(blob: &Blob, classic: &End) -> Option<End> {
    let locator_position = classic.position.checked_sub(LOCATOR_LENGTH as u64)?;
    let locator = blob.read(locator_position, LOCATOR_LENGTH).ok()?;
    if !locator.starts_with(LOCATOR_SIGNATURE) {
        return None;
    }
    // Bytes put before the archive make the stated position wrong. The JVM gives up there; we need not.
    let positions = [field(&locator, 8..16), locator_position.checked_sub(ZIP64_LENGTH as u64)?];
    positions.into_iter().find_map(|position| {
        let record = blob.read(position, ZIP64_LENGTH).ok()?;
        let [entries, size, offset] = [32, 40, 48].map(|at| field(&record, at..at + 8));
        let agrees = [entries, u16::MAX.into()].contains(&classic.entries)
            && [size, u32::MAX.into()].contains(&classic.size)
            && [offset, u32::MAX.into()].contains(&classic.offset);
        (record.starts_with(ZIP64_SIGNATURE) && agrees).then_some(End { position, entries, size, offset })
    })
}
