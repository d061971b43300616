//! What the verifier knows of other classes. Each is asked of the hierarchy once.

use std::collections::HashSet;
use std::sync::Arc;

use super::assumption::{Assumption, Claim};
use crate::Mutf8;
use crate::flow::{Name, Names, Reused, reused};
use crate::hierarchy::{Header, Hierarchy, MAX_DEPTH};
use crate::validate::report::member_text;

/// An answer, or the class that it depends on.
pub(super) type Answer<T> = Result<T, Name>;

/// The place that is being verified.
#[derive(Clone, Default)]
pub(super) struct Place<'c> {
    pub method_index: usize,
    pub name: Mutf8<'c>,
    pub descriptor: Mutf8<'c>,
    pub code_start: Option<usize>,
    pub offset: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub is_interface: bool,
    pub superclass: Option<Name>,
}

#[derive(Default)]
struct Entry {
    was_sought: bool,
    shape: Option<Shape>,
    header: Option<Arc<Header>>,
    /// Whether its missing supertypes have been noted.
    is_loaded: bool,
    text: Option<Arc<str>>,
}

pub(super) struct Classes<'c> {
    hierarchy: &'c Hierarchy<'c>,
    entries: Reused<Entry>,
    pending: Vec<Name>,
    claims: HashSet<(Claim, Name, Name)>,
    pub assumptions: Vec<Assumption>,
    pub place: Place<'c>,
    /// The steps that walks up the hierarchy took in this method.
    pub work: usize,
}

impl<'c> Classes<'c> {
    pub fn new(hierarchy: &'c Hierarchy<'c>) -> Self {
        let mut classes = Self {
            hierarchy,
            entries: reused!(Entry),
            pending: Vec::new(),
            claims: HashSet::new(),
            assumptions: Vec::new(),
            place: Place::default(),
            work: 0,
        };
        classes.define(Name::OBJECT, Shape { is_interface: false, superclass: None });
        for name in [Name::CLONEABLE, Name::SERIALIZABLE] {
            classes.define(name, Shape { is_interface: true, superclass: Some(Name::OBJECT) });
        }
        classes
    }

    /// Makes a class known, whatever the hierarchy has.
    pub fn define(&mut self, name: Name, shape: Shape) {
        *self.entry(name) =
            Entry { was_sought: true, shape: Some(shape), is_loaded: true, ..Entry::default() };
    }

    #[inline]
    pub fn shape(&mut self, names: &mut Names, name: Name) -> Answer<Shape> {
        self.work += 2;
        self.sought(names, name).shape.ok_or(name)
    }

    /// None for a class that is missing, or that was [defined](Self::define).
    pub fn header(&mut self, names: &mut Names, name: Name) -> Option<Arc<Header>> {
        self.shape(names, name).ok()?;
        self.entry(name).header.clone()
    }

    /// The first of `class` and its superclasses that passes `test`. A missing class is tested too.
    pub fn find_upwards(
        &mut self,
        names: &mut Names,
        class: Name,
        mut test: impl FnMut(Name) -> bool,
    ) -> Answer<Option<Name>> {
        let mut next = class;
        for _ in 0..=MAX_DEPTH {
            if test(next) {
                return Ok(Some(next));
            }
            let Some(superclass) = self.shape(names, next)?.superclass else { return Ok(None) };
            next = superclass;
        }
        // The chain is a cycle, or as good as one. No JVM would load the class.
        Err(next)
    }

    /// Whether the verifier takes a `class` for a `wanted`: any class will do for an interface.
    pub fn fits(&mut self, names: &mut Names, class: Name, wanted: Name) -> Answer<bool> {
        let shape = self.shape(names, wanted);
        if wanted == Name::OBJECT || shape.is_ok_and(|shape| shape.is_interface) {
            self.load(names, wanted);
            return Ok(true);
        }
        match self.find_upwards(names, class, |name| name == wanted) {
            Ok(Some(_)) => {
                self.load(names, class);
                Ok(true)
            }
            other => shape.and(other).map(|_| false),
        }
    }

    pub fn common_superclass(&mut self, names: &mut Names, first: Name, second: Name) -> Answer<Name> {
        let mut chain = Vec::new();
        let first_end = self.find_upwards(names, first, |name| {
            chain.push(name);
            false
        });
        chain.sort_unstable();
        self.work += 32 + 8 * chain.len();
        let common = self.find_upwards(names, second, |name| chain.binary_search(&name).is_ok());
        let common = match common {
            Ok(Some(common)) => common,
            _ => first_end.and(common).map(|_| Name::OBJECT)?,
        };
        self.load(names, first);
        self.load(names, second);
        Ok(common)
    }

