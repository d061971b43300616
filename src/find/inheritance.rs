//! Whether a member that is named through one class is inherited from another.

use std::collections::{HashMap, HashSet};
use std::convert::Infallible;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::classpath::ClassPath;
use crate::format::ConstantKind;
use crate::hierarchy::{Header, Hierarchy, OBJECT};
use crate::resolve::MemberRef;
use crate::{ClassFile, work};

/// The classes that are searched, and behind them those that are only consulted.
///
/// Unlike the JVM's resolution it goes on past a missing class, since a search seldom has them all.
pub(super) struct Inheritance<'h> {
    searched: HashMap<Box<[u8]>, Arc<Header>>,
    consulted: &'h Hierarchy<'h>,
}

/// What a walk through the supertypes does at one class.
#[derive(PartialEq)]
enum Step {
    Found,
    Stop,
    GoOn,
}

impl<'h> Inheritance<'h> {
    /// Reads all of `path`. What is broken there is left for the search itself to report.
    pub fn new(path: &ClassPath, consulted: &'h Hierarchy<'h>) -> Self {
        let mut searched = HashMap::new();
        let ControlFlow::<Infallible>::Continue(()) = path.map_lent(
            |entry| ClassFile::parse(entry.bytes()).and_then(|class| Header::of(&class)),
            |header, _| {
                if let Ok(Ok(header)) = header {
                    searched.entry(header.name().as_bytes().into()).or_insert_with(|| Arc::new(header));
                }
                ControlFlow::Continue(())
            },
        );
        Self { searched, consulted }
    }

    /// Whether `class` or one of its supertypes `is_sought`.
    pub fn is_at_or_below(&self, class: &[u8], is_sought: impl Fn(&[u8]) -> bool) -> bool {
        is_sought(OBJECT)
            || self.finds(class, |name, _| if is_sought(name) { Step::Found } else { Step::GoOn })
    }

    /// Whether the class that `member` names has it from a supertype that `is_sought`, with no
    /// declaration in between.
    pub fn inherits(&self, member: &MemberRef<'_>, is_sought: impl Fn(&[u8]) -> bool) -> bool {
        let declares = |header: &Arc<Header>| {
            work::charge(member.name.len() + member.descriptor.len());
            match member.kind {
                ConstantKind::Fieldref => header.field(member.name, member.descriptor).is_some(),
                _ => header.method(member.name, member.descriptor).is_some(),
            }
        };
        // A class that is missing may have anything. `Object` is so often missing that it does not count.
        let may_have = |class: &[u8]| {
            self.finds(class, |name, header| match header.map_or(name != OBJECT || name == class, declares) {
                true => Step::Found,
                false => Step::GoOn,
            })
        };
        let step = |name: &[u8], header: Option<&Arc<Header>>| match header {
            _ if is_sought(name) && may_have(name) => Step::Found,
            Some(header) if declares(header) => Step::Stop,
            _ => Step::GoOn,
        };
        // A superclass's member comes before that of any interface.
        let class = if member.class_name.starts_with("[") { OBJECT } else { member.class_name.as_bytes() };
        let (mut next, mut seen) = (Some(class.to_vec()), HashSet::new());
        while let Some(name) = next.take().filter(|name| !work::is_exhausted() && seen.insert(name.clone())) {
            let header = self.header(&name);
            match step(&name, header.as_ref()) {
                Step::GoOn => next = header.and_then(|it| Some(it.super_name()?.as_bytes().to_vec())),
                end => return end == Step::Found,
            }
        }
        self.finds(class, step)
    }

    /// Visits `class` and its supertypes, each once, and tells whether `visit` found what it looks for.
    fn finds(&self, class: &[u8], visit: impl Fn(&[u8], Option<&Arc<Header>>) -> Step) -> bool {
        let (mut pending, mut seen) = (vec![class.to_vec()], HashSet::new());
        while let Some(name) = pending.pop().filter(|_| !work::is_exhausted()) {
            work::charge(100 + name.len());
            if seen.contains(&name) {
                continue;
            }
            let header = self.header(&name);
            match (visit(&name, header.as_ref()), header) {
                (Step::Found, _) => return true,
                (Step::GoOn, Some(header)) => {
                    let parents = header.direct_supertype_names().inspect(|it| work::charge(4 * it.len()));
                    pending.extend(
                        parents.take_while(|_| !work::is_exhausted()).map(|it| it.as_bytes().to_vec()),
                    );
                }
                _ => {}
            }
            seen.insert(name);
        }
        false
    }

    fn header(&self, name: &[u8]) -> Option<Arc<Header>> {
        work::charge(100 + 4 * name.len());
        self.searched.get(name).cloned().or_else(|| self.consulted.header_of(name).ok())
    }
}
