//! Who extends whom, across a whole class path.

use std::{iter, mem};

use memchr::memmem::Finder;

use crate::format::hash::{QuickMap, QuickSet};
use crate::hierarchy::{Hierarchy, OBJECT};
use crate::resolve::build::Budget;
use crate::resolve::is_named;
use crate::{ClassFile, Mutf8, Result};

/// The name that was asked for.
pub(super) struct SoughtSupertype<'s> {
    name: &'s str,
    in_pool: Finder<'static>,
}

impl<'s> SoughtSupertype<'s> {
    pub fn new(name: &'s str) -> Self {
        Self { name, in_pool: Finder::new(&Mutf8::encode(name)).into_owned() }
    }

    /// Whether `class`, which is called `own`, is a local class that its source gave this name.
    fn is_local_class(&self, class: &ClassFile<'_>, own: Mutf8<'_>) -> bool {
        own.as_bytes().contains(&b'$')
            && self.in_pool.find(class.constant_pool.parsed_bytes()).is_some()
            && class.local_classes_named(self.name).any(|it| it == own)
    }
}

/// The internal names of a class and then of its direct supertypes.
pub(super) struct Supertypes {
    /// Each behind its length in two bytes, as in a pool.
    names: Vec<u8>,
    /// Whether it is the supertype that is asked for, though its name may not show that.
    is_sought: bool,
}

impl Supertypes {
    pub fn of(class: &ClassFile<'_>, sought: &SoughtSupertype<'_>) -> Result<Self> {
        let (budget, own, mut names) = (Budget::new(class), class.name()?, Vec::with_capacity(256));
        let mut add = |name: Mutf8<'_>| {
            names.extend((name.len() as u16).to_ne_bytes());
            names.extend(name.as_bytes());
        };
        add(own);
        for name in class.super_name().transpose().into_iter().chain(class.interface_names()) {
            let name = name?;
            budget.try_spend(64 + name.len())?;
            add(name);
        }
        Ok(Self { names, is_sought: sought.is_local_class(class, own) })
    }

    fn names(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.names[..];
        iter::from_fn(move || {
            let (length, after) = rest.split_first_chunk()?;
            rest = after;
            rest.split_off(..usize::from(u16::from_ne_bytes(*length)))
        })
    }
}

/// Classes are numbered in the order of adding, each copy by itself. Most are nobody's supertype, so only
/// the names of supertypes are hashed.
#[derive(Default)]
pub(super) struct SubtypeGraph {
    names: Vec<Box<[u8]>>,
    /// The local classes that go by the name that is sought.
    sought: Vec<usize>,
    /// Where the list of each supertype's direct subtypes starts in `edges`.
    lists: QuickMap<Box<[u8]>, usize>,
    edges: Vec<Edge>,
}

struct Edge {
    subtype: usize,
    /// Out of range at the end of a list.
    next: usize,
}

impl SubtypeGraph {
    pub fn add(&mut self, class: &Supertypes) {
        let mut names = class.names();
        self.sought.extend(class.is_sought.then_some(self.names.len()));
        self.connect(names.next().unwrap_or_default(), names);
    }

    pub fn name(&self, number: usize) -> Mutf8<'_> {
        Mutf8::new(&self.names[number])
    }

    /// Follows the supertypes that were only named, as far as `hierarchy` has them.
    pub fn complete_from(&mut self, hierarchy: &Hierarchy<'_>) {
        let read: QuickSet<&[u8]> = self.names.iter().map(|name| &**name).collect();
        let mut pending: Vec<_> = self.lists.keys().cloned().collect();
        let (mut met, mut headers) = (QuickSet::default(), Vec::new());
        while let Some(name) = pending.pop() {
            if read.contains(&*name) || !met.insert(name.clone()) {
                continue;
            }
            let Ok(header) = hierarchy.header_of(&name) else { continue };
            pending.extend(header.direct_supertype_names().map(|it| it.as_bytes().into()));
            headers.push((name, header));
        }
        for (name, header) in headers {
            self.connect(&name, header.direct_supertype_names().map(Mutf8::as_bytes));
        }
    }

    /// For each class, whether it has a supertype called `name`. `None` if the graph has no such name.
    pub fn below(&self, name: &str) -> Option<Vec<bool>> {
        // Everything descends from `Object`, also through classes that are not on the path.
        let is_object = is_named(OBJECT, name);
        let is_root = |class: &&[u8]| match class.is_ascii() {
            true => is_object || is_named(class, name),
            false => is_object || is_named(&*Mutf8::new(class).to_str_lossy(), name),
        };
        let mut pending: Vec<&[u8]> = self.lists.keys().map(|it| &**it).filter(is_root).collect();
        pending.extend(self.sought.iter().map(|&it| &*self.names[it]));
        if pending.is_empty() && !self.names.iter().any(|it| is_root(&&**it)) {
            return None;
        }
        let (mut is_below, mut is_followed) = (vec![false; self.names.len()], vec![false; self.edges.len()]);
        while let Some(supertype) = pending.pop() {
            let Some(&start) = self.lists.get(supertype) else { continue };
            if mem::replace(&mut is_followed[start], true) {
                continue;
            }
            for edge in iter::successors(self.edges.get(start), |edge| self.edges.get(edge.next)) {
                if !mem::replace(&mut is_below[edge.subtype], true) {
                    pending.push(&self.names[edge.subtype]);
                }
            }
        }
        Some(is_below)
    }

    fn connect<'n>(&mut self, name: &[u8], supertypes: impl Iterator<Item = &'n [u8]>) {
        for supertype in supertypes {
            let next = match self.lists.get_mut(supertype) {
                Some(start) => mem::replace(start, self.edges.len()),
                None => {
                    self.lists.insert(supertype.into(), self.edges.len());
                    usize::MAX
                }
            };
            self.edges.push(Edge { subtype: self.names.len(), next });
        }
        self.names.push(name.into());
    }
}
