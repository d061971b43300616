//! Who extends whom, across a whole class path.

use std::collections::HashMap;

use crate::hierarchy::{Hierarchy, OBJECT};
use crate::resolve::build::Budget;
use crate::resolve::is_named;
use crate::{ClassFile, Mutf8, Result};

/// The internal names of a class and of its direct supertypes.
pub(super) struct Supertypes {
    name: Box<[u8]>,
    parents: Vec<Box<[u8]>>,
    /// Whether it is the supertype that is asked for.
    is_sought: bool,
}

impl Supertypes {
    pub fn of(class: &ClassFile<'_>, sought: &str) -> Result<Self> {
        let (budget, name, mut parents) = (Budget::new(class), class.name()?, Vec::new());
        for name in class.super_name().transpose().into_iter().chain(class.interface_names()) {
            let name = name?.as_bytes();
            budget.try_spend(64 + name.len())?;
            parents.push(name.into());
        }
        // A class without a `$` is not local, so its name says it all.
        let is_sought = name.as_bytes().contains(&b'$') && class.is_named(sought);
        Ok(Self { name: name.as_bytes().into(), parents, is_sought })
    }
}

/// Classes are numbered as their names turn up. Copies of one class share a number.
#[derive(Default)]
pub(super) struct SubtypeGraph {
    numbers: HashMap<Box<[u8]>, usize>,
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    children: Vec<usize>,
    /// Whether its own file has been read, or it has only been named as a supertype.
    is_read: bool,
    is_sought: bool,
}

impl SubtypeGraph {
    /// Gives the numbers of the class's direct supertypes.
    pub fn add(&mut self, class: Supertypes) -> Vec<usize> {
        let child = self.number(class.name);
        self.nodes[child].is_read = true;
        self.nodes[child].is_sought |= class.is_sought;
        let mut parents: Vec<usize> = class.parents.into_iter().map(|name| self.number(name)).collect();
        parents.sort_unstable();
        parents.dedup();
        parents.iter().for_each(|&parent| self.nodes[parent].children.push(child));
        parents
    }

    /// Follows the supertypes that were only named, as far as `hierarchy` has them.
    pub fn complete_from(&mut self, hierarchy: &Hierarchy<'_>) {
        let unread = self.numbers.iter().filter(|&(_, &number)| !self.nodes[number].is_read);
        let mut pending: Vec<Box<[u8]>> = unread.map(|(name, _)| name.clone()).collect();
        while let Some(name) = pending.pop() {
            let Ok(header) = hierarchy.header_of(&name) else { continue };
            let child = self.number(name);
            for parent in header.direct_supertype_names().map(Mutf8::as_bytes) {
                pending.extend((!self.numbers.contains_key(parent)).then(|| parent.into()));
                let parent = self.number(parent.into());
                self.nodes[parent].children.push(child);
            }
        }
    }

    /// For each number, whether that class is called `name` or descends from one that is.
    /// None if no class is called that.
    pub fn at_or_below(&self, name: &str) -> Option<Vec<bool>> {
        // Everything descends from `Object`, also through classes that are not on the path.
        let mut reached = vec![is_named(OBJECT, name); self.nodes.len()];
        let is_root = |class: &[u8]| is_named(&*Mutf8::new(class).to_str_lossy(), name);
        let roots = self.numbers.iter().filter(|&(class, &it)| self.nodes[it].is_sought || is_root(class));
        let mut pending: Vec<usize> = roots.map(|(_, &it)| it).collect();
        if pending.is_empty() && !reached.contains(&true) {
            return None;
        }
        while let Some(class) = pending.pop() {
            if !std::mem::replace(&mut reached[class], true) {
                pending.extend(&self.nodes[class].children);
            }
        }
        Some(reached)
    }

    fn number(&mut self, name: Box<[u8]>) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.nodes.push(Node::default());
            self.nodes.len() - 1
        })
    }
}
