//! The view that one release of the JVM has of a jar (JAR File Specification, "Multi-release JAR files").

use std::cmp::Reverse;
use std::collections::HashMap;

use super::archive::Archive;
use super::member::Member;
use super::place::{is_below_versions, split_version};

/// The release of the entries outside `META-INF/versions`.
const BASE_RELEASE: u32 = 8;

/// Of the entries that answer to one name, the JVM takes the one of the highest rank.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    version: u32,
    /// The last entry of the very name wins.
    exact: Option<usize>,
    /// Without one, the first `T.class/` answers for `T.class`.
    position: Reverse<usize>,
}

impl Rank {
    pub fn new(version: u32, entry_name: &[u8], position: usize) -> Self {
        Rank {
            version,
            exact: (!entry_name.ends_with(b"/")).then_some(position),
            position: Reverse(position),
        }
    }
}

/// Whether the JVM of `release` looks in `META-INF/versions/<version>` of a multi-release jar.
pub(super) fn sees_version(release: u32, version: u32) -> bool {
    release > BASE_RELEASE && (BASE_RELEASE..=release).contains(&version)
}

/// Keeps, in their order, the members that a class loader would find. `release` is `None` unless the
/// archive is multi-release.
pub(super) fn select(archive: &Archive, members: Vec<Member>, release: Option<u32>) -> Vec<Member> {
    let mut winners = HashMap::with_capacity(members.len());
    for (position, member) in members.iter().enumerate() {
        let Some((version, name)) = versioned_name(archive.name(member), release) else { continue };
        let rank = Rank::new(version, name, position);
        let best = winners.entry(name.strip_suffix(b"/").unwrap_or(name)).or_insert(rank);
        *best = rank.max(*best);
    }
    let mut positions: Vec<_> = winners.into_values().map(|rank| rank.position.0).collect();
    positions.sort_unstable();
    positions.into_iter().map(|position| members[position].clone()).collect()
}

/// An entry's version, 0 if it has none, and the name that it is found by. `None` if it is never found.
pub(super) fn versioned_name(name: &[u8], release: Option<u32>) -> Option<(u32, &[u8])> {
    if !is_below_versions(name) {
        return Some((0, name));
    }
    split_version(name).filter(|&(version, _)| release.is_some_and(|release| sees_version(release, version)))
}
