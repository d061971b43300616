//! The view that one release of the JVM has of a jar (JAR File Specification, "Multi-release JAR files").

use std::collections::HashMap;

use super::archive::Archive;
use super::member::Member;

const VERSIONS: &[u8] = b"META-INF/versions/";

/// The release of the entries outside `META-INF/versions`.
const BASE_RELEASE: u32 = 8;

/// The manifest that decides the view, if any entry depends on it.
pub(super) fn manifest<'a>(archive: &Archive, members: &'a [Member]) -> Option<&'a Member> {
    members.iter().find(|member| archive.name(member).starts_with(VERSIONS))?;
    members.iter().rfind(|member| archive.name(member).eq_ignore_ascii_case(b"META-INF/MANIFEST.MF"))
}

/// Whether the main section says `Multi-Release: true`.
pub(super) fn is_multi_release(manifest: &[u8]) -> bool {
    const KEY: &str = "multi-release: ";
    const FLAG: &str = "multi-release: true";
    let text =
        String::from_utf8_lossy(manifest).to_ascii_lowercase().replace("\r\n", "\n").replace('\r', "\n");
    // The JVM looks for these very bytes before it parses anything, and drops a last line that has no end.
    let Some((lines, _)) = text.rsplit_once('\n').filter(|_| text.contains(FLAG)) else { return false };
    let unfolded = lines.replace("\n ", "");
    let main_section = unfolded.split('\n').take_while(|line| !line.is_empty());
    main_section.filter(|line| line.starts_with(KEY)).last() == Some(FLAG)
}

/// Keeps, in their order, the members that a class loader would find. `release` is `None` unless the
/// archive is multi-release.
pub(super) fn select(archive: &Archive, members: Vec<Member>, release: Option<u32>) -> Vec<Member> {
    let mut winners = HashMap::with_capacity(members.len());
    for (position, member) in members.iter().enumerate() {
        let Some((version, name)) = versioned_name(archive.name(member), release) else { continue };
        // `T.class/` answers for `T.class` only where there is no such entry.
        let bare = name.strip_suffix(b"/");
        let rank = (version, bare.is_none(), position);
        let best = winners.entry(bare.unwrap_or(name)).or_insert(rank);
        *best = rank.max(*best);
    }
    let mut positions: Vec<_> = winners.into_values().map(|(.., position)| position).collect();
    positions.sort_unstable();
    positions.into_iter().map(|position| members[position].clone()).collect()
}

/// An entry's version, 0 if it has none, and the name that it is found by. `None` if it is never found.
fn versioned_name(name: &[u8], release: Option<u32>) -> Option<(u32, &[u8])> {
    let Some(rest) = name.strip_prefix(VERSIONS) else { return Some((0, name)) };
    let release = release.filter(|&release| release > BASE_RELEASE)?;
    let slash = rest.iter().position(|&byte| byte == b'/')?;
    let (digits, name) = (&rest[..slash], &rest[slash + 1..]);
    let version = str::from_utf8(digits).ok()?.parse().ok()?;
    let is_canonical = matches!(digits, [b'1'..=b'9', ..]);
    let applies = (BASE_RELEASE..=release).contains(&version) && !name.starts_with(b"META-INF/");
    (is_canonical && applies).then_some((version, name))
}
