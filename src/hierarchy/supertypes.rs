//! Walks upwards from a class. Each walk ends, whatever cycles or depths the classes have.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Error, Header, Hierarchy, MAX_DEPTH};
use crate::format::hash::QuickMap;

type Step = Result<Arc<Header>, Error>;

impl Hierarchy<'_> {
    /// The superclass of `class`, then its superclass, and so on. An error ends the chain.
    pub fn superclasses(&self, class: impl AsRef<[u8]>) -> impl Iterator<Item = Result<Arc<Header>, Error>> {
        let first = self.header(class);
        let skipped = usize::from(first.is_ok());
        self.chain_from(first).skip(skipped)
    }

    /// Every class and interface above `class`, once each: depth first, a superclass before the
    /// interfaces. A supertype that is missing gives an error in its place, and the walk goes on.
    ///
    /// ```
    /// # use classnom::{ClassFile, hierarchy::{Error, Hierarchy}};
    /// # let bytes = std::fs::read("tests/fixtures/classes/sample/Point.class")?;
    /// let hierarchy = Hierarchy::new(ClassFile::parse(&bytes)?);
    /// let first = hierarchy.supertypes("sample/Point").next().unwrap();
    /// assert_eq!(first.unwrap_err(), Error::Missing("java/lang/Record".into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn supertypes(&self, class: impl AsRef<[u8]>) -> impl Iterator<Item = Result<Arc<Header>, Error>> {
        let class = self.header(class);
        let failure = class.clone().err().map(Err);
        failure.into_iter().chain(Walk::above(self, class, Order::SuperclassFirst))
    }

    /// `first` and its superclasses.
    pub(crate) fn chain_from(&self, first: Step) -> impl Iterator<Item = Step> {
        let mut first = Some(first);
        let mut last: Option<Arc<Header>> = None;
        // Brent's method: a cycle comes back to the class that was marked at the last power of two.
        let (mut mark, mut depth) = (None::<Arc<Header>>, 0_usize);
        std::iter::from_fn(move || {
            let step = match first.take() {
                Some(first) => first,
                None => self.header_of(last.take()?.super_name()?.as_bytes()),
            };
            Some(step.and_then(|class| {
                if mark.as_ref().is_some_and(|mark| mark.name() == class.name()) {
                    return Err(Error::Circular(class.name().to_string()));
                } else if depth > MAX_DEPTH {
                    return Err(Error::TooDeep(class.name().to_string()));
                }
                depth += 1;
                if depth.is_power_of_two() {
                    mark = Some(Arc::clone(&class));
                }
                last = Some(Arc::clone(&class));
                Ok(class)
            }))
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    SuperclassFirst,
    /// The order in which fields are looked up.
    InterfacesFirst,
}

/// A depth-first walk over the proper supertypes of some classes.
pub(crate) struct Walk<'h> {
    hierarchy: &'h Hierarchy<'h>,
    order: Order,
    roots: Vec<Arc<Header>>,
    /// The classes from a root to the last one given, each with how many direct supertypes it has given.
    path: Vec<(Arc<Header>, usize)>,
    /// By the address of the header, which the hierarchy keeps alive.
    states: QuickMap<u64, State>,
    failures: HashSet<Error>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    OnPath,
    Done,
}

impl<'h> Walk<'h> {
    /// A root is given only if it is also a supertype of another.
    pub fn above(
        hierarchy: &'h Hierarchy<'h>,
        roots: impl IntoIterator<Item = Arc<Header>>,
        order: Order,
    ) -> Self {
        let roots = roots.into_iter().collect();
        Self {
            hierarchy,
            order,
            roots,
            path: Vec::new(),
            states: QuickMap::default(),
            failures: HashSet::new(),
        }
    }

    /// The next direct supertype of the last class on the path.
    fn next_edge(&mut self) -> Option<Step> {
        loop {
            if self.path.is_empty() {
                self.path.push((self.roots.pop()?, 0));
            }
            let (class, given) = self.path.last_mut()?;
            let (count, position) = (class.interface_names().len(), *given);
            *given += 1;
            let name = match self.order {
                _ if position > count => {
                    let (finished, _) = self.path.pop()?;
                    self.states.entry(address(&finished)).and_modify(|state| *state = State::Done);
                    continue;
                }
                Order::SuperclassFirst if position > 0 => class.interface_name(position - 1),
                Order::InterfacesFirst if position < count => class.interface_name(position),
                _ => class.super_name(),
            };
            if let Some(name) = name {
                return Some(self.hierarchy.header_of(name.as_bytes()));
            }
        }
    }

    /// `class`, unless it was given before.
    fn enter(&mut self, class: Arc<Header>) -> Result<Option<Arc<Header>>, Error> {
        let address = address(&class);
        let is_root = self.path.first().is_some_and(|(root, _)| root.name() == class.name());
        match self.states.get(&address) {
            Some(State::Done) if !is_root => Ok(None),
            state if is_root || state.is_some() => Err(Error::Circular(class.name().to_string())),
            _ if self.path.len() > MAX_DEPTH => Err(Error::TooDeep(class.name().to_string())),
            _ => {
                self.states.insert(address, State::OnPath);
                self.path.push((Arc::clone(&class), 0));
                Ok(Some(class))
            }
        }
    }
}

pub(super) fn address(class: &Arc<Header>) -> u64 {
    Arc::as_ptr(class).addr() as u64
}

impl Iterator for Walk<'_> {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        loop {
            match self.next_edge()?.and_then(|class| self.enter(class)) {
                Ok(Some(class)) => return Some(Ok(class)),
                Err(error) if self.failures.insert(error.clone()) => return Some(Err(error)),
                _ => {}
            }
        }
    }
}
