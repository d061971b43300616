//! The entries of a jar, other than classes, that name classes or depend on their bytes.

use crate::edit::Renaming;

type TextRewriter = fn(&Renaming, &[u8]) -> Vec<u8>;

const SERVICES: &str = "META-INF/services/";

/// The manifest's attributes whose value is a class.
const CLASS_ATTRIBUTES: [&str; 5] =
    ["Main-Class", "Start-Class", "Premain-Class", "Agent-Class", "Launcher-Agent-Class"];

/// The bytes in one line of a manifest.
const LINE_LENGTH: usize = 72;

/// Whether the entry signs the jar. Without one, a file that is named like a signature block is none.
pub(super) fn is_signature_file(entry: &str) -> bool {
    is_signature(entry) && entry.to_ascii_uppercase().ends_with(".SF")
}

pub(super) fn is_signature(entry: &str) -> bool {
    let entry = entry.to_ascii_uppercase();
    let file = entry.strip_prefix("META-INF/").filter(|file| !file.contains('/'));
    file.is_some_and(|file| {
        file.starts_with("SIG-") || [".SF", ".RSA", ".DSA", ".EC"].iter().any(|it| file.ends_with(it))
    })
}

/// Splits an entry's name into the folder that is a class path's root, and the path from there.
fn split_root(entry: &str) -> (&str, &str) {
    let versioned = entry.strip_prefix("META-INF/versions/").and_then(|rest| Some(rest.split_once('/')?.1));
    let packaged =
        || ["BOOT-INF/classes/", "WEB-INF/classes/"].iter().find_map(|root| entry.strip_prefix(root));
    let path = versioned.or_else(packaged).unwrap_or(entry);
    (&entry[..entry.len() - path.len()], path)
}

/// The name of a resource or folder, which moves with its package, or of a service file.
pub(super) fn new_name(renaming: &Renaming, entry: &str) -> String {
    let (root, path) = split_root(entry);
    match path.strip_prefix(SERVICES) {
        Some(service) if !service.is_empty() && !service.contains('/') => {
            format!("{root}{SERVICES}{}", new_binary_name(renaming, service))
        }
        _ if path.starts_with("META-INF/") || path.is_empty() => entry.to_owned(),
        _ => format!("{root}{}", String::from_utf8_lossy(&renaming.new_path(path.as_bytes()))),
    }
}

/// What gives an entry its new text, if it is one that names classes. It works on bytes, since the JVM
/// also reads a comment in Latin-1, or a character that is split between two lines of a manifest.
pub(super) fn text_rewriter(entry: &str) -> Option<TextRewriter> {
    if entry.eq_ignore_ascii_case("META-INF/MANIFEST.MF") {
        Some(new_manifest)
    } else if split_root(entry).1.starts_with(SERVICES) && !entry.ends_with('/') {
        Some(new_service_file)
    } else {
        None
    }
}

fn new_binary_name(renaming: &Renaming, name: &str) -> String {
    let old = name.replace('.', "/");
    let new = renaming.class_name(&old);
    if new == old || name.is_empty() { name.to_owned() } else { new.replace('/', ".") }
}

/// The lines, each with its end: CR, LF or both.
fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.chunk_by(|&byte, &next| byte != b'\n' && (byte != b'\r' || next == b'\n'))
}

/// Splits a line into its content and its end.
fn split_end(line: &[u8]) -> (&[u8], &[u8]) {
    line.split_at(line.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(line.len()))
}

fn new_service_file(renaming: &Renaming, text: &[u8]) -> Vec<u8> {
    let mut new = Vec::new();
    for line in lines(text) {
        let (provider, comment) =
            line.split_at(line.iter().position(|&byte| byte == b'#').unwrap_or(line.len()));
        match str::from_utf8(provider) {
            Ok(it) => new.extend(it.replacen(it.trim(), &new_binary_name(renaming, it.trim()), 1).bytes()),
            Err(_) => new.extend(provider),
        }
        new.extend(comment);
    }
    new
}

fn new_manifest(renaming: &Renaming, text: &[u8]) -> Vec<u8> {
    let (mut new, mut lines) = (Vec::new(), lines(text).peekable());
    while let Some(first) = lines.next() {
        let (content, line_end) = split_end(first);
        let (mut raw, mut attribute) = (first.to_vec(), content.to_vec());
        while let Some(continuation) = lines.next_if(|line| line.starts_with(b" ")) {
            raw.extend(continuation);
            attribute.extend(&split_end(continuation).0[1..]);
        }
        if let Some(attribute) = new_attribute(renaming, &attribute) {
            raw = wrapped(&attribute, if line_end == b"\r\n" { "\r\n" } else { "\n" }).into();
        }
        new.extend(raw);
    }
    new
}

/// The attribute's new form, if it has one. A section's `Name` gives a package its version and its seal.
fn new_attribute(renaming: &Renaming, attribute: &[u8]) -> Option<String> {
    let (key, value) = str::from_utf8(attribute).ok()?.split_once(": ")?;
    let new = if key.eq_ignore_ascii_case("Name") {
        new_name(renaming, value.trim())
    } else if CLASS_ATTRIBUTES.iter().any(|it| it.eq_ignore_ascii_case(key)) {
        new_binary_name(renaming, value.trim())
    } else {
        return None;
    };
    (new != value.trim() && !new.is_empty()).then(|| format!("{key}: {new}"))
}

fn wrapped(attribute: &str, line_end: &str) -> String {
    let (mut text, mut length) = (String::new(), 0);
    for character in attribute.chars() {
        if length + character.len_utf8() > LINE_LENGTH {
            text.extend([line_end, " "]);
            length = 1;
        }
        text.push(character);
        length += character.len_utf8();
    }
    text + line_end
}
