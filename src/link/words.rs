//! Classes and members in Java's words.

use crate::Mutf8;
use crate::grammar::{FieldType, MethodDescriptor};
use crate::hierarchy::{Header, Member};
use crate::resolve::escape;

/// The most characters of a name or a type in a message.
const MAX_QUOTED: usize = 300;

/// The binary name of a class, whole and escaped.
pub(crate) fn dotted(class: &[u8]) -> String {
    crate::work::charge(4 * class.len());
    escape(&Mutf8::new(class).to_str_lossy().replace('/', ".")).to_string()
}

/// Escaped, and cut if it is long.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED) {
        Some((end, _)) => format!("{}...", escape(&text[..end])),
        None => escape(text).to_string(),
    }
}

pub(super) fn class_name(class: &[u8]) -> String {
    quoted(&Mutf8::new(class).to_str_lossy().replace('/', "."))
}

/// As in `class p.Box` or `interface p.Shape`.
pub(super) fn class(header: &Header) -> String {
    let kind = if header.is_interface() { "interface" } else { "class" };
    format!("{kind} {}", class_name(header.name().as_bytes()))
}

/// A field or method, as a reference or a declaration names it.
#[derive(Clone, Copy)]
pub(super) struct MemberName<'m> {
    pub class: Mutf8<'m>,
    pub name: Mutf8<'m>,
    pub descriptor: Mutf8<'m>,
}

impl<'m> MemberName<'m> {
    pub fn of(member: &'m Member) -> Self {
        Self { class: member.class().name(), name: member.name(), descriptor: member.descriptor() }
    }

    pub fn is_method(self) -> bool {
        self.descriptor.as_bytes().starts_with(b"(")
    }

    /// As [`Finding::target`](super::Finding::target) has it.
    pub fn target(self) -> String {
        crate::work::charge(4 * (self.name.as_bytes().len() + self.descriptor.as_bytes().len()));
        let colon = if self.is_method() { "" } else { ":" };
        let member = format!("{}{colon}{}", self.name, self.descriptor);
        format!("{}#{}", dotted(self.class.as_bytes()), escape(&member))
    }

    /// As in `method long p.Box.get(int)`, `constructor p.Box(int)` or `field int p.Box.size`.
    pub fn words(self) -> String {
        let class = self.class.to_str_lossy().replace('/', ".");
        let (name, descriptor) = (format!("{class}.{}", self.name), self.descriptor.to_str_lossy());
        quoted(&match (MethodDescriptor::parse(&descriptor), FieldType::parse(&descriptor)) {
            (Ok(method), _) if self.name == "<init>" => {
                format!("constructor {}", method.to_java(&class).trim_start_matches("void "))
            }
            (Ok(method), _) => format!("method {}", method.to_java(&name)),
            (_, Ok(field)) => format!("field {} {name}", field.to_java()),
            _ => format!("member {name}{descriptor}"),
        })
    }
}
