//! The text of one class, within the limits on memory and on output.

use std::io::{self, Write};

use classnom::classpath::charge_output;

/// The most text that a worker keeps for one class.
const BUFFER_LIMIT: usize = if cfg!(classnom_small_limits) { 1 << 12 } else { 1 << 20 };

/// Where `show` and `dump` write a class.
///
/// A worker keeps the text if it is small, and otherwise only counts it. A large class that the limit on
/// output allows is then written again when its turn comes, straight to the console. So memory stays
/// bounded however much a class expands, and no class is printed in part.
pub struct Output<'o> {
    text: Vec<u8>,
    console: Option<&'o mut dyn Write>,
    has_overflowed: bool,
}

impl<'o> Output<'o> {
    pub fn for_worker(expected_size: usize) -> Self {
        Self {
            text: Vec::with_capacity(expected_size.min(BUFFER_LIMIT)),
            console: None,
            has_overflowed: false,
        }
    }

    pub fn to_console(console: &'o mut dyn Write) -> Self {
        Self { text: Vec::new(), console: Some(console), has_overflowed: false }
    }

    /// Counts work that the text does not show, in bytes of output. A worker has paid for the console's.
    pub fn charge(&self, bytes: usize) -> io::Result<()> {
        if self.console.is_some() { Ok(()) } else { charge_output(bytes) }
    }

    /// Adds `bytes` with no regard to the limit. [`Self::keep_to_limit`] must follow soon.
    #[inline(always)]
    pub fn push(&mut self, bytes: &[u8]) {
        self.text.extend_from_slice(bytes);
    }

    #[inline(always)]
    pub fn keep_to_limit(&mut self) -> io::Result<()> {
        if self.text.len() > BUFFER_LIMIT { self.flush() } else { Ok(()) }
    }

    /// A worker's whole text, if it was small enough to keep.
    pub fn into_text(mut self) -> io::Result<Option<Vec<u8>>> {
        if self.has_overflowed {
            return self.flush().map(|()| None);
        }
        charge_output(self.text.len()).map(|()| Some(self.text))
    }
}

impl Write for Output<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.push(bytes);
        self.keep_to_limit()
    }

    #[cold]
    fn flush(&mut self) -> io::Result<()> {
        self.has_overflowed = true;
        let result = match &mut self.console {
            Some(console) => console.write_all(&self.text),
            // This pays for writing it again too.
            None => charge_output(2 * self.text.len()),
        };
        self.text.clear();
        result
    }
}
