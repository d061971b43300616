//! Writes the JSON that `json_line` does, faster.
//!
//! Two thirds of a dump are keys and punctuation, and nearly every string is plain. serde_json looks at each
//! byte of them twice. Here they are copied, and only what is left goes to serde_json.

use std::fmt::{self, Display, Write as _};
use std::io;

use serde::ser::{self, Error as _, Impossible, Serialize, Serializer};
use serde_json::{Error, Result};

use crate::json::write_json;
use crate::output::Output;

/// As `json_line`, for values without enums that carry data. The keys of structs must be plain.
pub fn quick_json_line(out: &mut Output<'_>, value: &impl Serialize) -> io::Result<()> {
    value.serialize(Quick(out))?;
    io::Write::write_all(out, b"\n")
}

struct Quick<'q, 'o>(&'q mut Output<'o>);

/// An array or object that is being written.
struct Open<'q, 'o> {
    out: &'q mut Output<'o>,
    is_empty: bool,
}

/// Whether `text` needs no escape. Whole words go at once, and the last overlaps the one before.
#[inline]
fn is_plain(text: &str) -> bool {
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~') & (byte != b'"') & (byte != b'\\');
    let all = |bytes: &[u8]| bytes.iter().fold(true, |all, &byte| all & is_plain(byte));
    match text.as_bytes().last_chunk::<8>() {
        Some(last) => all(last) && text.as_bytes().as_chunks::<8>().0.iter().all(|word| all(word)),
        None => all(text.as_bytes()),
    }
}

/// Writes a part of a string.
fn fragment(out: &mut Output<'_>, text: &str) -> Result<()> {
    if is_plain(text) {
        out.push(text.as_bytes());
    } else {
        let mut quoted = Vec::with_capacity(2 * text.len() + 8);
        write_json(&mut quoted, &text)?;
        out.push(&quoted[1..quoted.len() - 1]);
    }
    out.keep_to_limit().map_err(Error::io)
}

/// Takes the text of a `Display`, and keeps the error that `fmt` has no room for.
struct Fragments<'q, 'o> {
    out: &'q mut Output<'o>,
    error: Option<Error>,
}

impl fmt::Write for Fragments<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        fragment(self.out, text).map_err(|error| {
            self.error = Some(error);
            fmt::Error
        })
    }

    fn write_char(&mut self, c: char) -> fmt::Result {
        if c == '.' {
            self.out.push(b".");
            return Ok(());
        }
        self.write_str(c.encode_utf8(&mut [0; 4]))
    }
}

macro_rules! by_serde_json {
    ($($method:ident($type:ty),)*) => {$(
        fn $method(self, value: $type) -> Result<()> {
            write_json(self.0, &value)
        }
    )*};
}

impl<'q, 'o> Quick<'q, 'o> {
    #[inline(always)]
    fn literal(self, text: &str) -> Result<()> {
        self.0.push(text.as_bytes());
        Ok(())
    }

    #[inline(always)]
    fn open(self, bracket: u8) -> Result<Open<'q, 'o>> {
        self.0.push(&[bracket]);
        Ok(Open { out: self.0, is_empty: true })
    }
}

fn refuse<T>(name: &str) -> Result<T> {
    Err(Error::custom(format_args!("{name} has no form in a dump")))
}

