//! Runtime images: the `lib/modules` file of a JDK, in the "jimage" format that jlink writes.
//!
//! A header of seven words is followed by a hash table (not needed for listing), a table of offsets into
//! the locations, the locations, the strings, and then the resources' data. Words are in the byte order of
//! the platform that the image is for.

mod shared_strings;

use std::borrow::Cow;
use std::ffi::CStr;

use super::blob::Blob;
use super::error::{ErrorKind, Fault};
use super::inflate::Framing;
use super::limits::Budget;
use super::limits::Limits;
use super::magic::IMAGE_MAGIC;
use super::member::{Listing, Member, Packing, Reader};

const HEADER_LENGTH: usize = 28;
const MAJOR_VERSION: u64 = 1;

/// Each layer of compression starts with: magic (4 bytes), compressed size (8), expanded size (8), the
/// method's name (4), and 5 bytes that a reader does not need.
const LAYER_MAGIC: u64 = 0xCAFE_FAFA;
const LAYER_HEADER_LENGTH: usize = 29;
/// jlink has two methods, and applies each at most once.
const MOST_LAYERS: usize = 4;

/// No string of a class file is longer.
const LONGEST_STRING: usize = u16::MAX as usize;

#[derive(Clone, Copy)]
enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    fn of(image: &[u8]) -> Option<Self> {
        let magic = image.get(..4)?;
        [ByteOrder::Little, ByteOrder::Big]
            .into_iter()
            .find(|order| order.number(magic) == IMAGE_MAGIC.into())
    }

    fn number(self, bytes: &[u8]) -> u64 {
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        match self {
            ByteOrder::Little => bytes.iter().rev().fold(0, append),
            ByteOrder::Big => bytes.iter().fold(0, append),
        }
    }
}

/// Strings in modified UTF-8, each ended by a zero and known by its offset.
struct Strings(Vec<u8>);

impl Strings {
    fn get(&self, offset: u64) -> Option<&[u8]> {
        let rest = self.0.get(usize::try_from(offset).ok()?..)?;
        Some(CStr::from_bytes_until_nul(&rest[..rest.len().min(LONGEST_STRING + 1)]).ok()?.to_bytes())
    }
}

/// One resource. The parts of its name are offsets into the strings.
struct Location {
    module: u64,
    parent: u64,
    base: u64,
    extension: u64,
    offset: u64,
    /// Zero if it is not compressed.
    compressed_size: u64,
    size: u64,
}

impl Location {
    /// Each attribute is a byte with its kind and length, then a big-endian value. Kind 0 ends them.
    fn parse(mut bytes: &[u8]) -> Option<Self> {
        const KINDS: usize = 32;
        let mut values = [0; KINDS];
        for _ in 0..KINDS {
            let (&tag, rest) = bytes.split_first()?;
            if tag >> 3 == 0 {
                let [_, module, parent, base, extension, offset, compressed_size, size, ..] = values;
                return Some(Location { module, parent, base, extension, offset, compressed_size, size });
            }
            let (value, rest) = rest.split_at_checked(usize::from(tag & 7) + 1)?;
            values[usize::from(tag >> 3)] = ByteOrder::Big.number(value);
            bytes = rest;
        }
        None
    }

    /// Appends `module/parent/base.class`, or nothing if this is not a class.
    fn append_class_name(&self, strings: &Strings, names: &mut Vec<u8>) -> Option<()> {
        if !strings.0.get(usize::try_from(self.extension).ok()?..)?.starts_with(b"class\0") {
            return Some(());
        }
        let module = strings.get(self.module)?;
        // These two hold the folders of the `jrt:` file system, and a package may end in `.class`.
        if module == b"modules" || module == b"packages" {
            return Some(());
        }
        for folder in [module, strings.get(self.parent)?] {
            if !folder.is_empty() {
                names.extend_from_slice(folder);
                names.push(b'/');
            }
        }
        names.extend_from_slice(strings.get(self.base)?);
        names.extend_from_slice(b".class");
        Some(())
    }
}

