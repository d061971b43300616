//! The entries of a jar, other than classes, that name classes or depend on their bytes.

use crate::edit::Renaming;

const SERVICES: &str = "META-INF/services/";

/// The manifest's attributes whose value is a class.
const CLASS_ATTRIBUTES: [&str; 5] =
    ["Main-Class", "Start-Class", "Premain-Class", "Agent-Class", "Launcher-Agent-Class"];

/// The bytes in one line of a manifest.
const LINE_LENGTH: usize = 72;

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

/// What gives an entry its new text, if it is one that names classes.
pub(super) fn text_rewriter(entry: &str) -> Option<fn(&Renaming, &str) -> String> {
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

fn new_service_file(renaming: &Renaming, text: &str) -> String {
    let new_line = |line: &str| {
        let provider = line.split('#').next().unwrap_or_default().trim();
        line.replacen(provider, &new_binary_name(renaming, provider), 1)
    };
    text.split_inclusive(['\n', '\r']).map(new_line).collect()
}

fn new_manifest(renaming: &Renaming, text: &str) -> String {
    let (mut new, mut lines) = (String::new(), text.split_inclusive('\n').peekable());
    while let Some(first) = lines.next() {
        let (mut raw, mut attribute) = (first.to_owned(), first.trim_end_matches(['\r', '\n']).to_owned());
        while let Some(continuation) = lines.next_if(|line| line.starts_with(' ')) {
            raw.push_str(continuation);
            attribute.push_str(continuation[1..].trim_end_matches(['\r', '\n']));
        }
        if let Some((key, class)) = attribute.split_once(": ")
            && CLASS_ATTRIBUTES.iter().any(|it| it.eq_ignore_ascii_case(key))
            && let renamed = new_binary_name(renaming, class.trim())
            && renamed != class.trim()
        {
            raw = wrapped(&format!("{key}: {renamed}"), if first.ends_with("\r\n") { "\r\n" } else { "\n" });
        }
        new.push_str(&raw);
    }
    new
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
