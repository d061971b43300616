//! JSON that is safe to print on a terminal.

use std::io::{self, Write};

use classnom::resolve::is_invisible;
use serde::Serialize;
use serde_json::ser::Formatter;

pub fn json_line(out: &mut (impl Write + ?Sized), value: &impl Serialize) -> io::Result<()> {
    write_json(out, value)?;
    out.write_all(b"\n")
}

#[inline]
pub fn write_json(out: &mut (impl Write + ?Sized), value: &impl Serialize) -> serde_json::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(out, Visible))
}

/// JSON for a `script` element, which nothing in it can end or turn into a comment.
pub fn json_in_html(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, WithoutMarkup))?)
}

struct WithoutMarkup;

impl Formatter for WithoutMarkup {
    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
        write_escaped(out, text, |c| matches!(c, '<' | '>' | '&') || is_invisible(c))
    }
}

/// Also escapes what JSON allows raw, but a terminal would obey or hide.
struct Visible;

impl Formatter for Visible {
    #[inline]
    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
        if text.bytes().fold(true, |is_plain, byte| is_plain & (byte < 0x7F)) {
            return out.write_all(text.as_bytes());
        }
        write_escaped(out, text, is_invisible)
    }
}

/// Writes part of a JSON string, with `\u` escapes for the characters that `needs_escape` picks.
#[cold]
fn write_escaped<W: Write + ?Sized>(
    out: &mut W,
    text: &str,
    needs_escape: impl Fn(char) -> bool,
) -> io::Result<()> {
    let mut start = 0;
    for (at, found) in text.match_indices(needs_escape) {
        out.write_all(&text.as_bytes()[start..at])?;
        found.encode_utf16().try_for_each(|unit| write!(out, "\\u{unit:04x}"))?;
        start = at + found.len();
    }
    out.write_all(&text.as_bytes()[start..])
}
