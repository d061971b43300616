//! The local files that a manifest's `Class-Path` names, which are relative or `file:` URLs.

use std::path::{Component, Path, PathBuf};

/// Far more than the longest real `Class-Path`. Each costs a look at the file system.
const MOST_URLS: usize = 1 << 16;

pub(in crate::classpath) struct Target {
    pub path: PathBuf,
    /// A URL that does not end in a slash can only be a jar.
    pub is_folder: bool,
}

/// What the `Class-Path` of `jar` names, in the order for a stack.
pub(in crate::classpath) fn targets_last_first(jar: &Path, class_path: &str) -> Vec<Target> {
    let target = |url: &str| {
        let is_folder = matches!(url.rsplit('/').next(), Some("" | "." | ".."));
        Some(Target { path: resolve(jar.parent()?, url)?, is_folder })
    };
    let mut targets: Vec<_> =
        class_path.split_ascii_whitespace().take(MOST_URLS).filter_map(target).collect();
    targets.reverse();
    targets
}

/// The file that `url` names, seen from `folder`. `None` for another scheme or host, which is never fetched.
pub(super) fn resolve(folder: &Path, url: &str) -> Option<PathBuf> {
    let url = url.split('#').next()?;
    let is_scheme = |text: &str| {
        text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    };
    let mut path = match url.split_once(':') {
        Some((scheme, path)) if scheme.eq_ignore_ascii_case("file") => path,
        Some((scheme, _)) if is_scheme(scheme) => return None,
        _ => url,
    };
    if let Some(authority) = path.strip_prefix("//") {
        path = authority.strip_prefix("localhost").unwrap_or(authority);
        path.starts_with('/').then_some(())?;
    }
    let decoded = decode(path)?;
    let mut path = decoded.as_str();
    if cfg!(windows) {
        // Two separators would name a share on another machine.
        if let [b'/' | b'\\', b'/' | b'\\', ..] = path.as_bytes() {
            return None;
        }
        path = path.strip_prefix('/').filter(|rest| rest.get(1..2) == Some(":")).unwrap_or(path);
    }
    // A URL's `..` takes a name away, whatever links there are.
    let mut resolved = folder.to_owned();
    for component in Path::new(path).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if resolved.file_name().is_some() => drop(resolved.pop()),
            component => resolved.push(component),
        }
    }
    Some(resolved)
}

/// Undoes `%20` and its kin.
pub(super) fn decode(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}
