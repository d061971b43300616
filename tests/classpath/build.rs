//! Writes classes (JVMS 4.1), zips (APPNOTE 4.3) and runtime images, right or wrong.

use std::fs;
use std::path::{Path, PathBuf};

use zlib_rs::{DeflateConfig, compress_bound, compress_slice};

pub fn utf8(text: &str) -> Vec<u8> {
    [&[1][..], &(text.len() as u16).to_be_bytes(), text.as_bytes()].concat()
}

/// The class `T`, whose one field tells it from other copies.
pub fn class(field: &str) -> Vec<u8> {
    named_class("T", field)
}

pub fn named_class(name: &str, field: &str) -> Vec<u8> {
    let mut bytes = b"\xCA\xFE\xBA\xBE\0\0\0\x34\0\x07\x07\0\x03\x07\0\x04".to_vec();
    bytes.extend([name, "java/lang/Object", field, "I"].into_iter().flat_map(utf8));
    bytes.extend([0x21u16, 1, 2, 0, 1, 1, 5, 6, 0, 0, 0].into_iter().flat_map(u16::to_be_bytes));
    bytes
}

/// Writes a file and the folders above it.
pub fn save(folder: &Path, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, bytes).unwrap();
    path
}

pub fn manifest(text: impl AsRef<[u8]>) -> Item {
    deflated("META-INF/MANIFEST.MF", text)
}

/// Raw deflate for -15, and zlib's framing for 15.
fn deflate(bytes: &[u8], window_bits: i32) -> Vec<u8> {
    let mut output = vec![0; compress_bound(bytes.len())];
    compress_slice(&mut output, bytes, DeflateConfig { window_bits, ..DeflateConfig::default() }).0.to_vec()
}

/// Little-endian numbers, each with its width.
fn fields(values: &[(usize, u64)]) -> Vec<u8> {
    values.iter().flat_map(|&(width, value)| value.to_le_bytes().into_iter().take(width)).collect()
}

#[derive(Clone, Default)]
pub struct Item {
    pub name: Vec<u8>,
    pub data: Vec<u8>,
    pub method: u64,
    pub flags: u64,
    pub crc: u64,
    pub size: u64,
    pub stored_size: u64,
    pub extra: Vec<u8>,
    pub comment: Vec<u8>,
    pub local_extra: Vec<u8>,
    pub local_name: Option<Vec<u8>>,
    /// Has no data of its own, and points to this offset.
    pub alias_of: Option<u64>,
}

pub fn stored(name: impl AsRef<[u8]>, content: impl AsRef<[u8]>) -> Item {
    let data = content.as_ref().to_vec();
    let (crc, size) = (zlib_rs::crc32::crc32(0, &data).into(), data.len() as u64);
    Item { name: name.as_ref().to_vec(), data, crc, size, stored_size: size, ..Item::default() }
}

pub fn deflated(name: impl AsRef<[u8]>, content: impl AsRef<[u8]>) -> Item {
    let data = deflate(content.as_ref(), -15);
    Item { method: 8, stored_size: data.len() as u64, data, ..stored(name, content) }
}

#[derive(Default)]
pub struct Zip {
    /// Bytes before the archive that its offsets allow for.
    pub counted_prefix: Vec<u8>,
    pub comment: Vec<u8>,
    pub zip64: bool,
    pub stated_count: Option<u64>,
}

pub fn zip(items: impl IntoIterator<Item = Item>) -> Vec<u8> {
    Zip::default().of(items)
}

/// A jar with one class.
pub fn jar(field: &str) -> Vec<u8> {
    zip([deflated("T.class", class(field))])
}

