//! Zip archives, read as the JVM reads them: the central directory is the only authority on an entry.

mod end;

use std::ops::Range;

use rawzip::{CompressionMethod, ZipArchive};

use super::blob::{Blob, Window};
use super::error::{ErrorKind, Fault};
use super::inflate::Framing;
use super::limits::Limits;
use super::magic::{self, JMOD_MAGIC, LOCAL_SIGNATURE};
use super::member::{Listing, Member, Packing, Reader};

const CENTRAL_SIGNATURE: &[u8] = b"PK\x01\x02";
const LOCAL_LENGTH: usize = 30;

/// Enough deflated bytes to hold a block's code tables and its first symbols.
const PEEK_LENGTH: u64 = 512;

/// Lists the archive that starts with `head`. `None` if it is not a zip.
pub(super) fn list(blob: &Blob, head: &[u8], limits: &Limits) -> Result<Option<Listing>, Fault> {
    let cut_short = || Fault::truncated("the zip's central directory is missing from its end");
    let is_jmod = head.starts_with(JMOD_MAGIC);
    let Some(directory) = end::find_directory(blob)? else {
        return if is_jmod || head.starts_with(LOCAL_SIGNATURE) { Err(cut_short()) } else { Ok(None) };
    };
    let mut records = blob.read(directory.start, limits.check_archive(directory.size)?)?.into_owned();
    // With a blank end record, the directory is an archive of its own, in which rawzip has nothing to search.
    records.reserve_exact(end::LENGTH);
    records.extend(end::SIGNATURE);
    records.extend([0; end::LENGTH - end::SIGNATURE.len()]);

    let mut listing = Listing::default();
    if add_members(&records, directory.base, blob.len(), &mut listing).is_err() {
        let detail =
            format!("the zip's central directory is invalid after {} entries", listing.members.len());
        listing.flaw = Some(Fault::damaged(&detail));
    } else if directory.has_trailer && directory.base > 0 && head.starts_with(LOCAL_SIGNATURE) {
        // The end record is that of a stored jar, in the middle of an archive that has lost its own.
        listing.flaw = Some(cut_short());
    }
    Ok(Some(listing))
}

fn add_members(
    records: &[u8],
    base: u64,
    archive_size: u64,
    listing: &mut Listing,
) -> Result<(), rawzip::Error> {
    for record in ZipArchive::from_slice(records)?.entries() {
        let record = record?;
        let name_start = listing.names.len();
        listing.names.extend_from_slice(record.file_path().as_ref());
        let offset = record.local_header_offset().saturating_add(base);
        listing.members.push(Member {
            name: name_start..listing.names.len(),
            offset,
            stored_size: record.compressed_size_hint().min(archive_size.saturating_sub(offset)),
            size: record.uncompressed_size_hint(),
            packing: match record.compression_method() {
                _ if record.flags().is_encrypted() => Packing::Encrypted,
                CompressionMethod::STORE => Packing::Stored,
                CompressionMethod::DEFLATE => Packing::Compressed,
                method => Packing::Unknown { method: method.as_u16() },
            },
            checksum: Some(record.crc32()),
        });
    }
    Ok(())
}

/// A member's bytes. The caller has checked its weight against a limit.
pub(super) fn read(blob: &Blob, member: &Member, reader: &mut Reader) -> Result<Vec<u8>, Fault> {
    let data = data_range(blob, member, &mut reader.window)?;
    let data = reader.window.read(blob, data.start, (data.end - data.start) as usize)?;
    match member.packing {
        Packing::Stored => Ok(data.to_vec()),
        _ => reader.inflater.inflate(data, Framing::Raw, member.size as usize),
    }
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

/// Whether a member starts like an archive, whatever its name.
pub(super) fn holds_archive(blob: &Blob, member: &Member, reader: &mut Reader) -> bool {
    if member.size < (LOCAL_LENGTH + end::LENGTH) as u64 {
        return false;
    }
    reader.window.reset(member.offset.saturating_add(member.name.len() as u64 + 2 * PEEK_LENGTH));
    let start = data_range(blob, member, &mut reader.window).and_then(|data| {
        reader.window.read(blob, data.start, (data.end - data.start).min(PEEK_LENGTH) as usize)
    });
    match start {
        Ok(start) if member.packing == Packing::Stored => magic::starts_like_archive(start),
        Ok(start) => {
            let mut magic = [0; 4];
            let (written, _) = reader.inflater.fill(start, Framing::Raw, &mut magic);
            magic::starts_like_archive(&magic[..written])
        }
        Err(_) => false,
    }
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
fn field(record: &[u8], range: Range<usize>) -> u64 {
    record[range].iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}
