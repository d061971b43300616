//! Constants and annotations as text.

use std::fmt::{self, Display, Formatter, Write};

use super::escape::{BYTE_COST, is_plain, write_escape, write_name, write_visibly};
use super::{Java, Text, TextOptions, escape, list};
use crate::Mutf8;
use crate::resolve::{Annotation, ConstantRef, DynamicRef, MemberRef, MethodHandleRef, Value};

const FLOAT: &str = "java.lang.Float";
const DOUBLE: &str = "java.lang.Double";

fn quoted(f: &mut impl Write, quote: char, units: impl IntoIterator<Item = u16>) -> fmt::Result {
    f.write_char(quote)?;
    for c in char::decode_utf16(units) {
        match c {
            Ok('\n') => f.write_str("\\n"),
            Ok('\r') => f.write_str("\\r"),
            Ok('\t') => f.write_str("\\t"),
            Ok(c) if c == quote || c == '\\' => write!(f, "\\{c}"),
            Ok(c) => write_visibly(f, c),
            Err(lone) => write_escape(f, lone.unpaired_surrogate()),
        }?;
    }
    f.write_char(quote)
}

/// A string literal of at most `max` characters, with its length after it if it has more.
pub(super) fn string(f: &mut impl Write, text: Mutf8<'_>, max: Option<usize>) -> fmt::Result {
    let bytes = text.as_bytes();
    // Neither a continuation byte nor the second half of a surrogate pair starts a character.
    let starts_character = |&at: &usize| !matches!(bytes[at..], [0x80..=0xBF, ..] | [0xED, 0xB0..=0xBF, ..]);
    let end = max.filter(|&max| max < bytes.len()).and_then(|max| {
        let window = max.saturating_mul(6);
        (0..bytes.len())
            .take(window.saturating_add(1))
            .filter(starts_character)
            .nth(max)
            .or((window < bytes.len()).then_some(window))
    });
    let shown = Mutf8::new(&bytes[..end.unwrap_or(bytes.len())]);
    if is_plain(shown.as_bytes(), b'"') {
        write!(f, "\"{}\"", shown.to_str_lossy())?;
    } else {
        crate::work::charge(BYTE_COST * shown.len());
        quoted(f, '"', shown.to_utf16().unwrap_or_else(|_| shown.to_str_lossy().encode_utf16().collect()))?;
    }
    end.map_or(Ok(()), |_| write!(f, "... /* {} bytes */", bytes.len()))
}

fn floating(
    f: &mut impl Write,
    value: impl Into<f64> + fmt::Debug + Copy,
    class: &str,
    suffix: &str,
) -> fmt::Result {
    match value.into() {
        f64::INFINITY => write!(f, "{class}.POSITIVE_INFINITY"),
        f64::NEG_INFINITY => write!(f, "{class}.NEGATIVE_INFINITY"),
        nan if nan.is_nan() => write!(f, "{class}.NaN"),
        _ => write!(f, "{value:?}{suffix}"),
    }
}

impl Value {
    /// On its own, an integer or boolean follows the formatter's width and sign.
    pub(super) fn write_padded(&self, f: &mut Formatter<'_>, options: &TextOptions<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => value.fmt(f),
            Self::Byte(value) => value.fmt(f),
            Self::Short(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            _ => self.write(f, options),
        }
    }
}

impl Java for Value {
    fn write(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Byte(value) => write!(f, "{value}"),
            Self::Char(unit) => quoted(f, '\'', [*unit]),
            Self::Short(value) => write!(f, "{value}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Long(value) => write!(f, "{value}L"),
            Self::Float(value) => floating(f, *value, options.shortened(FLOAT, FLOAT), "f"),
            Self::Double(value) => floating(f, *value, options.shortened(DOUBLE, DOUBLE), ""),
            Self::String(text) => string(f, text.as_mutf8(), options.max_value_length),
            Self::Enum(it) => {
                write_name(f, options.shortened(&it.enum_source_name, &it.enum_name))?;
                f.write_char('.').and_then(|()| write_name(f, &it.name))
            }
            Self::Class(class) => class.write(f, options).and_then(|()| f.write_str(".class")),
            Self::Annotation(annotation) => annotation.write(f, options),
            Self::Array(values) => array(f, values, options),
        }
    }
}

fn array(f: &mut impl Write, values: &[Value], options: &TextOptions<'_>) -> fmt::Result {
    f.write_char('{')?;
    let mut length = 0;
    for (index, value) in values.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        if options.max_value_length.is_some_and(|max| length > max) {
            return write!(f, "... /* {} values */}}", values.len());
        }
        value.write(f, options)?;
        // Long arrays of strings and numbers are a compiler's data. The others are written by people.
        length += match value {
            Value::Enum(_) | Value::Class(_) | Value::Annotation(_) | Value::Array(_) => 0,
            Value::String(text) => text.as_mutf8().as_bytes().len() + r#""", "#.len(),
            _ => "00, ".len(),
        };
    }
    f.write_char('}')
}

impl Java for Annotation {
    fn write(&self, f: &mut impl Write, options: &TextOptions<'_>) -> fmt::Result {
        f.write_char('@')?;
        write_name(f, options.shortened(&self.source_name, &self.name))?;
        list(f, ["(", ", ", ")"], &self.values, |f, (name, value)| {
            if name != "value" || self.values.len() > 1 {
                write_name(f, name)?;
                f.write_str(" = ")?;
            }
            value.write(f, options)
        })
    }
}

fn name(text: Mutf8<'_>) -> impl Display {
    Text(move |f| escape(&text.to_str_lossy()).fmt(f))
}

impl Display for ConstantRef<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Utf8(text) | Self::String(text) => string(f, text, None),
            Self::Integer(value) => value.fmt(f),
            Self::Float(value) => Value::Float(value).fmt(f),
            Self::Long(value) => Value::Long(value).fmt(f),
            Self::Double(value) => Value::Double(value).fmt(f),
            Self::Class(text) | Self::MethodType(text) | Self::Module(text) | Self::Package(text) => {
                name(text).fmt(f)
            }
            Self::Member(member) => member.fmt(f),
            Self::NameAndType(member, descriptor) => write!(f, "{}:{}", name(member), name(descriptor)),
            Self::MethodHandle(handle) => handle.fmt(f),
            Self::Dynamic(dynamic) | Self::InvokeDynamic(dynamic) => dynamic.fmt(f),
        }
    }
}

impl Display for MemberRef<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}:{}", name(self.class_name), name(self.name), name(self.descriptor))
    }
}

impl Display for MethodHandleRef<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.kind.name() {
            Some(kind) => write!(f, "{kind} {}", self.member),
            None => write!(f, "REF_{} {}", self.kind.0, self.member),
        }
    }
}

impl Display for DynamicRef<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{} from bootstrap {}", name(self.name), name(self.descriptor), self.bootstrap_method)
    }
}
