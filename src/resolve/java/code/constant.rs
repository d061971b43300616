//! Constants as a listing's options shape them: cut if they are long, and perhaps without packages.

use std::fmt::{self, Display, Formatter};

use super::Listing;
use super::operands::write_invalid;
use crate::Mutf8;
use crate::format::ConstantIndex;
use crate::grammar::{FieldType, MethodDescriptor};
use crate::resolve::java::literal::string;
use crate::resolve::java::{Text, escape, list};
use crate::resolve::{ConstantRef, MemberRef};

/// Where values are cut, names and descriptors are too, but only far beyond those that people write.
const LONGEST_NAME: usize = 1000;

impl Listing<'_> {
    pub(super) fn write_constant(&self, f: &mut Formatter<'_>, index: ConstantIndex) -> fmt::Result {
        match self.class.constant(index) {
            Ok(constant) => self.write_resolved(f, constant),
            Err(_) => write_invalid(f, index),
        }
    }

    pub(super) fn write_resolved(&self, f: &mut Formatter<'_>, constant: ConstantRef<'_>) -> fmt::Result {
        match constant {
            ConstantRef::Utf8(text) | ConstantRef::String(text) => {
                string(f, text, self.options.max_value_length)
            }
            ConstantRef::Class(name) => self.class_name(name).fmt(f),
            ConstantRef::Module(name) | ConstantRef::Package(name) => self.name(name).fmt(f),
            ConstantRef::MethodType(descriptor) if self.options.short_names => {
                self.write_typed(f, descriptor, "")
            }
            ConstantRef::MethodType(descriptor) => self.name(descriptor).fmt(f),
            ConstantRef::Member(member) => self.member(member).fmt(f),
            ConstantRef::NameAndType(name, descriptor) => self.name_and_type(name, descriptor).fmt(f),
            ConstantRef::MethodHandle(handle) => match handle.kind.name() {
                Some(kind) => write!(f, "{kind} {}", self.member(handle.member)),
                None => write!(f, "REF_{} {}", handle.kind.0, self.member(handle.member)),
            },
            ConstantRef::Dynamic(it) | ConstantRef::InvokeDynamic(it) => {
                write!(
                    f,
                    "{} from bootstrap {}",
                    self.name_and_type(it.name, it.descriptor),
                    it.bootstrap_method
                )
            }
            number => number.fmt(f),
        }
    }

    pub(super) fn name(&self, name: Mutf8<'_>) -> impl Display {
        Text(move |f| match self.start_of_name(name) {
            Some(start) => {
                write!(f, "{}... /* {} bytes */", escape(&start.to_str_lossy()), name.as_bytes().len())
            }
            None => escape(&name.to_str_lossy()).fmt(f),
        })
    }

    pub(super) fn member(&self, member: MemberRef<'_>) -> impl Display {
        Text(move |f| {
            self.class_name(member.class_name).fmt(f)?;
            f.write_str(".")?;
            self.name_and_type(member.name, member.descriptor).fmt(f)
        })
    }

    /// `add:(Ljava/lang/Object;)Z`, or with short names `add(Object): boolean`.
    pub(super) fn name_and_type(&self, name: Mutf8<'_>, descriptor: Mutf8<'_>) -> impl Display {
        Text(move |f| {
            self.name(name).fmt(f)?;
            if self.options.short_names {
                return self.write_typed(f, descriptor, ":");
            }
            f.write_str(":")?;
            self.name(descriptor).fmt(f)
        })
    }

    /// The name in a `Class` constant as the source spells a type.
    pub(super) fn java_class(&self, name: Mutf8<'_>) -> impl Display {
        Text(move |f| {
            let Some(text) = self.whole(name) else { return self.name(name).fmt(f) };
            let array = text.starts_with('[').then(|| FieldType::parse(&text).ok()).flatten();
            let ty = array.unwrap_or(FieldType::Class((&*text).into()));
            java_type(&ty, self.options.short_names).fmt(f)
        })
    }

    /// `name` as text, unless it is so long that it would be cut.
    pub(super) fn whole<'n>(&self, name: Mutf8<'n>) -> Option<std::borrow::Cow<'n, str>> {
        self.start_of_name(name).is_none().then(|| name.to_str_lossy())
    }

    fn class_name(&self, name: Mutf8<'_>) -> impl Display {
        Text(
            move |f| {
                if self.options.short_names { self.java_class(name).fmt(f) } else { self.name(name).fmt(f) }
            },
        )
    }

    /// A descriptor in Java's words. If it is none, it stands as it is behind `separator`.
    fn write_typed(&self, f: &mut Formatter<'_>, descriptor: Mutf8<'_>, separator: &str) -> fmt::Result {
        let text = self.whole(descriptor).unwrap_or_default();
        if let Ok(method) = MethodDescriptor::parse(&text) {
            f.write_str("(")?;
            list(f, ["", ", ", ""], &method.parameters, |f, it| java_type(it, true).fmt(f))?;
            f.write_str("): ")?;
            return match &method.return_type {
                Some(ty) => java_type(ty, true).fmt(f),
                None => f.write_str("void"),
            };
        }
        match FieldType::parse(&text) {
            Ok(ty) => write!(f, ": {}", java_type(&ty, true)),
            Err(_) => write!(f, "{separator}{}", self.name(descriptor)),
        }
    }

    fn start_of_name<'n>(&self, name: Mutf8<'n>) -> Option<Mutf8<'n>> {
        self.options.max_value_length.and_then(|limit| start_of(name, limit.max(LONGEST_NAME)))
    }
}

pub(super) fn java_type(ty: &FieldType<'_>, is_short: bool) -> impl Display {
    Text(move |f| {
        let (mut element, mut dimensions) = (ty, 0);
        while let FieldType::Array(component) = element {
            (element, dimensions) = (component, dimensions + 1);
        }
        match element {
            FieldType::Class(name) if is_short => escape(name.rsplit('/').next().unwrap_or(name)).fmt(f),
            FieldType::Class(name) => list(f, ["", ".", ""], name.split('/'), |f, part| escape(part).fmt(f)),
            base => f.write_str(&base.to_java()),
        }?;
        (0..dimensions).try_for_each(|_| f.write_str("[]"))
    })
}

/// The first `limit` characters of `text`, if it has more. It reads no further than those.
pub(super) fn start_of(text: Mutf8<'_>, limit: usize) -> Option<Mutf8<'_>> {
    let bytes = text.as_bytes();
    if bytes.len() <= limit {
        return None;
    }
    let is_low_surrogate = |at: usize| matches!(bytes[at..], [0xED, 0xB0..=0xBF, ..]);
    let scanned = bytes.len().min(limit.saturating_add(1).saturating_mul(6));
    let mut starts = (0..scanned).filter(|&at| bytes[at] & 0xC0 != 0x80 && !is_low_surrogate(at));
    let end = starts.nth(limit).unwrap_or(scanned);
    (end < bytes.len()).then(|| Mutf8::new(&bytes[..end]))
}
