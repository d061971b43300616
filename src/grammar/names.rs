//! The forms of names (JVMS 4.2). They take bytes, so UTF-8 and modified UTF-8 both serve.

/// Whether `name` is an unqualified name, as fields and local variables have (JVMS 4.2.2).
pub fn is_unqualified_name(name: impl AsRef<[u8]>) -> bool {
    let name = name.as_ref();
    !name.is_empty() && !name.iter().copied().any(ends_unqualified_name)
}

/// Whether a method may have this name (JVMS 4.2.2).
pub fn is_method_name(name: impl AsRef<[u8]>) -> bool {
    let name = name.as_ref();
    matches!(name, b"<init>" | b"<clinit>")
        || (is_unqualified_name(name) && !name.iter().any(|b| b"<>".contains(b)))
}

/// Whether `name` is a class or package name in internal form, such as `java/lang/Thread` (JVMS 4.2.1).
pub fn is_internal_name(name: impl AsRef<[u8]>) -> bool {
    name.as_ref().split(|&byte| byte == b'/').all(is_unqualified_name)
}

/// A table, since a `match` on letters and punctuation is a branch that often mispredicts.
const fn set_of(mut bytes: &[u8]) -> [bool; 256] {
    let mut set = [false; 256];
    while let [byte, rest @ ..] = bytes {
        set[*byte as usize] = true;
        bytes = rest;
    }
    set
}

#[inline]
pub(super) fn ends_unqualified_name(byte: u8) -> bool {
    (const { &set_of(b".;[/") })[usize::from(byte)]
}

#[inline]
pub(crate) fn ends_identifier(byte: u8) -> bool {
    (const { &set_of(b".;[/<>:") })[usize::from(byte)]
}
