//! Gathers the many small pieces of a class's text, since each write to a `Formatter` is an indirect call.

use std::fmt::{self, Formatter, Write};

const CAPACITY: usize = 1000;

pub(super) struct Buffered<'b, 'f> {
    text: String,
    formatter: &'b mut Formatter<'f>,
}

impl<'b, 'f> Buffered<'b, 'f> {
    pub fn new(formatter: &'b mut Formatter<'f>) -> Self {
        Self { text: String::with_capacity(CAPACITY), formatter }
    }

    /// The formatter, once it has all that was written so far.
    #[inline(never)]
    pub fn flush(&mut self) -> Result<&mut Formatter<'f>, fmt::Error> {
        self.formatter.write_str(&self.text)?;
        self.text.clear();
        Ok(self.formatter)
    }
}

impl Write for Buffered<'_, '_> {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if text.len() > self.text.capacity() - self.text.len() {
            return self.flush()?.write_str(text);
        }
        self.text.push_str(text);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::Text;
    use super::*;

    #[test]
    fn keeps_the_order_of_pieces_of_any_length() {
        let pieces = [0, 1, CAPACITY - 1, 1, 2, CAPACITY, 3, 5 * CAPACITY, 4];
        let pieces = Vec::from_iter(pieces.iter().zip('a'..).map(|(&count, c)| c.to_string().repeat(count)));
        let text = Text(|f| {
            let mut buffered = Buffered::new(f);
            pieces.iter().try_for_each(|piece| buffered.write_str(piece))?;
            buffered.flush()?.write_str("end")
        });
        assert_eq!(text.to_string(), pieces.concat() + "end");
    }
}
