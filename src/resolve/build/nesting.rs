//! Which class is nested in which. Only `InnerClasses` says so; a `$` in a name says nothing.

use std::borrow::Cow;
use std::collections::HashMap;

use super::context::Context;
use crate::format::InnerClassFlags;
use crate::limits::MAX_ENCLOSING_CLASSES;
use crate::resolve::{ClassSegment, ClassType};

pub(super) struct Nesting<'c> {
    rows: HashMap<Cow<'c, str>, Row<'c>>,
    /// One bit for the length of each name, modulo 128. Most lookups end here, before hashing.
    lengths: u128,
}

pub(super) struct Row<'c> {
    pub outer: Option<Cow<'c, str>>,
    pub simple_name: Option<Cow<'c, str>>,
    pub flags: InnerClassFlags,
}

impl Row<'_> {
    /// Interfaces and enums are static whether or not the compiler says so.
    pub fn is_static(&self) -> bool {
        self.flags.intersects(InnerClassFlags::STATIC | InnerClassFlags::INTERFACE | InnerClassFlags::ENUM)
    }

    /// The class that it is a member of. Compilers before Java 5 name one for anonymous classes too.
    pub fn member_of(&self) -> Option<&str> {
        self.outer.as_deref().filter(|_| self.simple_name.is_some())
    }
}

impl<'c> Nesting<'c> {
    pub fn new(context: &Context<'c>) -> Self {
        let rows = context.keep(context.class.inner_class_rows()).into_iter().flatten();
        let mut nesting = Self { rows: HashMap::with_capacity(rows.size_hint().0), lengths: 0 };
        for row in rows.filter_map(|row| context.keep(row)) {
            let name = context.text(row.name);
            nesting.lengths |= length_bit(&name);
            nesting.rows.entry(name).or_insert_with(|| Row {
                outer: row.outer_name.map(|name| context.text(name)),
                simple_name: row.simple_name.map(|name| context.text(name)).filter(|name| !name.is_empty()),
                flags: row.access_flags,
            });
        }
        nesting
    }

    pub fn row(&self, internal_name: &str) -> Option<&Row<'c>> {
        (self.lengths & length_bit(internal_name) != 0).then(|| self.rows.get(internal_name))?
    }
}

fn length_bit(name: &str) -> u128 {
    1 << (name.len() % 128)
}

impl Context<'_> {
    /// The class of this internal name as the source spells it, without type arguments.
    pub(super) fn class_type(&self, name: &str) -> ClassType {
        let nesting = self.nesting();
        // From the class itself outwards, each that is a member of the next.
        let mut members: Vec<(&str, &Row<'_>)> = Vec::new();
        let (mut root, mut root_row) = (name, nesting.row(name));
        while let Some((row, outer)) = root_row.and_then(|row| Some((row, row.member_of()?))) {
            let cost = size_of::<ClassSegment>()
                + 2 * outer.len()
                + row.simple_name.as_ref().map_or(0, |it| it.len());
            let is_cycle = members.iter().any(|&(_, seen)| std::ptr::eq(seen, row));
            if is_cycle || members.len() == MAX_ENCLOSING_CLASSES || !self.spend(cost) {
                (members, root, root_row) = (Vec::new(), name, None);
                break;
            }
            members.push((root, row));
            (root, root_row) = (outer, nesting.row(outer));
        }

        let binary_name = root.replace('/', ".");
        let (package, simple_name) = match root_row.and_then(|row| row.simple_name.as_deref()) {
            Some(local_name) if self.spend(local_name.len()) => ("", local_name),
            _ => match root.bytes().rposition(|byte| byte == b'/') {
                Some(slash) => (&binary_name[..slash], &root[slash + 1..]),
                None => ("", root),
            },
        };
        self.spend(size_of::<ClassSegment>() + 2 * root.len());
        let mut class = ClassType {
            qualifier: package.to_owned(),
            segments: vec![ClassSegment::new(binary_name, simple_name)],
            is_local: root_row.is_some_and(|row| !row.is_static()),
        };
        for (name, row) in members.into_iter().rev() {
            let simple_name = row.simple_name.as_deref().unwrap_or_default();
            class.nest(ClassSegment::new(name.replace('/', "."), simple_name), row.is_static());
        }
        class
    }
}

impl ClassType {
    /// Adds a member class. What stands before a static one only qualifies it, and cannot be annotated.
    pub(super) fn nest(&mut self, member: ClassSegment, is_static: bool) {
        if is_static && self.segments.iter().all(|segment| segment.arguments.is_empty()) {
            for segment in self.segments.drain(..) {
                if !self.qualifier.is_empty() {
                    self.qualifier.push('.');
                }
                self.qualifier.push_str(&segment.simple_name);
            }
            self.is_local = false;
        }
        self.segments.push(member);
    }
}
