//! Inflating to a declared size, and the checksum of what comes out.

use std::mem;

use zlib_rs::{Inflate, InflateFlush, Status};

use super::blob::common_capacity;
use super::error::Fault;
use super::pool::Stepper;

/// Deflate's best case is 258 bytes from two bits.
const BEST_RATIO: usize = 1032;

/// The inflater's fast loop runs only while the output has room for the longest match.
const SLACK: usize = 320;

/// Most of the time for a smaller class goes into the code tables.
const SMALLEST_TO_CUT: usize = 2 << 10;

/// A larger buffer is freed, and not kept for the next class.
const LARGEST_SPARE: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Framing {
    Raw,
    Zlib,
}

/// An inflater whose state is allocated once, on first use.
#[derive(Default)]
pub(super) struct Inflater {
    stream: Option<Inflate>,
    /// In a mutex only to be `Sync`, as the public types that hold it are. It is never locked.
    #[cfg(feature = "libdeflate")]
    whole: Option<std::sync::Mutex<libdeflater::Decompressor>>,
    /// An earlier result that has been given back. Unlike fresh memory, it is in the cache.
    spare: Vec<u8>,
}

/// The CRC-32 that a zip records.
pub(super) fn checksum(bytes: &[u8]) -> u32 {
    #[cfg(feature = "libdeflate")]
    return libdeflater::crc32(bytes);
    #[cfg(not(feature = "libdeflate"))]
    zlib_rs::crc32::crc32(0, bytes)
}

impl Inflater {
    /// Takes a result back, to hold the next one.
    pub fn reuse(&mut self, buffer: Vec<u8>) {
        if buffer.capacity() <= LARGEST_SPARE {
            self.spare = buffer;
        }
    }

    /// The result for data that is stored as it is.
    pub fn copy(&mut self, data: &[u8]) -> Vec<u8> {
        let mut buffer = mem::take(&mut self.spare);
        buffer.clear();
        buffer.reserve_exact(data.len());
        buffer.extend_from_slice(data);
        buffer
    }

    /// Room for a result of `size` bytes. It may still hold an earlier one.
    fn buffer_for(&mut self, size: usize) -> Vec<u8> {
        let (mut buffer, len) = (mem::take(&mut self.spare), size + SLACK);
        // Where nothing is given back, the result may be kept for long, and gets no room to spare.
        if buffer.capacity() == 0 {
            return vec![0; len];
        }
        if buffer.capacity() < len {
            buffer = Vec::with_capacity(common_capacity(len));
        }
        buffer.resize(len, 0);
        buffer
    }

    /// The first `size` bytes of the stream. Like the JVM's class loader, it ignores what follows them.
    pub fn inflate(&mut self, input: &[u8], framing: Framing, size: usize) -> Result<Vec<u8>, Fault> {
        let short = || Fault::damaged(&format!("its compressed data ends before the declared {size} bytes"));
        if size / BEST_RATIO > input.len() {
            return Err(short());
        }
        let mut output = self.buffer_for(size);
        #[cfg(feature = "libdeflate")]
        if self.fill_at_once(input, framing, &mut output).is_some_and(|written| written >= size) {
            output.truncate(size);
            return Ok(output);
        }
        match self.fill(input, framing, &mut output) {
            (written, _) if written >= size => {
                output.truncate(size);
                Ok(output)
            }
            (_, Some(cause)) => Err(Fault::damaged(&format!("its compressed data is invalid ({cause})"))),
            (_, None) => Err(short()),
        }
    }

    /// Inflates a whole, sound stream with libdeflate, which is faster. It gives nothing of any other.
    #[cfg(feature = "libdeflate")]
    fn fill_at_once(&mut self, input: &[u8], framing: Framing, output: &mut [u8]) -> Option<usize> {
        let inflater =
            self.whole.get_or_insert_with(|| libdeflater::Decompressor::new().into()).get_mut().ok()?;
        match framing {
            Framing::Raw => inflater.deflate_decompress(input, output).ok(),
            Framing::Zlib => inflater.zlib_decompress(input, output).ok(),
        }
    }

    /// Inflates a class of `size` bytes from a raw stream up to its last interface, and on to its end if
    /// `needs_members` says so of that. Otherwise it is given no members or attributes. `None` if anything is
    /// amiss, and for a small class.
    pub fn inflate_header(
        &mut self,
        input: &[u8],
        size: usize,
        needs_members: &dyn Fn(&[u8]) -> bool,
    ) -> Option<Vec<u8>> {
        if size < SMALLEST_TO_CUT || size / BEST_RATIO > input.len() {
            return None;
        }
        let mut class = self.buffer_for(size);
        let stream = self.stream.get_or_insert_with(|| Inflate::new(false, 15));
        stream.reset(false);
        let mut inflate_to = |class: &mut [u8], end: usize| {
            let (read, written) = (stream.total_in() as usize, stream.total_out() as usize);
            stream.decompress(&input[read..], &mut class[written..end], InflateFlush::NoFlush).ok()?;
            Some(stream.total_out() as usize)
        };
        let (mut stepper, mut written) = (Stepper::default(), 0);
        // A pool is seldom less than half of its class.
        for eighths in 4..8 {
            written = inflate_to(&mut class, (size / 8 * eighths).max(written))?;
            let Some(header) = stepper.header(&class[..written]) else { continue };
            if needs_members(header) {
                break;
            }
            class.truncate(header.len());
            class.extend([0; 6]);
            return Some(class);
        }
        (inflate_to(&mut class, size + SLACK)? >= size).then(|| {
            class.truncate(size);
            class
        })
    }