/// Lists the classes, in the order of their data, of the image that starts with `head`. `None` if it is
/// not an image.
pub(super) fn list(
    blob: &Blob,
    head: &[u8],
    limits: &Limits,
    budget: &mut Budget,
) -> Result<Option<(Listing, Decoder)>, Fault> {
    let Some(order) = ByteOrder::of(head) else { return Ok(None) };
    let header = blob.read(0, HEADER_LENGTH)?;
    let [version, count, locations_size, strings_size] =
        [4, 16, 20, 24].map(|at| order.number(&header[at..at + 4]));
    if version >> 16 != MAJOR_VERSION {
        let message =
            format!("a runtime image of the unknown version {}.{}", version >> 16, version & 0xFFFF);
        return Err(Fault::new(ErrorKind::Unsupported, message));
    }
    let table_start = HEADER_LENGTH as u64 + 4 * count;
    let strings_start = table_start + 4 * count + locations_size;
    let data_start = strings_start + strings_size;
    limits.check_archive(data_start)?;
    let table_and_locations = blob.read(table_start, (strings_start - table_start) as usize)?;
    let (table, locations) = table_and_locations.split_at(4 * count as usize);
    let strings = Strings(blob.read(strings_start, strings_size as usize)?.into_owned());

    let (mut names, mut members, mut flaw) = (Vec::new(), Vec::new(), None);
    for slot in table.chunks_exact(4) {
        let name_start = names.len();
        let location = locations.get(order.number(slot) as usize..).and_then(Location::parse);
        let Some(location) = location.filter(|it| it.append_class_name(&strings, &mut names).is_some())
        else {
            flaw.get_or_insert_with(|| Fault::damaged("the runtime image's index has invalid locations"));
            // The search for a string's end may have been long.
            budget.spend(LONGEST_STRING as u64)?;
            continue;
        };
        if names.len() > name_start {
            // Locations share strings, so a small index can spell out very many long names.
            budget.spend((names.len() - name_start + size_of::<Member>()) as u64)?;
            limits.check_archive((names.len() + size_of_val(members.as_slice())) as u64)?;
            let is_stored = location.compressed_size == 0;
            members.push(Member {
                name: name_start..names.len(),
                offset: data_start.saturating_add(location.offset),
                stored_size: if is_stored { location.size } else { location.compressed_size },
                size: location.size,
                packing: if is_stored { Packing::Stored } else { Packing::Compressed },
                checksum: None,
            });
        }
    }
    members.sort_unstable_by_key(|member: &Member| member.offset);
    Ok(Some((Listing { names, members, flaw }, Decoder { order, strings })))
}

/// What it takes to read an image's members.
pub(super) struct Decoder {
    order: ByteOrder,
    strings: Strings,
}

impl Decoder {
    /// A member's bytes. The caller has checked its weight against a limit.
    pub fn read(&self, blob: &Blob, member: &Member, reader: &mut Reader) -> Result<Vec<u8>, Fault> {
        let mut bytes =
            Cow::Borrowed(reader.window.read(blob, member.offset, member.stored_size as usize)?);
        let most_layers = if member.packing == Packing::Stored { 0 } else { MOST_LAYERS };
        for _ in 0..most_layers {
            let Some((header, body)) = bytes.split_at_checked(LAYER_HEADER_LENGTH) else { break };
            if self.order.number(&header[..4]) != LAYER_MAGIC {
                break;
            }
            // An inner layer can be a little larger than the class.
            let size = self.order.number(&header[12..20]);
            if size > member.size.saturating_mul(2).saturating_add(LAYER_HEADER_LENGTH as u64) {
                return Err(Fault::damaged("its compression header disagrees with the image's index"));
            }
            bytes =
                Cow::Owned(match self.strings.get(self.order.number(&header[20..24])).unwrap_or_default() {
                    b"zip" => reader.inflater.inflate(body, Framing::Zlib, size as usize)?,
                    b"compact-cp" => shared_strings::expand(body, &self.strings, size as usize)
                        .ok_or_else(|| Fault::damaged("its shared strings are invalid"))?,
                    method => {
                        let method = method[..method.len().min(64)].escape_ascii();
                        let message = format!("compressed with the unknown jlink method \"{method}\"");
                        return Err(Fault::new(ErrorKind::Unsupported, message));
                    }
                });
        }
        if bytes.len() as u64 != member.size {
            return Err(Fault::damaged("it does not expand to the size in the image's index"));
        }
        Ok(bytes.into_owned())
    }
}
