//! Named class bytes from class files, folders, jars, jmods and runtime images.
//!
//! A [`ClassPath`] lists what to read. [`entries`](ClassPath::entries) reads it one class at a time:
//!
//! ```no_run
//! use classnom::classpath::ClassPath;
//!
//! for entry in ClassPath::new().path("app.jar").path("target/classes").entries() {
//!     match entry {
//!         Ok(entry) => println!("{}: {} bytes", entry.source(), entry.bytes().len()),
//!         Err(error) => eprintln!("{error}"),
//!     }
//! }
//! ```
//!
//! [`map_in_order`](ClassPath::map_in_order) reads it on all cores, with results in the same order.
//! Either way an [`Error`] stands for one path, archive or entry, and the rest is still read. Nothing
//! is extracted to disk, and [`Limits`] bound what a hostile archive can cost.
//!
//! An [`Index`] gives single classes by name.

mod archive;
mod batch;
mod blob;
mod delivery;
mod entries;
mod entry;
mod error;
mod folder;
mod handles;
mod image;
mod index;
mod inflate;
mod input;
mod jdk;
mod judge;
mod limits;
mod lookalike;
mod magic;
mod manifest;
mod member;
mod meter;
mod name;
mod options;
mod parallel;
mod part;
mod place;
mod pool;
mod release;
mod symbols;
pub(crate) mod text;
mod typed;
mod walk;
mod zip;

use std::ffi::OsStr;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use blob::Blob;
pub use delivery::Progress;
pub use entries::Entries;
pub use entry::{Entry, Warning};
pub use error::{Error, ErrorKind};
pub use index::{Index, Location, Neighbours};
use input::Input;
pub use jdk::Jdk;
pub use limits::Limits;
pub use lookalike::{Lookalike, lookalike};
pub use meter::charge_output;
pub use options::OtherExtensions;
use options::{Options, Predicate};
use typed::Expansion;
use walk::Walk;

/// What to read, and how. Nothing is opened until the classes are asked for.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ClassPath {
    inputs: Vec<Input>,
    options: Options,
}

impl ClassPath {
    /// An empty class path.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a class file, an archive, a runtime image, a folder or a JDK's home; `-` is standard input.
    /// A file's content decides what it is.
    pub fn path(mut self, path: impl AsRef<Path>) -> Self {
        self.inputs.push(Input::at(path.as_ref()));
        self
    }

    /// Adds each of `paths`, as [`path`](Self::path) does.
    pub fn paths(self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        paths.into_iter().fold(self, Self::path)
    }

    /// Adds what a Java user would type: a path, `a.jar:b.jar` with the platform's separator, `lib/*`,
    /// `@argfile`, or `x.jar!/a/B.class`. A file that really has such a name wins. The text is expanded at
    /// once, and what fails gives its error when the classes are read.
    pub fn argument(mut self, text: impl AsRef<OsStr>) -> Self {
        Expansion { inputs: &mut self.inputs, is_consulted: false }.add_argument(text.as_ref());
        self
    }

    /// Adds paths, typed as for [`argument`](Self::argument), that only the [`index`](Self::index) looks at.
    /// The `Class-Path` of their manifests is followed, as the JVM does.
    pub fn consult(mut self, text: impl AsRef<OsStr>) -> Self {
        Expansion { inputs: &mut self.inputs, is_consulted: true }.add_argument(text.as_ref());
        self
    }

    /// Adds a class file, an archive or a runtime image that is in memory. `source` stands for its path.
    ///
    /// ```
    /// use classnom::classpath::{ClassPath, ErrorKind, Lookalike};
    ///
    /// let mut entries = ClassPath::new().bytes("app.jar", b"<html>404 Not Found</html>").entries();
    /// let error = entries.next().unwrap().unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::WrongContent(Lookalike::Html));
    /// ```
    pub fn bytes(mut self, source: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        self.inputs.push(Input::holding(source.into(), Ok(Blob::from(bytes.into()))));
        self
    }

    /// Reads each archive as the JVM of this Java release does: the last entry of a name wins, and
    /// entries under `META-INF/versions` replace the others if the manifest says `Multi-Release: true`.
    /// Without it, every entry is listed.
    ///
    /// A `ct.sym` gives the API of this release, and so does the home of a newer JDK whose `ct.sym` has it.
    pub fn release(mut self, release: u32) -> Self {
        self.options.release = Some(release);
        self
    }

