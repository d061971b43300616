//! Runs a query over a class path.

use std::ops::ControlFlow;

use memchr::memmem::Finder;

use super::inheritance::Inheritance;
use super::subtypes::{SoughtSupertype, SubtypeGraph, Supertypes};
use super::{Event, Match, Problem, Query};
use crate::classpath::{ClassPath, Entry};
use crate::hierarchy::Hierarchy;
use crate::resolve::{ClassKind, ResolveOptions};
use crate::{ClassFile, Error, Mutf8, Result};

pub(super) struct Search<'s> {
    query: &'s Query,
    consulted: Option<&'s Hierarchy<'s>>,
    /// Set if subtypes are sought.
    supertype: Option<SoughtSupertype<'s>>,
    /// Set if uses are sought.
    inheritance: Option<Inheritance<'s>>,
}

/// What one entry adds to a search.
#[derive(Default)]
struct Outcome {
    found: Option<Box<Match>>,
    supertypes: Option<Supertypes>,
    candidate: Option<Candidate>,
    problems: Vec<Problem>,
}

/// A class that matches if it turns out to be a subtype. Any class can be one, so little is kept.
struct Candidate {
    source: Box<str>,
    kind: ClassKind,
    /// Held in place of its uses, which can be far larger.
    entry: Option<Box<Entry>>,
}

impl Search<'_> {
    pub fn run<B>(
        query: &Query,
        path: &ClassPath,
        consulted: Option<&Hierarchy<'_>>,
        sink: impl FnMut(Event) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let nothing = query.uses.as_ref().map(|_| Hierarchy::empty());
        let inheritance = nothing.as_ref().map(|it| Inheritance::new(path, consulted.unwrap_or(it)));
        let supertype = query.supertype.as_deref().map(SoughtSupertype::new);
        Search { query, consulted, supertype, inheritance }.scan(path, sink)
    }

    fn scan<B>(&self, path: &ClassPath, mut sink: impl FnMut(Event) -> ControlFlow<B>) -> ControlFlow<B> {
        let (mut graph, mut candidates) = (SubtypeGraph::default(), Vec::new());
        path.clone().headers_unless(members_test(self.query)).map_lent(
            |entry| self.examine(entry, self.supertype.as_ref()),
            |outcome, progress| {
                let Outcome { found, supertypes, candidate, problems } = outcome.unwrap_or_else(|error| {
                    Outcome { problems: vec![Problem::Container(error)], ..Outcome::default() }
                });
                problems.into_iter().try_for_each(|problem| sink(Event::Problem(problem)))?;
                if let Some(supertypes) = supertypes {
                    graph.add(&supertypes);
                    candidates.push(candidate);
                }
                found.into_iter().try_for_each(|found| sink(Event::Match(*found)))?;
                sink(Event::Progress(progress))
            },
        )?;
        let Some(name) = &self.query.supertype else { return ControlFlow::Continue(()) };
        self.consulted.into_iter().for_each(|hierarchy| graph.complete_from(hierarchy));
        let Some(is_below) = graph.below(name) else {
            return match self.consulted.is_some_and(|it| it.header(name.replace('.', "/")).is_ok()) {
                true => ControlFlow::Continue(()),
                false => sink(Event::Problem(Problem::UnknownSupertype(name.clone()))),
            };
        };
        let mut subtypes = candidates
            .into_iter()
            .enumerate()
            .filter_map(|(class, it)| Some((class, it.filter(|_| is_below[class])?)));
        subtypes.try_for_each(|(class, Candidate { source, kind, entry })| {
            let with_uses = entry.and_then(|entry| self.examine(&entry, None).found);
            sink(Event::Match(
                with_uses.map_or_else(|| bare_match(&source, graph.name(class), kind), |it| *it),
            ))
        })
    }

    /// With a `supertype`, a class that passes the other filters is a candidate and not yet a match.
    fn examine(&self, entry: &Entry, supertype: Option<&SoughtSupertype<'_>>) -> Outcome {
        let (source, mut errors) = (|| entry.source().to_owned(), Vec::new());
        let mut outcome = self.examine_class(entry, supertype, &mut errors).unwrap_or_else(|error| {
            errors.push(error);
            Outcome::default()
        });
        outcome.problems.extend(entry.warnings().iter().map(|it| Problem::Warning(source(), it.clone())));
        crate::work::charge(errors.len() * (entry.source().len() + 256));
        outcome.problems.extend(errors.into_iter().map(|error| Problem::Class(source(), error)));
        outcome
    }

    fn examine_class(
        &self,
        entry: &Entry,
        supertype: Option<&SoughtSupertype<'_>>,
        errors: &mut Vec<Error>,
    ) -> Result<Outcome> {
        let (query, class) = (self.query, ClassFile::parse(entry.bytes())?);
        let supertypes = supertype.map(|sought| Supertypes::of(&class, sought)).transpose()?;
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
        let (name, kind) = (class.name()?, class.kind());
        crate::work::charge(size_of::<Match>() + entry.source().len() + name.len());
        if supertype.is_some() {
            let kept = (uses.is_some() || references.is_some()).then(|| Box::new(entry.clone()));
            outcome.candidate = Some(Candidate { source: entry.source().into(), kind, entry: kept });
        } else {
            let (uses, references) = (uses.unwrap_or_default(), references.unwrap_or_default());
            outcome.found =
                Some(Box::new(Match { uses, references, ..bare_match(entry.source(), name, kind) }));
        }
        Ok(outcome)
    }
}

fn bare_match(source: &str, name: Mutf8<'_>, kind: ClassKind) -> Match {
    let class = name.to_str_lossy().replace('/', ".");
    Match { source: source.to_owned(), class, kind, uses: Vec::new(), references: Vec::new() }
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
