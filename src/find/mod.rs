//! Searches a class path for annotations, subtypes, records and uses, with no index.
//!
//! ```no_run
//! use classnom::classpath::ClassPath;
//! use classnom::find::Query;
//!
//! let (matches, problems) = Query::new().annotation("Entity").run(&ClassPath::new().path("app.jar"));
//! for found in matches {
//!     println!("{}: {} uses", found.class, found.uses.len());
//! }
//! problems.iter().for_each(|problem| eprintln!("{problem}"));
//! ```

mod annotations;
mod inheritance;
mod mentions;
mod results;
mod search;
mod subtypes;
mod uses;

use std::convert::Infallible;
use std::ops::ControlFlow;

use annotations::AnnotationSearch;
pub use results::{AnnotationUse, Member, MemberKind, Place, Use};
use search::Search;
use uses::UseSearch;

use crate::Error;
use crate::classpath::{self, ClassPath, Progress};
use crate::hierarchy::Hierarchy;
use crate::resolve::ClassKind;

/// The most errors that a search names for one class.
const MAX_ERRORS: usize = 100;

/// What to look for. A class matches if it passes every filter that is set. Setting one again replaces it.
///
/// A name is simple or qualified, as [`is_named`](crate::resolve::is_named) describes.
///
/// ```
/// use classnom::{classpath::ClassPath, find::Query};
///
/// let path = ClassPath::new().path("tests/fixtures/classes");
/// let (matches, _problems) = Query::new().records().subtype_of("sample.Shape").run(&path);
/// assert_eq!(matches[0].class, "sample.Shape$Circle");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Query {
    annotation: Option<AnnotationSearch>,
    supertype: Option<String>,
    uses: Option<UseSearch>,
    records: bool,
}

/// A class that a [`Query`] matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Match {
    /// Where it was read, as in [`Entry::source`](classpath::Entry::source).
    pub source: String,
    /// Its binary name.
    pub class: String,
    /// What it declares.
    pub kind: ClassKind,
    /// Each use of the annotation that was asked for.
    pub uses: Vec<AnnotationUse>,
    /// Each use of the class or member that was asked for.
    pub references: Vec<Use>,
}

/// Something that a search could not read, or read with doubts. The search goes on.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// A path, an archive or an entry.
    #[error(transparent)]
    Container(classpath::Error),
    /// The class at this source, or a part of it that the search needed.
    #[error("{0}: {1}")]
    Class(String, Error),
    /// The entry at this source was searched in spite of a flaw.
    #[error("{0}: {1}")]
    Warning(String, classpath::Warning),
    /// Nothing on the path is the class of this name, or names it as a supertype.
    #[error("no class here is or directly extends {}; is a library or the JDK missing from the paths?", .0)]
    UnknownSupertype(String),
}

impl Problem {
    /// Whether everything was read all the same.
    pub fn is_warning(&self) -> bool {
        matches!(self, Self::Warning(..) | Self::UnknownSupertype(_))
    }
}

/// What a search reports as it goes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A class matches.
    Match(Match),
    /// Something is wrong with the input.
    Problem(Problem),
    /// Another class has been read.
    Progress(Progress),
}

impl Query {
    /// A query that matches every class.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the classes that use this annotation anywhere: on a declaration or a type, visible
    /// or not, and among the values of another annotation. A name that is spelled with more bytes
    /// than its characters need is another name, as it is to the JVM. One leading `@` is dropped.
    pub fn annotation(self, name: &str) -> Self {
        Self { annotation: Some(AnnotationSearch::new(name)), ..self }
    }

    /// Keeps the classes that extend or implement this one, directly or through any classes on
    /// the path. A chain ends at a class that is not on it, so add or consult the JDK to follow one through that.
    pub fn subtype_of(self, name: &str) -> Self {
        Self { supertype: Some(name.to_owned()), ..self }
    }

    /// Keeps records.
    pub fn records(self) -> Self {
        Self { records: true, ..self }
    }

    /// Keeps the classes that use a class, given as `CLASS`, or its fields and methods of one name, given
    /// as `CLASS#MEMBER`. The start of a descriptor may follow a method's name, as in `String#valueOf(I)`.
    ///
    /// A member also counts where it is named through a subclass that inherits it, and in a method reference.
    /// To know the subclasses, the path is read twice.
    ///
    /// ```no_run
    /// use classnom::{classpath::ClassPath, find::Query};
    ///
    /// for found in Query::new().uses("System#exit").run(&ClassPath::new().path("app.jar")).0 {
    ///     found.references.iter().for_each(|call| println!("{}, line {:?}", found.class, call.line));
    /// }
    /// ```
    pub fn uses(self, target: &str) -> Self {
        Self { uses: Some(UseSearch::new(target)), ..self }
    }

    /// All matches and problems, in input order.
    #[must_use]
    pub fn run(&self, path: &ClassPath) -> (Vec<Match>, Vec<Problem>) {
        self.collect(path, None)
    }

    /// As [`Query::run`]. The classes of `consulted` are not searched, but tell supertypes and nesting.
    #[must_use]
    pub fn run_with(&self, path: &ClassPath, consulted: &Hierarchy<'_>) -> (Vec<Match>, Vec<Problem>) {
        self.collect(path, Some(consulted))
    }

    /// Searches in parallel, and gives `sink` each event in input order until it breaks.
    ///
    /// With [`Query::subtype_of`], the names of all classes and the bytes of those with uses are kept, and
    /// the matches come at the end, when the hierarchy is known.
    pub fn stream<B>(&self, path: &ClassPath, sink: impl FnMut(Event) -> ControlFlow<B>) -> ControlFlow<B> {
        Search::run(self, path, None, sink)
    }

    /// As [`Query::stream`]. The classes of `consulted` are not searched, but tell supertypes and nesting.
    pub fn stream_with<B>(
        &self,
        path: &ClassPath,
        consulted: &Hierarchy<'_>,
        sink: impl FnMut(Event) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        Search::run(self, path, Some(consulted), sink)
    }

    fn collect(&self, path: &ClassPath, consulted: Option<&Hierarchy<'_>>) -> (Vec<Match>, Vec<Problem>) {
        let (mut matches, mut problems) = (Vec::new(), Vec::new());
        let ControlFlow::<Infallible>::Continue(()) = Search::run(self, path, consulted, |event| {
            match event {
                Event::Match(found) => matches.push(found),
                Event::Problem(problem) => problems.push(problem),
                Event::Progress(_) => {}
            }
            ControlFlow::Continue(())
        });
        (matches, problems)
    }
}
