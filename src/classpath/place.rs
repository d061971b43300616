//! Where in an archive a class of a given name is looked for.

const VERSIONS: &[u8] = b"META-INF/versions/";
pub(super) const BOOT_CLASSES: &[u8] = b"BOOT-INF/classes/";

/// The folders that a launcher or a server puts on the class path, and that of Java 8's `ct.sym`.
const CLASS_FOLDERS: [&[u8]; 3] = [BOOT_CLASSES, b"WEB-INF/classes/", b"META-INF/sym/rt.jar/"];

/// An entry's name, taken apart.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    /// The name that a class loader asks for.
    pub name: &'a [u8],
    /// The N of `META-INF/versions/N`, or 0.
    pub version: u32,
    pub is_in_class_folder: bool,
}

impl<'a> Place<'a> {
    pub fn in_jar(entry_name: &'a [u8]) -> Self {
        let mut place = Place { name: entry_name, version: 0, is_in_class_folder: false };
        // All of the prefixes have a hyphen here, and hardly any other name does.
        if entry_name.get(3) != Some(&b'-') && entry_name.get(4) != Some(&b'-') {
            return place;
        }
        place.take_version();
        if let Some(name) = CLASS_FOLDERS.iter().find_map(|folder| place.name.strip_prefix(*folder)) {
            (place.name, place.is_in_class_folder) = (name, true);
            place.take_version();
        }
        place
    }

    fn take_version(&mut self) {
        if let Some((version, name)) = split_version(self.name).filter(|_| self.version == 0) {
            (self.version, self.name) = (version, name);
        }
    }
}

pub(super) fn is_below_versions(name: &[u8]) -> bool {
    name.starts_with(VERSIONS)
}

/// The version and the rest of a name below `META-INF/versions`, if a JVM can find the entry there.
pub(super) fn split_version(name: &[u8]) -> Option<(u32, &[u8])> {
    let (digits, name) = split_folder(name.strip_prefix(VERSIONS)?)?;
    let version = str::from_utf8(digits).ok()?.parse().ok()?;
    let is_canonical = matches!(digits, [b'1'..=b'9', ..]);
    (is_canonical && !name.starts_with(b"META-INF/") && !name.ends_with(b"/")).then_some((version, name))
}

/// The first folder of a name, and the rest.
pub(super) fn split_folder(name: &[u8]) -> Option<(&[u8], &[u8])> {
    let slash = name.iter().position(|&byte| byte == b'/')?;
    Some((&name[..slash], &name[slash + 1..]))
}
