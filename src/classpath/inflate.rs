//! Inflating to a declared size.

use zlib_rs::{Inflate, InflateFlush, Status};

use super::error::Fault;

/// Deflate's best case is 258 bytes from two bits.
const BEST_RATIO: usize = 1032;

/// The inflater's fast loop runs only while the output has room for the longest match.
const SLACK: usize = 320;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Framing {
    Raw,
    Zlib,
}

/// An inflater whose state is allocated once, on first use.
#[derive(Default)]
pub(super) struct Inflater(Option<Inflate>);

impl Inflater {
    /// The first `size` bytes of the stream. Like the JVM's class loader, it ignores what follows them.
    pub fn inflate(&mut self, input: &[u8], framing: Framing, size: usize) -> Result<Vec<u8>, Fault> {
        let short = || Fault::damaged(&format!("its compressed data ends before the declared {size} bytes"));
        if size / BEST_RATIO > input.len() {
            return Err(short());
        }
        let mut output = vec![0; size + SLACK];
        match self.fill(input, framing, &mut output) {
            (written, _) if written >= size => {
                output.truncate(size);
                Ok(output)
            }
            (_, Some(cause)) => Err(Fault::damaged(&format!("its compressed data is invalid ({cause})"))),
            (_, None) => Err(short()),
        }
    }

    /// How many bytes a raw stream gives. The count stops soon after `most`.
    pub fn measure(&mut self, input: &[u8], most: u64) -> u64 {
        let stream = self.0.get_or_insert_with(|| Inflate::new(false, 15));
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
        let stream = self.0.get_or_insert_with(|| Inflate::new(false, 15));
        stream.reset(framing == Framing::Zlib);
        let flaw = stream.decompress(input, output, InflateFlush::Finish).err();
        (stream.total_out() as usize, flaw.map(|flaw| stream.error_message().unwrap_or(flaw.as_str())))
    }
}