impl Zip {
    /// Local headers have no sizes or checksum, as when a stream is written.
    pub fn of(self, items: impl IntoIterator<Item = Item>) -> Vec<u8> {
        let (mut bytes, mut directory, mut count) = (self.counted_prefix, Vec::new(), 0);
        let narrow = |value| if self.zip64 { u64::MAX } else { value };
        for mut item in items {
            let offset = item.alias_of.unwrap_or(bytes.len() as u64);
            let common = fields(&[(2, 20), (2, item.flags), (2, item.method), (4, 0x0021_0000)]);
            if item.alias_of.is_none() {
                let name = item.local_name.as_ref().unwrap_or(&item.name);
                let lengths =
                    fields(&[(8, 0), (4, 0), (2, name.len() as u64), (2, item.local_extra.len() as u64)]);
                bytes.extend(
                    [b"PK\x03\x04", &common[..], &lengths, name, &item.local_extra, &item.data].concat(),
                );
            }
            if self.zip64 {
                item.extra.extend(fields(&[
                    (2, 1),
                    (2, 24),
                    (8, item.size),
                    (8, item.stored_size),
                    (8, offset),
                ]));
            }
            let sizes = fields(&[(4, item.crc), (4, narrow(item.stored_size)), (4, narrow(item.size))]);
            let lengths = fields(&[
                (2, item.name.len() as u64),
                (2, item.extra.len() as u64),
                (2, item.comment.len() as u64),
            ]);
            let place = fields(&[(8, 0), (4, narrow(offset))]);
            directory.extend(
                [
                    b"PK\x01\x02\x14\0",
                    &common[..],
                    &sizes,
                    &lengths,
                    &place,
                    &item.name,
                    &item.extra,
                    &item.comment,
                ]
                .concat(),
            );
            count += 1;
        }
        let (start, size, count) =
            (bytes.len() as u64, directory.len() as u64, self.stated_count.unwrap_or(count));
        bytes.extend(directory);
        if self.zip64 {
            bytes.extend(b"PK\x06\x06");
            bytes.extend(fields(&[
                (8, 44),
                (2, 45),
                (2, 45),
                (8, 0),
                (8, count),
                (8, count),
                (8, size),
                (8, start),
            ]));
            bytes.extend(b"PK\x06\x07");
            bytes.extend(fields(&[(4, 0), (8, start + size), (4, 1)]));
        }
        bytes.extend(b"PK\x05\x06\0\0\0\0");
        bytes.extend(fields(&[
            (2, narrow(count)),
            (2, narrow(count)),
            (4, narrow(size)),
            (4, narrow(start)),
        ]));
        bytes.extend(fields(&[(2, self.comment.len() as u64)]));
        bytes.extend(self.comment);
        bytes
    }
}

pub struct Image {
    big_endian: bool,
    table: Vec<u8>,
    locations: Vec<u8>,
    strings: Vec<u8>,
    data: Vec<u8>,
}

impl Image {
    pub fn new(big_endian: bool) -> Self {
        Image { big_endian, table: vec![], locations: vec![0], strings: vec![0], data: vec![] }
    }

    fn number(&self, width: usize, value: usize) -> Vec<u8> {
        let mut bytes = fields(&[(width, value as u64)]);
        if self.big_endian {
            bytes.reverse();
        }
        bytes
    }

    pub fn string(&mut self, text: &str) -> usize {
        let offset = self.strings.len();
        self.strings.extend(text.bytes().chain([0]));
        offset
    }

    /// `body` behind the header of a compression method.
    pub fn layer(&mut self, method: &str, body: &[u8], size: usize) -> Vec<u8> {
        let method = self.string(method);
        let header = [(4, 0xCAFE_FAFA), (8, body.len()), (8, size), (4, method), (4, 0xFFFF_FFFF), (1, 1)];
        header.into_iter().flat_map(|(width, value)| self.number(width, value)).chain(body.to_vec()).collect()
    }

    pub fn zipped(&mut self, content: &[u8]) -> Vec<u8> {
        self.layer("zip", &deflate(content, 15), content.len())
    }

    /// `name` is module, package, base and extension. `expanded_size` is given if `data` is compressed.
    pub fn add(&mut self, name: [&str; 4], data: &[u8], expanded_size: Option<usize>) {
        let sizes = expanded_size.map_or([0, data.len()], |size| [data.len(), size]);
        let values = name.map(|part| self.string(part)).into_iter().chain([self.data.len()]).chain(sizes);
        self.table.extend(self.number(4, self.locations.len()));
        for (kind, value) in (1..).zip(values) {
            self.locations.push(kind << 3 | 3);
            self.locations.extend((value as u32).to_be_bytes());
        }
        self.locations.push(0);
        self.data.extend(data);
    }

    /// Lists the last resource once more.
    pub fn repeat_last(&mut self) {
        self.table.extend_from_within(self.table.len() - 4..);
    }

    pub fn finish(self) -> Vec<u8> {
        let count = self.table.len() / 4;
        let header = [0xCAFE_DADA, 1 << 16, 0, count, count, self.locations.len(), self.strings.len()];
        let header = header.map(|word| self.number(4, word)).concat();
        [header, vec![0; 4 * count], self.table, self.locations, self.strings, self.data].concat()
    }
}