    /// Whether field lookup (JVMS 5.4.3.2) from `class` ends in an interface.
    pub fn is_interface_field(
        &mut self,
        names: &mut Names,
        class: Name,
        name: &[u8],
        descriptor: &[u8],
    ) -> Answer<bool> {
        let (mut pending, mut seen) = (vec![class], HashSet::new());
        while let Some(next) = pending.pop() {
            self.work += 64;
            if !seen.insert(next) {
                continue;
            }
            let shape = self.shape(names, next)?;
            let Some(header) = self.header(names, next) else { continue };
            self.work += name.len() + descriptor.len();
            if header.field(name, descriptor).is_some() {
                return Ok(shape.is_interface);
            }
            pending.extend(shape.superclass);
            for interface in header.interface_names() {
                self.work += interface.as_bytes().len();
                pending.extend(names.intern(interface.as_bytes()));
            }
        }
        Ok(false)
    }

    /// Notes that the class passes only if `claim` holds, unless that is noted already.
    #[cold]
    pub fn assume(&mut self, names: &Names, claim: Claim, subject: Name, object: Name, missing: Name) {
        self.work += 16;
        if !self.claims.insert((claim, subject, object)) {
            return;
        }
        let Place { method_index, name, descriptor, code_start, offset } = self.place;
        let member = match self.assumptions.last() {
            Some(last) if last.method_index == method_index => Arc::clone(&last.member),
            _ => member_text(name, descriptor).into(),
        };
        self.work += 256;
        let [subject, object, missing] = [subject, object, missing].map(|name| self.text(names, name));
        let code_offset = offset;
        self.assumptions.push(Assumption {
            claim,
            subject,
            object,
            missing,
            method_index,
            member,
            code_start,
            code_offset,
        });
    }

    pub fn text(&mut self, names: &Names, name: Name) -> Arc<str> {
        Arc::clone(self.entry(name).text.get_or_insert_with(|| names.text(name).to_str_lossy().into()))
    }

    /// The JVM loads all the supertypes of a class that it consults, so each must be there.
    #[inline]
    fn load(&mut self, names: &mut Names, class: Name) {
        if !self.entry(class).is_loaded {
            self.load_supertypes(names, class);
        }
    }

    fn load_supertypes(&mut self, names: &mut Names, class: Name) {
        let hierarchy = self.hierarchy;
        if self.sought(names, class).header.as_ref().is_some_and(|it| hierarchy.lineage(it).is_some()) {
            self.entry(class).is_loaded = true;
            return;
        }
        self.pending.push(class);
        while let Some(name) = self.pending.pop() {
            if std::mem::replace(&mut self.entry(name).is_loaded, true) {
                continue;
            }
            let Some(header) = self.header(names, name) else {
                self.assume(names, Claim::Loadable, class, name, name);
                continue;
            };
            let superclass = self.entry(name).shape.and_then(|shape| shape.superclass);
            self.pending.extend(superclass);
            self.pending.extend(header.interface_names().flat_map(|name| names.intern(name.as_bytes())));
        }
    }

    #[inline]
    fn sought(&mut self, names: &mut Names, name: Name) -> &Entry {
        if !self.entry(name).was_sought {
            self.seek(names, name);
        }
        &self.entries[name.index()]
    }

    fn seek(&mut self, names: &mut Names, name: Name) {
        let header = self.hierarchy.header_of(names.text(name).as_bytes()).ok();
        let shape = header.as_ref().and_then(|header| {
            let superclass = header.super_name().map(|name| names.intern(name.as_bytes())).transpose();
            Some(Shape { is_interface: header.is_interface(), superclass: superclass.ok()? })
        });
        let entry = self.entry(name);
        (entry.was_sought, entry.shape, entry.header) = (true, shape, header);
    }

    #[inline]
    fn entry(&mut self, name: Name) -> &mut Entry {
        if name.index() >= self.entries.len() {
            self.grow_to(name);
        }
        &mut self.entries[name.index()]
    }

    #[inline(never)]
    fn grow_to(&mut self, name: Name) {
        self.entries.resize_with((name.index() + 1).next_multiple_of(8), Entry::default);
    }
}
