//! A JDK's `lib/ct.sym`: a zip of classes without code, which give the API of each older release.
//!
//! An entry is named like `9AB/java.base/java/lang/Object.sig`. Each character of its first folder is a
//! release that it serves, in base 36. The files of older JDKs have no folder for the module.

use super::place::split_folder;

pub(super) const EXTENSION: &[u8] = b".sig";

/// An entry's name, taken apart.
pub(super) struct Symbol<'a> {
    releases: &'a [u8],
    pub module: Option<&'a [u8]>,
    /// The internal name.
    pub class: &'a [u8],
}

impl<'a> Symbol<'a> {
    pub fn parse(entry_name: &'a [u8]) -> Option<Self> {
        let (folder, rest) = split_folder(entry_name.strip_suffix(EXTENSION)?)?;
        let releases = folder.strip_suffix(b"-modules").unwrap_or(folder);
        // No package has a dot in a folder's name, and every module of the JDK has.
        let (module, class) = match split_folder(rest) {
            Some((module, class)) if module.contains(&b'.') => (Some(module), class),
            _ => (None, rest),
        };
        releases.iter().all(u8::is_ascii_alphanumeric).then_some(Symbol { releases, module, class })
    }

    pub fn releases(&self) -> impl Iterator<Item = u32> {
        self.releases.iter().filter_map(|&digit| char::from(digit).to_digit(36))
    }

    pub fn serves(&self, release: u32) -> bool {
        self.releases().any(|served| served == release)
    }
}

/// Whether a zip with these entries is a `ct.sym`.
pub(super) fn is_symbol_file<'a>(mut names: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut has_object = false;
    names.all(|name| match Symbol::parse(name) {
        Some(symbol) => {
            has_object |= symbol.class == b"java/lang/Object";
            true
        }
        None => name.ends_with(b"/") || name.ends_with(b"/system-modules"),
    }) && has_object
}
