//! What the name of a file or an entry promises.

const ARCHIVE_EXTENSIONS: [&[u8]; 6] = [b"jar", b"war", b"ear", b"aar", b"zip", b"jmod"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Promise {
    Class,
    Archive,
    /// The content decides, and what cannot be read is no error.
    Nothing,
    /// Never looked at.
    Metadata,
}

impl Promise {
    pub fn of(name: &[u8]) -> Self {
        let base = memchr::memrchr(b'/', name).map_or(name, |slash| &name[slash + 1..]);
        let extension = base.iter().rposition(|&byte| byte == b'.').map(|dot| &base[dot + 1..]);
        match extension {
            _ if base.starts_with(b"._") => Promise::Metadata,
            Some(b"class") => Promise::Class,
            Some(extension)
                if ARCHIVE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) =>
            {
                Promise::Archive
            }
            _ => Promise::Nothing,
        }
    }
}

/// Whether the name is that of an archive which class loaders read.
pub(super) fn is_jar(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    ["jar", "war", "jmod"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// What a path without classes holds in their place, if this name tells.
pub(super) fn stand_in_for_classes(name: &[u8]) -> Option<&'static str> {
    let known = [(&b".dex"[..], "Android dex files"), (b".java", "Java source")];
    known.into_iter().find_map(|(ending, what)| name.ends_with(ending).then_some(what))
}