    /// Replaces the default limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.options.limits = limits;
        self
    }

    /// Sets how many threads [`map_in_order`](Self::map_in_order) uses, the caller's included, up to
    /// 256. The default, 0, is one for each core.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.options.jobs = jobs;
        self
    }

    /// Skips, unread, each class in a folder or an archive whose [name](Entry::name) `is_wanted` refuses.
    /// Archives are still entered, and a class file that was added by itself is always read. A later
    /// call replaces the filter.
    pub fn filter_names(mut self, is_wanted: impl Fn(&str) -> bool + Send + Sync + 'static) -> Self {
        self.options.filter = Some(Predicate(Arc::new(is_wanted)));
        self
    }

    /// Passes over each file in a folder or an archive that is not named like a class or an archive, without
    /// a look at its content. With [`filter_names`](Self::filter_names), only directories are then read, and
    /// the classes that pass.
    pub fn trust_names(mut self, trusts_names: bool) -> Self {
        self.options.trusts_names = trusts_names;
        self
    }

    /// Allows a class to be inflated only up to its last interface, unless `needs_members` is true of those
    /// bytes. Such an entry parses, as a class without fields, methods or attributes.
    pub(crate) fn headers_unless(
        mut self,
        needs_members: impl Fn(&[u8]) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.options.needs_members = Some(Predicate(Arc::new(needs_members)));
        self
    }

    /// Sets what to do with classes in archives that are not named `*.class`.
    pub fn other_extensions(mut self, treatment: OtherExtensions) -> Self {
        self.options.other_extensions = treatment;
        self
    }

    /// Gives an [`ErrorKind::Finding`] before an archive's classes for each rule that the archive itself
    /// breaks. [`Entry::check_name`] judges the name of each entry.
    pub fn judge_archives(mut self, judges_archives: bool) -> Self {
        self.options.judges_archives = judges_archives;
        self
    }

    /// Opens all paths, the consulted ones too, for looking classes up by name.
    pub fn index(&self) -> Index {
        Index::open(&self.inputs, &self.options)
    }

    /// The classes, read on this thread as they are asked for. Paths come in the order they were
    /// added, a folder's content sorted by name, and an archive's in its own order.
    pub fn entries(&self) -> Entries {
        Entries::new(self.walk())
    }

    /// Reads the classes and runs `map` on them in parallel. `sink` runs on the calling thread, and gets
    /// the results in the order of [`entries`](Self::entries).
    ///
    /// At most 64 results for each job wait for `sink`, and fewer if they are large, so a slow one slows
    /// the reading and memory stays flat. When it breaks, the work stops and its value is returned.
    ///
    /// What this library does within `map` and `sink` counts against the [`work`](Limits::work) limit of the
    /// class's file. Past that, an error takes the place of the rest of that file.
    ///
    /// ```no_run
    /// use std::ops::ControlFlow;
    /// use classnom::classpath::ClassPath;
    ///
    /// let mut total = 0;
    /// let outcome = ClassPath::new().path("lib").map_in_order(
    ///     |entry| entry.bytes().len(),
    ///     |size, _progress| match size {
    ///         Ok(size) => {
    ///             total += size;
    ///             ControlFlow::Continue(())
    ///         }
    ///         Err(error) => ControlFlow::Break(error),
    ///     },
    /// );
    /// if let Some(error) = outcome.break_value() {
    ///     eprintln!("stopped after {total} bytes: {error}");
    /// }
    /// ```
    ///
    /// # Panics
    ///
    /// A panic in `map`, `sink` or the name filter stops the work and is passed on to the caller.
    pub fn map_in_order<T: Send, B>(
        &self,
        map: impl Fn(Entry) -> T + Sync,
        sink: impl FnMut(Result<T, Error>, Progress) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        parallel::run(self.walk(), self.options.jobs, |entry, _| map(entry), sink)
    }

    /// As [`map_in_order`](Self::map_in_order). Each class is only lent, so one buffer serves them all.
    pub(crate) fn map_lent<T: Send, B>(
        &self,
        map: impl Fn(&Entry) -> T + Sync,
        sink: impl FnMut(Result<T, Error>, Progress) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let lend = |entry: Entry, reader: &mut member::Reader| {
            let result = map(&entry);
            reader.inflater.reuse(entry.into_bytes());
            result
        };
        parallel::run(self.walk(), self.options.jobs, lend, sink)
    }

    pub(crate) fn chosen_release(&self) -> Option<u32> {
        self.options.release
    }

    /// Makes the index follow the `Class-Path` of every path, and not only of the consulted ones.
    pub(crate) fn following_manifests(mut self) -> Self {
        self.options.follows_all_manifests = true;
        self
    }

    /// An empty class path with the same options.
    pub(crate) fn without_paths(&self) -> Self {
        ClassPath { inputs: Vec::new(), options: self.options.clone() }
    }

    fn walk(&self) -> Walk {
        let inputs = self.inputs.iter().filter(|input| !input.is_consulted);
        Walk::new(inputs.cloned().collect(), self.options.clone())
    }
}

impl IntoIterator for ClassPath {
    type Item = Result<Entry, Error>;
    type IntoIter = Entries;

    fn into_iter(self) -> Entries {
        Entries::new(self.walk())
    }
}

impl IntoIterator for &ClassPath {
    type Item = Result<Entry, Error>;
    type IntoIter = Entries;

    fn into_iter(self) -> Entries {
        self.entries()
    }
}