    /// How many bytes a raw stream gives. The count stops soon after `most`.
    pub fn measure(&mut self, input: &[u8], most: u64) -> u64 {
        let stream = self.stream.get_or_insert_with(|| Inflate::new(false, 15));
        stream.reset(false);
        let mut scratch = [0; 16 << 10];
        loop {
            let before = stream.total_out();
            let status =
                stream.decompress(&input[stream.total_in() as usize..], &mut scratch, InflateFlush::NoFlush);
            let size = stream.total_out();
            if !matches!(status, Ok(Status::Ok)) || size == before || size > most {
                return size;
            }
        }
    }

    /// Inflates until `output` is full or the stream ends. Gives the length written, and the flaw that
    /// ended the stream if one did.
    pub fn fill(
        &mut self,
        input: &[u8],
        framing: Framing,
        output: &mut [u8],
    ) -> (usize, Option<&'static str>) {
        let stream = self.stream.get_or_insert_with(|| Inflate::new(false, 15));
        stream.reset(framing == Framing::Zlib);
        let flaw = stream.decompress(input, output, InflateFlush::Finish).err();
        (stream.total_out() as usize, flaw.map(|flaw| stream.error_message().unwrap_or(flaw.as_str())))
    }
}

#[cfg(test)]
mod tests {
    use zlib_rs::{DeflateConfig, compress_bound, compress_slice};

    use super::{Framing, Inflater, checksum};
    use crate::ClassFile;
    use crate::format::{ClassFlags, FieldFlags, FieldInfo, Version};

    fn deflate(bytes: &[u8]) -> Vec<u8> {
        let config = DeflateConfig { window_bits: -15, ..DeflateConfig::default() };
        compress_slice(&mut vec![0; compress_bound(bytes.len())], bytes, config).0.to_vec()
    }

    #[test]
    fn the_checksum_is_that_of_the_definition() {
        let mut random = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..3000).map(|_| random.u8(..)).collect();
        let mut state = u32::MAX;
        for (length, &byte) in bytes.iter().enumerate() {
            assert_eq!(checksum(&bytes[..length]), !state);
            state = (0..8).fold(state ^ u32::from(byte), |it, _| (it >> 1) ^ ((it & 1) * 0xEDB8_8320));
        }
    }

    #[test]
    fn nothing_of_an_earlier_result_shows_in_the_next() {
        let (mut inflater, mut random) = (Inflater::default(), fastrand::Rng::with_seed(2));
        for _ in 0..200 {
            let bytes: Vec<u8> = (0..random.usize(1..3000)).map(|_| random.u8(..8)).collect();
            let mut deflated = deflate(&bytes);
            deflated.truncate(deflated.len() - random.usize(..3));
            let size = bytes.len() + random.usize(..3) - 1;
            let plain = Inflater::default().inflate(&deflated, Framing::Raw, size).ok();
            assert!(plain.as_ref().is_none_or(|it| *it == bytes[..size]));
            let result = inflater.inflate(&deflated, Framing::Raw, size).ok();
            assert_eq!(result, plain);
            inflater.reuse(result.unwrap_or_default());
            let copy = inflater.copy(&bytes[1..]);
            assert_eq!(copy, bytes[1..]);
            inflater.reuse(copy);
        }
    }

    #[test]
    fn a_class_is_inflated_whole_or_to_its_last_interface() {
        let mut class = ClassFile::new(Version::new(61, 0), ClassFlags::PUBLIC, "p/A", Some("p/B")).unwrap();
        let interface = class.constant_pool.add_class("p/I").unwrap();
        class.interfaces.push(interface);
        let fields: Vec<_> = (0..300)
            .map(|it| {
                FieldInfo::new(&mut class.constant_pool, FieldFlags::PUBLIC, &format!("field{it}"), "I")
                    .unwrap()
            })
            .collect();
        let header_alone = class.to_bytes().unwrap();
        fields.into_iter().for_each(|field| class.fields.push(field));
        let whole = class.to_bytes().unwrap();
        let deflated = &deflate(&whole);

        let mut inflater = Inflater::default();
        assert_eq!(inflater.inflate_header(deflated, whole.len(), &|_| false), Some(header_alone));
        assert_eq!(inflater.inflate_header(&deflated[..100], whole.len(), &|_| false), None);
        assert_eq!(inflater.inflate_header(deflated, whole.len() + 1, &|_| true), None);
        assert_eq!(inflater.inflate_header(deflated, whole.len(), &|_| true), Some(whole));
    }
}
