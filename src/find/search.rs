//! Runs a query over a class path.

use std::ops::ControlFlow;

use memchr::memmem::Finder;

use super::inheritance::Inheritance;
use super::subtypes::{SubtypeGraph, Supertypes};
use super::{Event, Match, Problem, Query};
use crate::classpath::{ClassPath, Entry};
use crate::hierarchy::Hierarchy;
use crate::resolve::ResolveOptions;
use crate::{ClassFile, Error, Mutf8, Result};

pub(super) struct Search<'s> {
    query: &'s Query,
    consulted: Option<&'s Hierarchy<'s>>,
    /// Set if uses are sought.
    inheritance: Option<Inheritance<'s>>,
}

/// What one entry adds to a search.
#[derive(Default)]
struct Outcome {
    found: Option<Match>,
    supertypes: Option<Supertypes>,
    /// Held in place of the uses while the supertypes are unknown: those can be far larger.
    entry: Option<Entry>,
    problems: Vec<Problem>,
}

/// A class that matches if it turns out to be a subtype.
struct Candidate {
    parents: Vec<usize>,
    found: Match,
    entry: Option<Entry>,
}

impl Search<'_> {
    pub fn run<B>(
        query: &Query,
        path: &ClassPath,
        consulted: Option<&Hierarchy<'_>>,
        sink: impl FnMut(Event) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let Some(_) = query.uses else {
            return Search { query, consulted, inheritance: None }.scan(path, sink);
        };
        let nothing = Hierarchy::empty();
        let inheritance = Some(Inheritance::new(path, consulted.unwrap_or(&nothing)));
        Search { query, consulted, inheritance }.scan(path, sink)
    }

    fn scan<B>(&self, path: &ClassPath, mut sink: impl FnMut(Event) -> ControlFlow<B>) -> ControlFlow<B> {
        let (mut graph, mut candidates) = (SubtypeGraph::default(), Vec::new());
        path.clone().headers_unless(members_test(self.query)).map_in_order(
            |entry| self.examine_to_keep(entry),
            |outcome, progress| {
                let Outcome { found, supertypes, entry, problems } = outcome.unwrap_or_else(|error| {
                    Outcome { problems: vec![Problem::Container(error)], ..Outcome::default() }
                });
                problems.into_iter().try_for_each(|problem| sink(Event::Problem(problem)))?;
                match (supertypes.map(|it| graph.add(it)), found) {
                    (Some(parents), Some(found)) => candidates.push(Candidate { parents, found, entry }),
                    (None, Some(found)) => sink(Event::Match(found))?,
                    (_, None) => {}
                }
                sink(Event::Progress(progress))
            },
        )?;
        let Some(name) = &self.query.supertype else { return ControlFlow::Continue(()) };
        self.consulted.into_iter().for_each(|hierarchy| graph.complete_from(hierarchy));
        let Some(is_below) = graph.at_or_below(name) else {
            return match self.consulted.is_some_and(|it| it.header(name.replace('.', "/")).is_ok()) {
                true => ControlFlow::Continue(()),
                false => sink(Event::Problem(Problem::UnknownSupertype(name.clone()))),
            };
        };
        let mut subtypes = candidates.into_iter().filter(|it| it.parents.iter().any(|&it| is_below[it]));
        subtypes.try_for_each(|Candidate { found, entry, .. }| {
            sink(Event::Match(entry.and_then(|entry| self.examine(&entry).found).unwrap_or(found)))
        })
    }

    fn examine_to_keep(&self, entry: Entry) -> Outcome {
        let mut outcome = self.examine(&entry);
        if let (Some(found), Some(_)) = (&mut outcome.found, &outcome.supertypes)
            && !(found.uses.is_empty() && found.references.is_empty())
        {
            (found.uses, found.references, outcome.entry) = (Vec::new(), Vec::new(), Some(entry));
        }
        outcome
    }

    fn examine(&self, entry: &Entry) -> Outcome {
        let (source, mut errors) = (|| entry.source().to_owned(), Vec::new());
        let mut outcome = self.examine_class(entry, &mut errors).unwrap_or_else(|error| {
            errors.push(error);
            Outcome::default()
        });
        outcome.problems.extend(entry.warnings().iter().map(|it| Problem::Warning(source(), it.clone())));
        crate::work::charge(errors.len() * (entry.source().len() + 256));
        outcome.problems.extend(errors.into_iter().map(|error| Problem::Class(source(), error)));
        outcome
    }

    fn examine_class(&self, entry: &Entry, errors: &mut Vec<Error>) -> Result<Outcome> {
        let (query, class) = (self.query, ClassFile::parse(entry.bytes())?);
        let supertypes = query.supertype.as_ref().map(|name| Supertypes::of(&class, name)).transpose()?;
        let mut outcome = Outcome { supertypes, ..Outcome::default() };
        if query.records && !class.is_record() {
            return Ok(outcome);
        }
        let options = self.consulted.into_iter().fold(ResolveOptions::new(), ResolveOptions::hierarchy);
        let uses = query.annotation.as_ref().map(|search| search.uses_in(&class, options, errors));
        if uses.as_ref().is_some_and(Vec::is_empty) {
            return Ok(outcome);
        }
        let search = query.uses.as_ref().zip(self.inheritance.as_ref());
        let references = search.map(|(search, inheritance)| search.uses_in(&class, inheritance, errors));
        if references.as_ref().is_some_and(Vec::is_empty) {
            return Ok(outcome);
        }
        let name = class.name()?;
        crate::work::charge(size_of::<Match>() + entry.source().len() + name.len());
        outcome.found = Some(Match {
            source: entry.source().to_owned(),
            class: name.to_str_lossy().replace('/', "."),
            kind: class.kind(),
            uses: uses.unwrap_or_default(),
            references: references.unwrap_or_default(),
        });
        Ok(outcome)
    }
}

/// Tells from the start of a class, up to its interfaces, whether the query needs the rest of it.
fn members_test(query: &Query) -> impl Fn(&[u8]) -> bool + Send + Sync + 'static {
    let finder = |text: &str| Finder::new(&Mutf8::encode(text)).into_owned();
    let (query, record, module) = (query.clone(), finder("java/lang/Record"), finder("module-info"));
    // Only its `InnerClasses` shows that a class is the local supertype that scalac has numbered.
    let numbered = query.supertype.as_ref().map(|name| finder(&format!("${name}$")));
    move |head| {
        let has = |finder: &Finder<'_>| finder.find(head).is_some();
        let needed_for_match = match (&query.annotation, &query.uses) {
            _ if query.records => has(&record),
            (Some(annotation), _) => annotation.may_be_in(head),
            (None, Some(uses)) => uses.may_be_in(head),
            // The kind of a match can depend on its attributes.
            (None, None) => has(&record) || has(&module),
        };
        needed_for_match || numbered.as_ref().is_some_and(has)
    }
}
