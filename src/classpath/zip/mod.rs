//! Zip archives, read as the JVM reads them: the central directory is the only authority on an entry.

mod directory;
mod end;

use std::ops::Range;

use super::blob::{Blob, Window, common_capacity};
use super::error::{ErrorKind, Fault};
use super::inflate::Framing;
use super::limits::Budget;
use super::magic::{JMOD_MAGIC, LOCAL_SIGNATURE};
use super::member::{Listing, Member, Packing, Reader};

const CENTRAL_SIGNATURE: &[u8] = b"PK\x01\x02";
const LOCAL_LENGTH: usize = 30;

/// Enough deflated bytes to hold a block's code tables and its first symbols.
const PEEK_LENGTH: u64 = 512;

/// How many bytes of a member tell what it is.
const MAGIC_LENGTH: usize = 16;

/// Lists the archive that starts with `head`. `None` if it is not a zip.
pub(super) fn list(
    blob: &Blob,
    head: &[u8],
    reader: &mut Reader,
    budget: &mut Budget,
) -> Result<Option<Listing>, Fault> {
    let cut_short = || Fault::truncated("the zip's central directory is missing from its end");
    let Some(directory) = end::find_directory(blob, budget)? else {
        let starts_like_zip = head.starts_with(JMOD_MAGIC) || head.starts_with(LOCAL_SIGNATURE);
        return if starts_like_zip { Err(cut_short()) } else { Ok(None) };
    };
    let size = reader.limits.check_archive(directory.size)?;
    // The members, their names and the tables made of them take a few times as much.
    budget.spend(directory.size.saturating_mul(4))?;
    reader.window.reset(0);
    let records = reader.window.read(blob, directory.start, size)?;
    let mut listing = Listing { refusal: directory.refusal, ..Listing::default() };
    let half = common_capacity(size / 2);
    listing.names.reserve(half);
    listing.members.reserve(half / size_of::<Member>());
    if !directory::add_members(records, directory.start, directory.base, blob.len(), &mut listing) {
        let detail =
            format!("the zip's central directory is invalid after {} entries", listing.members.len());
        listing.flaw = Some(Fault::damaged(&detail));
    } else if directory.has_trailer && directory.base > 0 && head.starts_with(LOCAL_SIGNATURE) {
        // The end record is that of a stored jar, in the middle of an archive that has lost its own.
        listing.flaw = Some(cut_short());
    }
    for member in listing.members.iter_mut().filter(|member| member.size >= u32::MAX.into()) {
        if listing.names[member.name.clone()].ends_with(b".class") {
            member.size = size_for_class_loader(blob, member, reader, budget)?;
        }
    }
    Ok(Some(listing))
}

/// A class loader cuts a size to 32 bits, and takes -1 to mean "up to the end of the data".
fn size_for_class_loader(
    blob: &Blob,
    member: &Member,
    reader: &mut Reader,
    budget: &mut Budget,
) -> Result<u64, Fault> {
    match (member.size as u32, member.packing) {
        (u32::MAX, Packing::Stored) => Ok(member.stored_size),
        (u32::MAX, Packing::Compressed) if member.stored_size <= reader.limits.entry_size => {
            budget.spend_on_inflating(member.stored_size)?;
            let most = reader.limits.entry_size;
            let data = data_range(blob, member, &mut reader.window)
                .and_then(|data| reader.window.read(blob, data.start, (data.end - data.start) as usize));
            let Ok(data) = data else { return Ok(member.size) };
            let size = reader.inflater.measure(data, most);
            budget.spend(size).map(|()| size)
        }
        (size, _) => Ok(size.into()),
    }
}

/// A member's bytes. The caller has checked its weight against a limit.
pub(super) fn read(blob: &Blob, member: &Member, reader: &mut Reader) -> Result<Vec<u8>, Fault> {
    let data = data_range(blob, member, &mut reader.window)?;
    let data = reader.window.read(blob, data.start, (data.end - data.start) as usize)?;
    if member.packing == Packing::Stored {
        return Ok(reader.inflater.copy(data));
    }
    let size = member.size as usize;
    // libdeflate inflates a whole class in less time than zlib-rs needs for its header.
    let needs_members = reader.needs_members.as_ref().filter(|_| !cfg!(feature = "libdeflate"));
    let header = needs_members.and_then(|it| reader.inflater.inflate_header(data, size, &*it.0));
    header.map_or_else(|| reader.inflater.inflate(data, Framing::Raw, size), Ok)
}

/// A member that is an archive. A stored one is read where it lies; the caller has checked the weight
/// of any other against a limit.
pub(super) fn nested(blob: &Blob, member: &Member, reader: &mut Reader) -> Result<Blob, Fault> {
    reader.window.reset(0);
    if member.packing == Packing::Stored {
        return blob.slice(data_range(blob, member, &mut reader.window)?.start, member.size);
    }
    read(blob, member, reader).map(Blob::from)
}

/// The first bytes of a member, which are none if it cannot be read or is too small to matter.
pub(super) fn magic(
    blob: &Blob,
    member: &Member,
    reader: &mut Reader,
    budget: &mut Budget,
) -> Result<Vec<u8>, Fault> {
    if member.size < (LOCAL_LENGTH + end::LENGTH) as u64 {
        return Ok(Vec::new());
    }
    budget.spend_on_inflating(member.stored_size.min(PEEK_LENGTH))?;
    reader.window.reset(member.offset.saturating_add(member.name.len() as u64 + 2 * PEEK_LENGTH));
    let start = data_range(blob, member, &mut reader.window).and_then(|data| {
        reader.window.read(blob, data.start, (data.end - data.start).min(PEEK_LENGTH) as usize)
    });
    Ok(match start {
        Ok(start) if member.packing == Packing::Stored => start[..MAGIC_LENGTH.min(start.len())].to_vec(),
        Ok(start) => {
            let mut magic = [0; MAGIC_LENGTH];
            let (written, _) = reader.inflater.fill(start, Framing::Raw, &mut magic);
            magic[..written].to_vec()
        }
        Err(_) => Vec::new(),
    })
}

/// Where the data of a stored or deflated member lies.
fn data_range(blob: &Blob, member: &Member, window: &mut Window) -> Result<Range<u64>, Fault> {
    let length = match member.packing {
        Packing::Stored if member.stored_size < member.size => {
            return Err(Fault::truncated("it has fewer bytes than the archive declares"));
        }
        Packing::Stored => member.size,
        Packing::Compressed => member.stored_size,
        Packing::Encrypted => return Err(Fault::new(ErrorKind::Encrypted, "encrypted with a password")),
        Packing::Unknown { method } => {
            let message = format!(
                "compressed with zip method {method}; the JVM reads only stored and deflated entries"
            );
            return Err(Fault::new(ErrorKind::Unsupported, message));
        }
    };
    let header = window.read(blob, member.offset, LOCAL_LENGTH)?;
    if !header.starts_with(LOCAL_SIGNATURE) {
        return Err(Fault::damaged("its local header is not where the zip's central directory says"));
    }
    let start = member.offset + LOCAL_LENGTH as u64 + field(header, 26..28) + field(header, 28..30);
    // A deflated stream marks its own end, so an overstated length does no harm.
    let available = if member.packing == Packing::Stored { length } else { blob.len().saturating_sub(start) };
    Ok(start..start + length.min(available))
}

/// A little-endian field of a record of known length.
#[inline]
fn field(record: &[u8], range: Range<usize>) -> u64 {
    record[range].iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}
