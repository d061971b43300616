//! The parts of an image's index: numbers, strings and locations.

use std::ffi::CStr;

use crate::classpath::magic::IMAGE_MAGIC;

/// No string of a class file is longer.
pub(super) const LONGEST_STRING: usize = u16::MAX as usize;

#[derive(Clone, Copy)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub fn of(image: &[u8]) -> Option<Self> {
        let magic = image.get(..4)?;
        [ByteOrder::Little, ByteOrder::Big]
            .into_iter()
            .find(|order| order.number(magic) == IMAGE_MAGIC.into())
    }

    pub fn number(self, bytes: &[u8]) -> u64 {
        let append = |value: u64, byte: &u8| value << 8 | u64::from(*byte);
        match self {
            ByteOrder::Little => bytes.iter().rev().fold(0, append),
            ByteOrder::Big => bytes.iter().fold(0, append),
        }
    }
}

/// Strings in modified UTF-8, each ended by a zero and known by its offset.
pub(super) struct Strings(pub Vec<u8>);

impl Strings {
    pub fn get(&self, offset: u64) -> Option<&[u8]> {
        let rest = self.0.get(usize::try_from(offset).ok()?..)?;
        Some(CStr::from_bytes_until_nul(&rest[..rest.len().min(LONGEST_STRING + 1)]).ok()?.to_bytes())
    }
}

/// One resource. The parts of its name are offsets into the strings.
pub(super) struct Location {
    pub module: u64,
    pub parent: u64,
    pub base: u64,
    pub extension: u64,
    pub offset: u64,
    /// Zero if it is not compressed.
    pub compressed_size: u64,
    pub size: u64,
}

impl Location {
    /// Each attribute is a byte with its kind and length, then a big-endian value. Kind 0 ends them.
    pub fn parse(mut bytes: &[u8]) -> Option<Self> {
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
    pub fn append_class_name(&self, strings: &Strings, names: &mut Vec<u8>) -> Option<()> {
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
