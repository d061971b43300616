//! Searches a class path for annotations, subtypes and records, with no index.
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

mod hierarchy;
mod quick;
mod thorough;
mod uses;

use std::ops::ControlFlow;

use hierarchy::{Hierarchy, Supertypes};
use uses::AnnotationSearch;
pub use uses::{AnnotationUse, Member, MemberKind, Place};

use crate::classpath::{self, ClassPath, Entry, Progress};
use crate::resolve::ClassKind;
use crate::{ClassFile, Error};

/// What to look for. A class matches if it passes every filter that is set. Setting one again replaces it.
///
/// A name is simple or qualified, as [`is_named`](crate::resolve::is_named) describes.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Query {
    annotation: Option<AnnotationSearch>,
    supertype: Option<String>,
    records: bool,
}

/// A class that a [`Query`] matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Match {
    /// Where it was read, as in [`Entry::source`].
    pub source: String,
    /// Its binary name.
    pub class: String,
    /// What it declares.
    pub kind: ClassKind,
    /// Each use of the annotation that was asked for.
    pub uses: Vec<AnnotationUse>,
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

#[derive(Default)]
struct Outcome {
    found: Option<Match>,
    supertypes: Option<Supertypes>,
    /// Held in place of the uses while the hierarchy is unknown: those can be far larger.
    entry: Option<Entry>,
    problems: Vec<Problem>,
}

impl Query {
    /// A query that matches every class.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the classes that use this annotation anywhere: on a declaration or a type, visible
    /// or not, and within the container of a repeated annotation.
    pub fn annotation(self, name: &str) -> Self {
        Self { annotation: Some(AnnotationSearch::new(name)), ..self }
    }

    /// Keeps the classes that extend or implement this one, directly or through any classes on
    /// the path. A chain ends at a class that is not on it, so add the JDK to follow one through that.
    pub fn subtype_of(self, name: &str) -> Self {
        Self { supertype: Some(name.to_owned()), ..self }
    }

    /// Keeps records.
    pub fn records(self) -> Self {
        Self { records: true, ..self }
    }

    /// All matches and problems, in input order.
    #[must_use]
    pub fn run(&self, path: &ClassPath) -> (Vec<Match>, Vec<Problem>) {
        let (mut matches, mut problems) = (Vec::new(), Vec::new());
        let ControlFlow::Continue(()) = self.stream::<std::convert::Infallible>(path, |event| {
            match event {
                Event::Match(found) => matches.push(found),
                Event::Problem(problem) => problems.push(problem),
                Event::Progress(_) => {}
            }
            ControlFlow::Continue(())
        });
        (matches, problems)
    }

    /// Searches in parallel, and gives `sink` each event in input order until it breaks.
    ///
    /// With [`Query::subtype_of`], the names of all classes and the bytes of the annotated ones
    /// are kept, and the matches come at the end, when the hierarchy is known.
    pub fn stream<B>(
        &self,
        path: &ClassPath,
        mut sink: impl FnMut(Event) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (mut hierarchy, mut candidates) = (Hierarchy::default(), Vec::new());
        path.map_in_order(
            |entry| {
                let mut outcome = self.examine(&entry);
                let waiting =
                    outcome.found.as_mut().filter(|it| self.supertype.is_some() && !it.uses.is_empty());
                outcome.entry = waiting.map(|found| found.uses = Vec::new()).map(|()| entry);
                outcome
            },
            |outcome, progress| {
                let outcome = outcome.unwrap_or_else(|error| Outcome {
                    problems: vec![Problem::Container(error)],
                    ..Outcome::default()
                });
                outcome.problems.into_iter().try_for_each(|problem| sink(Event::Problem(problem)))?;
                match (outcome.supertypes.map(|it| hierarchy.add(it)), outcome.found) {
                    (Some(parents), found) => {
                        candidates.extend(found.map(|found| (parents, found, outcome.entry)))
                    }
                    (None, Some(found)) => sink(Event::Match(found))?,
                    (None, None) => {}
                }
                sink(Event::Progress(progress))
            },
        )?;
        let Some(name) = &self.supertype else { return ControlFlow::Continue(()) };
        let Some(is_below) = hierarchy.at_or_below(name) else {
            return sink(Event::Problem(Problem::UnknownSupertype(name.clone())));
        };
        let mut subtypes =
            candidates.into_iter().filter(|(parents, ..)| parents.iter().any(|&it| is_below[it]));
        subtypes.try_for_each(|(_, found, entry)| {
            sink(Event::Match(entry.and_then(|entry| self.examine(&entry).found).unwrap_or(found)))
        })
    }

    fn examine(&self, entry: &Entry) -> Outcome {
        let source = || entry.source().to_owned();
        let mut errors = Vec::new();
        let mut outcome = ClassFile::parse(entry.bytes())
            .and_then(|class| {
                let supertypes = self.supertype.as_ref().map(|_| Supertypes::of(&class)).transpose()?;
                let found = match self.uses_in(&class, &mut errors) {
                    Some(uses) => {
                        let name = class.name()?.to_str_lossy().replace('/', ".");
                        Some(Match { source: source(), class: name, kind: class.kind(), uses })
                    }
                    None => None,
                };
                Ok(Outcome { found, supertypes, ..Outcome::default() })
            })
            .unwrap_or_else(|error| {
                errors.push(error);
                Outcome::default()
            });
        outcome.problems.extend(entry.warnings().iter().map(|it| Problem::Warning(source(), it.clone())));
        outcome.problems.extend(errors.into_iter().map(|error| Problem::Class(source(), error)));
        outcome
    }

    /// None if the class fails a filter that it can be judged by alone.
    fn uses_in(&self, class: &ClassFile<'_>, errors: &mut Vec<Error>) -> Option<Vec<AnnotationUse>> {
        match &self.annotation {
            _ if self.records && !class.is_record() => None,
            Some(search) => Some(search.uses_in(class, errors)).filter(|uses| !uses.is_empty()),
            None => Some(Vec::new()),
        }
    }
}
