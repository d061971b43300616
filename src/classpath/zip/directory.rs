//! Lists a zip's central directory (APPNOTE 4.3.12, 4.5.3), and notes what the JVM would refuse in it.

use super::{CENTRAL_SIGNATURE, field};
use crate::classpath::member::{Listing, Member, Packing, Refusal};

pub(super) const HEADER_LENGTH: usize = 46;
const ZIP64_TAG: u64 = 1;
/// A field with this value has its real one in the zip64 block.
const IN_ZIP64_BLOCK: u64 = 0xFFFF_FFFF;

/// One entry of the directory.
struct Record<'a> {
    header: &'a [u8; HEADER_LENGTH],
    name: &'a [u8],
    extra: &'a [u8],
    comment: &'a [u8],
}

/// Adds the members of the directory `records`, which lies at `start`. Its offsets count from `base`. Gives
/// whether all of it was valid.
pub(super) fn add_members(
    records: &[u8],
    start: u64,
    base: u64,
    archive_size: u64,
    listing: &mut Listing,
) -> bool {
    let mut rest = records;
    while !rest.is_empty() {
        let offset = start + (records.len() - rest.len()) as u64;
        let Some(record) = Record::take(&mut rest) else { return false };
        if listing.refusal.is_none()
            && let Some(cause) = record.cause_of_refusal()
        {
            let name = record.name[..record.name.len().min(200)].escape_ascii();
            listing.refusal = Some(Refusal { offset, cause: format!("the entry \"{name}\" {cause}") });
        }
        let [size, stored_size, offset] = record.sizes_and_offset();
        let offset = offset.saturating_add(base);
        let name_start = listing.names.len();
        listing.names.extend_from_slice(record.name);
        listing.members.push(Member {
            name: name_start..listing.names.len(),
            offset,
            stored_size: stored_size.min(archive_size.saturating_sub(offset)),
            size,
            packing: record.packing(),
            checksum: Some(field(record.header, 16..20) as u32),
        });
    }
    true
}

impl<'a> Record<'a> {
    fn take(bytes: &mut &'a [u8]) -> Option<Self> {
        let (header, mut rest) =
            bytes.split_first_chunk().filter(|it| it.0.starts_with(CENTRAL_SIGNATURE))?;
        let mut part = |at| rest.split_off(..field(header, at..at + 2) as usize);
        let record = Record { header, name: part(28)?, extra: part(30)?, comment: part(32)? };
        *bytes = rest;
        Some(record)
    }

    fn packing(&self) -> Packing {
        match field(self.header, 10..12) {
            _ if self.header[8] & 1 != 0 => Packing::Encrypted,
            0 => Packing::Stored,
            8 => Packing::Compressed,
            method => Packing::Unknown { method: method as u16 },
        }
    }

    /// The size, the stored size and the offset, in the order of the zip64 block.
    fn narrow_fields(&self) -> [u64; 3] {
        [24, 20, 42].map(|at| field(self.header, at..at + 4))
    }

    fn sizes_and_offset(&self) -> [u64; 3] {
        let narrow = self.narrow_fields();
        if !narrow.contains(&IN_ZIP64_BLOCK) {
            return narrow;
        }
        let block = self.extra_blocks().find(|&(tag, _)| tag == ZIP64_TAG).and_then(|(_, block)| block);
        let mut wide = block.unwrap_or_default().chunks_exact(8).map(|value| field(value, 0..8));
        narrow.map(|value| if value == IN_ZIP64_BLOCK { wide.next().unwrap_or(value) } else { value })
    }

    /// The tag and data of each block of the extra field. One that runs past the end has no data.
    fn extra_blocks(&self) -> impl Iterator<Item = (u64, Option<&'a [u8]>)> {
        let mut rest = self.extra;
        std::iter::from_fn(move || {
            let head = rest.split_off(..4)?;
            let data = rest.split_off(..field(head, 2..4) as usize);
            if data.is_none() {
                rest = &[];
            }
            Some((field(head, 0..2), data))
        })
    }

    /// Why `ZipFile` would not open an archive with this entry.
    fn cause_of_refusal(&self) -> Option<String> {
        let is_text = |bytes: &[u8]| bytes.is_ascii() || str::from_utf8(bytes).is_ok();
        let length = HEADER_LENGTH + self.name.len() + self.extra.len() + self.comment.len();
        Some(match self.packing() {
            Packing::Encrypted => "is encrypted".to_owned(),
            Packing::Unknown { method } => format!(
                "is compressed with zip method {method}; only stored and deflated entries are allowed"
            ),
            _ if length > 0xFFFF => format!("has a header of {length} bytes; at most 65535 are allowed"),
            _ if !is_text(self.name) => "has a name that is not UTF-8".to_owned(),
            _ if !is_text(self.comment) => "has a comment that is not UTF-8".to_owned(),
            _ => self.flaw_in_extra()?.to_owned(),
        })
    }

    fn flaw_in_extra(&self) -> Option<&'static str> {
        let wide_fields = self.narrow_fields().iter().filter(|&&value| value == IN_ZIP64_BLOCK).count();
        let zip64_length = 8 * wide_fields + if field(self.header, 34..36) == 0xFFFF { 4 } else { 0 };
        if self.extra.is_empty() {
            return (zip64_length > 0).then_some("lacks the zip64 block that its header calls for");
        }
        self.extra_blocks().find_map(|block| match block {
            (_, None) => Some("has a block that runs past the end of its extra field"),
            (ZIP64_TAG, Some(data)) if data.len() != zip64_length => {
                Some("has a zip64 block of another length than its header calls for")
            }
            (ZIP64_TAG, Some(data)) if data.chunks_exact(8).any(|value| value[7] >= 0x80) => {
                Some("has a negative number in its zip64 block")
            }
            _ => None,
        })
    }
}
