//! Classes and resources by name.

mod container;
mod files;
mod listed;
mod location;
mod neighbours;
mod open;
mod query;

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::sync::OnceLock;
use std::{fmt, io, iter};

use self::container::{Container, Kind};
pub use self::location::Location;
pub use self::neighbours::Neighbours;
use self::query::Query;
use super::error::Error;
use super::jdk::Jdk;
use super::limits::Limits;
use crate::hierarchy::ClassSource;
use crate::work;

/// A lookup passes this many copies of a name for nothing, and each further one counts as work.
const FREE_COPIES: usize = 64;
const STEPS_PER_COPY: usize = 100;

/// The classes and resources of a [`ClassPath`](super::ClassPath), by name. The first path that has a name wins.
///
/// Opening one reads the archives' directories, and a lookup inflates one class. Threads can share it, and it
/// keeps at most 64 files open. It is a [`ClassSource`], so a hierarchy can stand on it.
///
/// ```
/// use classnom::ClassFile;
/// use classnom::classpath::ClassPath;
///
/// let index = ClassPath::new().consult("tests/fixtures/classes").index();
/// let bytes = index.locate("sample/Pair").unwrap().read()?;
/// assert_eq!(ClassFile::parse(&bytes)?.name()?, "sample/Pair");
/// assert!(index.packages().contains(&"sample".to_owned()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Index {
    /// In the order of lookup.
    containers: Vec<Container>,
    /// The positions of those that are not in the table, and are asked one by one.
    unlisted: Vec<usize>,
    /// Positions, by what the sources of their entries start with.
    by_prefix: HashMap<String, usize>,
    /// Sorted, so that the copies of a name are together and in order.
    table: OnceLock<Vec<Row>>,
    hasher: RandomState,
    release: Option<u32>,
    limits: Limits,
    jdk: Option<Jdk>,
    errors: Vec<Error>,
}

/// One member of a zip, or one loose class.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    hash: u64,
    container: u32,
    member: u32,
}

impl Index {
    /// What could not be opened. Everything else can be looked up.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The class with this internal name, such as `java/util/Map$Entry`.
    pub fn locate(&self, name: &str) -> Option<Location<'_>> {
        self.search(Query::class(name, self.release), 0..self.containers.len()).next()
    }

    /// Each container's copy of a class, in order. The first hides the others.
    pub fn locate_all(&self, name: &str) -> Vec<Location<'_>> {
        self.search(Query::class(name, self.release), 0..self.containers.len()).collect()
    }

    /// Each container's copy of a resource, such as `META-INF/services/java.sql.Driver`, in order.
    pub fn resources(&self, name: &str) -> Vec<Location<'_>> {
        self.search(Query::resource(name, self.release), 0..self.containers.len()).collect()
    }

    /// The `module-info` of each module, in order.
    pub fn modules(&self) -> Vec<Location<'_>> {
        self.locate_all("module-info")
    }

    /// The internal names of all classes, sorted. In folders, this reads every class.
    pub fn class_names(&self) -> Vec<String> {
        self.collect_names(|name| name)
    }

    /// The packages that have classes, sorted and in internal form. The unnamed one is the empty string.
    pub fn packages(&self) -> Vec<String> {
        self.collect_names(|name| name.rsplit_once('/').map_or("", |(package, _)| package))
    }

    /// The first JDK whose home, image or `ct.sym` is on the path.
    pub fn jdk(&self) -> Option<&Jdk> {
        self.jdk.as_ref()
    }

    fn collect_names(&self, part_of: fn(&str) -> &str) -> Vec<String> {
        let mut parts = BTreeSet::new();
        for container in &self.containers {
            container.for_each_class(self.release, &self.limits, &mut |name| {
                if name != "module-info" && !parts.contains(part_of(name)) {
                    parts.insert(part_of(name).to_owned());
                }
            });
        }
        parts.into_iter().collect()
    }

    /// What the containers at these positions have, in order.
    fn search<'i>(&'i self, query: Query<'_>, among: Range<usize>) -> impl Iterator<Item = Location<'i>> {
        let table = self.table.get_or_init(|| self.make_table());
        let hash = self.hasher.hash_one(query.stem.as_bytes());
        let rows =
            &table[table.partition_point(|row| (row.hash, row.container as usize) < (hash, among.start))..];
        let end = among.end;
        // Rows of other names are never grouped, so a miss costs nothing more.
        let rows = if rows.first().is_some_and(|row| row.hash == hash) { rows } else { &[] };
        let mut listed = rows
            .chunk_by(|a, b| (a.hash, a.container) == (b.hash, b.container))
            .take_while(move |rows| rows[0].hash == hash && (rows[0].container as usize) < end)
            .peekable();
        let mut unlisted =
            self.unlisted.iter().copied().filter(move |position| among.contains(position)).peekable();
        let containers = iter::from_fn(move || {
            let next_listed = listed.peek().map_or(usize::MAX, |rows| rows[0].container as usize);
            match unlisted.next_if(|&position| position < next_listed) {
                Some(position) => Some((position, &[][..])),
                None => Some((next_listed, listed.next()?)),
            }
        });
        let mut free_copies = FREE_COPIES;
        containers.flat_map(move |(position, rows)| {
            work::charge(rows.len().saturating_sub(free_copies).saturating_mul(STEPS_PER_COPY));
            free_copies = free_copies.saturating_sub(rows.len());
            let (container, limits) = (&self.containers[position], &self.limits);
            let spots = container.spots(&query, rows.iter().map(|row| row.member as usize), limits);
            spots.into_iter().map(move |spot| Location { container, spot, limits })
        })
    }

    fn make_table(&self) -> Vec<Row> {
        let mut table = Vec::new();
        for (container, Container { kind, .. }) in (0..).zip(&self.containers) {
            let mut add =
                |member, stem: &[u8]| table.push(Row { hash: self.hasher.hash_one(stem), container, member });
            match kind {
                Kind::Listed(listed) => (0..)
                    .zip(listed.members())
                    .filter_map(|(at, it)| Some((at, listed.key(it)?)))
                    .for_each(|(at, key)| add(at, key.stem)),
                Kind::Loose { name, .. } => add(0, name.as_bytes()),
                _ => {}
            }
        }
        table.sort_unstable();
        table
    }
}

impl ClassSource for Index {
    fn read_class(&self, name: &str) -> io::Result<Option<Cow<'_, [u8]>>> {
        self.locate(name).map(|location| location.read_for_hierarchy()).transpose()
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index")
            .field("containers", &self.containers.len())
            .field("errors", &self.errors)
            .finish_non_exhaustive()
    }
}
