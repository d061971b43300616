//! The classes that lie with an entry, which count before all others when that entry is judged.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::{fmt, io, ptr};

use super::container::Spot;
use super::query::Query;
use super::{Index, Location, files};
use crate::classpath::entry::Entry;
use crate::classpath::place::Place;
use crate::hierarchy::ClassSource;

/// The classes of the archive or folder that an [`Entry`] came from, as a source to put in front of its
/// [`Index`]. Entries with the same neighbours give equal values, so one can be the key of a cache.
///
/// ```
/// use classnom::{classpath::ClassPath, hierarchy::Hierarchy};
///
/// let path = ClassPath::new().path("tests/fixtures/classes/sample");
/// let (index, entry) = (path.index(), path.entries().next().unwrap()?);
/// let shared = Hierarchy::new(&index);
/// assert!(shared.with_first(index.neighbours(&entry)).header("sample/Shape")?.is_interface());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Neighbours<'i> {
    index: &'i Index,
    scope: Scope,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Scope {
    container: Option<usize>,
    /// The N of an entry in `META-INF/versions/N`, or 0.
    version: u32,
    /// For a class file on disk, what its source has before its package, or else its folder.
    root: Option<String>,
}

impl Index {
    /// The classes that lie with `entry`, which was read from the same class path.
    ///
    /// They are those of its innermost archive, as its own version sees them, and then those of the other
    /// archives in the same file. For a class file on disk, they are those below the same root of packages,
    /// and then the rest of the folder that was added.
    pub fn neighbours(&self, entry: &Entry) -> Neighbours<'_> {
        let container =
            self.by_prefix.get(entry.container()).copied().filter(|_| !entry.container().is_empty());
        let mut scope = Scope { container, ..Scope::default() };
        if entry.container().ends_with("!/") {
            scope.version = Place::in_jar(entry.name().as_bytes()).version;
        } else {
            let source = entry.source().replace(std::path::MAIN_SEPARATOR, "/");
            let root = files::class_name(entry.bytes())
                .and_then(|name| source.strip_suffix(".class")?.strip_suffix(&name));
            let folder = &source[..source.rfind('/').map_or(0, |slash| slash + 1)];
            scope.root = Some(root.unwrap_or(folder).to_owned());
        }
        Neighbours { index: self, scope }
    }
}

impl<'i> Neighbours<'i> {
    /// The neighbour with this internal name.
    pub fn locate(&self, name: &str) -> Option<Location<'i>> {
        let (index, Scope { container, version, root }) = (self.index, &self.scope);
        let query = Query::class(name, index.release);
        let family = container.map(|own| index.containers[own].family.clone());
        let nearest = match (root, *container) {
            (Some(root), _) => {
                index.search(query, family.clone().unwrap_or(0..index.containers.len())).find(|location| {
                    let source = location.source().replace(std::path::MAIN_SEPARATOR, "/");
                    let rest = source.strip_prefix(root).and_then(|rest| rest.strip_suffix(".class"));
                    matches!(location.spot, Spot::File(_))
                        && rest.is_some_and(|rest| rest == name || !rest.contains('/'))
                })
            }
            (None, Some(own)) => {
                let release = if *version == 0 { index.release } else { index.release.max(Some(*version)) };
                index.search(Query { release, is_from_version: *version > 0, ..query }, own..own + 1).next()
            }
            (None, None) => None,
        };
        nearest.or_else(|| index.search(query, family?).next())
    }
}

impl ClassSource for Neighbours<'_> {
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        let Some(location) = self.locate(name) else { return Ok(None) };
        // Each version and each nested archive has a cache of its own, so one class could be inflated without end.
        if let Spot::Member(listed, member) = location.spot
            && self.index.limits.check_entry(member.weight()).is_ok()
        {
            listed.charge_reading(member);
        }
        location.read_for_hierarchy().map(Some)
    }
}

impl PartialEq for Neighbours<'_> {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.index, other.index) && self.scope == other.scope
    }
}

impl Eq for Neighbours<'_> {}

impl Hash for Neighbours<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.scope.hash(state);
    }
}

impl fmt::Debug for Neighbours<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Neighbours").field(&self.scope).finish()
    }
}