impl<'q, 'o> Serializer for Quick<'q, 'o> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Open<'q, 'o>;
    type SerializeTuple = Open<'q, 'o>;
    type SerializeMap = Open<'q, 'o>;
    type SerializeStruct = Open<'q, 'o>;
    type SerializeTupleStruct = Impossible<(), Error>;
    type SerializeTupleVariant = Impossible<(), Error>;
    type SerializeStructVariant = Impossible<(), Error>;

    by_serde_json! {
        serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64),
        serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64),
        serialize_f32(f32), serialize_f64(f64), serialize_char(char), serialize_bytes(&[u8]),
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        if value { self.literal("true") } else { self.literal("false") }
    }

    fn serialize_str(self, text: &str) -> Result<()> {
        self.0.push(b"\"");
        fragment(self.0, text)?;
        self.literal("\"")
    }

    fn collect_str<T: Display + ?Sized>(self, value: &T) -> Result<()> {
        self.0.push(b"\"");
        let mut fragments = Fragments { out: self.0, error: None };
        write!(fragments, "{value}")
            .map_err(|error| fragments.error.unwrap_or_else(|| Error::custom(error)))?;
        self.literal("\"")
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.literal("null")
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<()> {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.serialize_none()
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Result<()> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<Open<'q, 'o>> {
        self.open(b'[')
    }

    fn serialize_tuple(self, _: usize) -> Result<Open<'q, 'o>> {
        self.open(b'[')
    }

    #[inline]
    fn serialize_map(self, _: Option<usize>) -> Result<Open<'q, 'o>> {
        self.open(b'{')
    }

    #[inline]
    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Open<'q, 'o>> {
        self.open(b'{')
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Impossible<(), Error>> {
        refuse(name)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<()> {
        refuse(name)
    }

    fn serialize_tuple_variant(
        self,
        name: &'static str,
        _: u32,
        _: &'static str,
        _: usize,
    ) -> Result<Impossible<(), Error>> {
        refuse(name)
    }

    fn serialize_struct_variant(
        self,
        name: &'static str,
        _: u32,
        _: &'static str,
        _: usize,
    ) -> Result<Impossible<(), Error>> {
        refuse(name)
    }
}

impl Open<'_, '_> {
    #[inline(always)]
    fn next(&mut self) {
        if !std::mem::take(&mut self.is_empty) {
            self.out.push(b",");
        }
    }

    #[inline(always)]
    fn close(self, bracket: u8) -> Result<()> {
        self.out.push(&[bracket]);
        Ok(())
    }
}

impl ser::SerializeSeq for Open<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.next();
        value.serialize(Quick(self.out))?;
        self.out.keep_to_limit().map_err(Error::io)
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.close(b']')
    }
}

impl ser::SerializeTuple for Open<'_, '_> {
    type Ok = ();
    type Error = Error;

    fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        ser::SerializeSeq::serialize_element(self, value)
    }

    fn end(self) -> Result<()> {
        self.close(b']')
    }
}

impl ser::SerializeMap for Open<'_, '_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.next();
        key.serialize(Quick(self.out))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.out.push(b":");
        value.serialize(Quick(self.out))
    }

    fn end(self) -> Result<()> {
        self.close(b'}')
    }
}

impl ser::SerializeStruct for Open<'_, '_> {
    type Ok = ();
    type Error = Error;

    /// Inlined, so that the key's length is known where it is copied.
    #[inline(always)]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &'static str, value: &T) -> Result<()> {
        debug_assert!(is_plain(key));
        if std::mem::take(&mut self.is_empty) {
            self.out.push(b"\"")
        } else {
            self.out.push(b",\"")
        }
        self.out.push(key.as_bytes());
        self.out.push(b"\":");
        value.serialize(Quick(self.out))
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.close(b'}')
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use classnom::ClassFile;
    use classnom::classpath::ClassPath;

    use super::super::code::class_with_code;
    use super::*;
    use crate::json::json_line;

    fn assert_as_serde_json(value: &impl Serialize) {
        let (mut quick, mut plain) = (Vec::new(), Vec::new());
        let mut out = Output::to_console(&mut quick);
        quick_json_line(&mut out, value).unwrap();
        io::Write::flush(&mut out).unwrap();
        json_line(&mut plain, value).unwrap();
        assert_eq!(String::from_utf8(quick), String::from_utf8(plain));
    }

    #[test]
    fn classes_are_written_as_by_serde_json() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/classes");
        let entries = Vec::from_iter(ClassPath::new().path(folder));
        assert!(entries.len() > 20);
        for entry in entries.into_iter().map(std::result::Result::unwrap) {
            let class = ClassFile::parse(entry.bytes()).unwrap();
            assert_as_serde_json(&class.declaration());
            assert_as_serde_json(&class_with_code(&class, &class.declaration()));
        }
    }

    #[test]
    fn any_odd_character_is_escaped_at_any_place() {
        for c in ('\0'..='\u{a1}').chain(['\u{202e}', '\u{1f600}', '\u{e0001}']) {
            for (before, after) in [0, 1, 7, 8, 15].into_iter().flat_map(|it| [(it, 0), (it, 3), (it, 9)]) {
                let text = format!("{}{c}{}", "a".repeat(before), "b".repeat(after));
                assert_as_serde_json(&(&text, format_args!("{text}{c}"), c));
            }
        }
    }
}
