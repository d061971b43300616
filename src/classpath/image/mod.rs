//! Runtime images: the `lib/modules` file of a JDK, in the "jimage" format that jlink writes.
//!
//! A header of seven words is followed by a hash table, a table of offsets into
//! the locations, the locations, the strings, and then the resources' data. Words are in the byte order of
//! the platform that the image is for.

mod location;
mod lookup;
mod shared_strings;

use std::borrow::Cow;

use self::location::{ByteOrder, LONGEST_STRING, Location, Strings};
use super::blob::Blob;
use super::error::{ErrorKind, Fault};
use super::inflate::Framing;
use super::limits::Budget;
use super::limits::Limits;
use super::member::{Listing, Member, Packing, Reader};

const HEADER_LENGTH: usize = 28;
const MAJOR_VERSION: u64 = 1;

/// Each layer of compression starts with: magic (4 bytes), compressed size (8), expanded size (8), the
/// method's name (4), and 5 bytes that a reader does not need.
const LAYER_MAGIC: u64 = 0xCAFE_FAFA;
const LAYER_HEADER_LENGTH: usize = 29;
/// jlink has two methods, and applies each at most once.
const MOST_LAYERS: usize = 4;

/// An image's index.
pub(super) struct Image {
    order: ByteOrder,
    /// The redirects, the offsets of the locations, and the locations.
    tables: Vec<u8>,
    /// The length of each of the first two.
    table_length: usize,
    strings: Strings,
    data_start: u64,
}

impl Image {
    /// Reads the index of the image that starts with `head`. `None` if it is not an image.
    pub fn open(blob: &Blob, head: &[u8], limits: &Limits) -> Result<Option<Self>, Fault> {
        let Some(order) = ByteOrder::of(head) else { return Ok(None) };
        let header = blob.read(0, HEADER_LENGTH)?;
        let [version, count, locations_size, strings_size] =
            [4, 16, 20, 24].map(|at| order.number(&header[at..at + 4]));
        if version >> 16 != MAJOR_VERSION {
            let message =
                format!("a runtime image of the unknown version {}.{}", version >> 16, version & 0xFFFF);
            return Err(Fault::new(ErrorKind::Unsupported, message));
        }

        let strings_start = HEADER_LENGTH as u64 + 8 * count + locations_size;
        let data_start = strings_start + strings_size;
        limits.check_archive(data_start)?;
        let tables = blob.read(HEADER_LENGTH as u64, strings_start as usize - HEADER_LENGTH)?.into_owned();
        let strings = Strings(blob.read(strings_start, strings_size as usize)?.into_owned());
        Ok(Some(Image { order, tables, table_length: count as usize, strings, data_start }))
    }

    /// Lists the classes, in the order of their data.
    pub fn list(&self, limits: &Limits, budget: &mut Budget) -> Result<Listing, Fault> {
        let (mut names, mut members, mut flaw) = (Vec::new(), Vec::new(), None);
        for slot in 0..self.table_length {
            let name_start = names.len();
            let Some(location) =
                self.location(slot).filter(|it| it.append_class_name(&self.strings, &mut names).is_some())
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

                members.push(Member { name: name_start..names.len(), ..self.member(&location) });
            }
        }
        members.sort_unstable_by_key(|member: &Member| member.offset);
        Ok(Listing { names, members, flaw, refusal: None })
    }

    fn word(&self, position: usize) -> u32 {
        self.order.number(&self.tables[4 * position..][..4]) as u32
    }

    /// The location in a slot below the table's length.
    fn location(&self, slot: usize) -> Option<Location> {
        let locations = &self.tables[8 * self.table_length..];
        Location::parse(locations.get(self.word(self.table_length + slot) as usize..)?)
    }

    /// The member without its name.
    fn member(&self, location: &Location) -> Member {
        let is_stored = location.compressed_size == 0;
        Member {
            name: 0..0,
            offset: self.data_start.saturating_add(location.offset),
            stored_size: if is_stored { location.size } else { location.compressed_size },
            size: location.size,
            packing: if is_stored { Packing::Stored } else { Packing::Compressed },
            checksum: None,
        }
    }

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
