//! Names, constants and annotations as text.

use std::fmt::{self, Display, Formatter, Write};

use super::{Text, list};
use crate::Mutf8;
use crate::resolve::{Annotation, ConstantRef, DynamicRef, MemberRef, MethodHandleRef, Value};

/// Displays a name with Unicode escapes for the characters that could steer a terminal or start a line.
///
/// ```
/// assert_eq!(classnom::resolve::escape("a\n\u{1b}é").to_string(), r"a\u000a\u001bé");
/// ```
pub fn escape(name: &str) -> impl Display {
    Text(move |f| {
        if name.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~')) {
            return f.write_str(name);
        }
        name.chars().try_for_each(|c| write_escaped(f, c))
    })
}

fn write_escaped(f: &mut Formatter<'_>, c: char) -> fmt::Result {
    let steers_text =
        matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if c.is_control() || steers_text { write!(f, "\\u{:04x}", u32::from(c)) } else { f.write_char(c) }
}

fn quoted(f: &mut Formatter<'_>, quote: char, units: impl IntoIterator<Item = u16>) -> fmt::Result {
    f.write_char(quote)?;
    for c in char::decode_utf16(units) {
        match c {
            Ok('\n') => f.write_str("\\n"),
            Ok('\r') => f.write_str("\\r"),
            Ok('\t') => f.write_str("\\t"),
            Ok(c) if c == quote || c == '\\' => write!(f, "\\{c}"),
            Ok(c) => write_escaped(f, c),
            Err(lone) => write!(f, "\\u{:04x}", lone.unpaired_surrogate()),
        }?;
    }
    f.write_char(quote)
}

fn string(f: &mut Formatter<'_>, text: Mutf8<'_>) -> fmt::Result {
    quoted(f, '"', text.to_utf16().unwrap_or_else(|_| text.to_str_lossy().encode_utf16().collect()))
}

fn floating(
    f: &mut Formatter<'_>,
    value: impl Into<f64> + fmt::Debug + Copy,
    class: &str,
    suffix: &str,
) -> fmt::Result {
    match value.into() {
        f64::INFINITY => write!(f, "java.lang.{class}.POSITIVE_INFINITY"),
        f64::NEG_INFINITY => write!(f, "java.lang.{class}.NEGATIVE_INFINITY"),
        nan if nan.is_nan() => write!(f, "java.lang.{class}.NaN"),
        _ => write!(f, "{value:?}{suffix}"),
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => value.fmt(f),
            Self::Byte(value) => value.fmt(f),
            Self::Char(unit) => quoted(f, '\'', [*unit]),
            Self::Short(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Long(value) => write!(f, "{value}L"),
            Self::Float(value) => floating(f, *value, "Float", "f"),
            Self::Double(value) => floating(f, *value, "Double", ""),
            Self::String(text) => string(f, text.as_mutf8()),
            Self::Enum(it) => write!(f, "{}.{}", escape(&it.enum_source_name), escape(&it.name)),
            Self::Class(class) => write!(f, "{class}.class"),
            Self::Annotation(annotation) => annotation.fmt(f),
            Self::Array(values) if values.is_empty() => f.write_str("{}"),
            Self::Array(values) => list(f, ["{", ", ", "}"], values),
        }
    }
}

impl Display for Annotation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "@{}", escape(&self.source_name))?;
        match &*self.values {
            [(name, value)] if name == "value" => write!(f, "({value})"),
            values => list(
                f,
                ["(", ", ", ")"],
                values.iter().map(|(name, value)| Text(move |f| write!(f, "{} = {value}", escape(name)))),
            ),
        }
    }
}

fn name(text: Mutf8<'_>) -> impl Display {
    Text(move |f| escape(&text.to_str_lossy()).fmt(f))
}

impl Display for ConstantRef<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Utf8(text) | Self::String(text) => string(f, text),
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
