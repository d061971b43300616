//! Who extends whom, across a whole class path.

use std::collections::{HashMap, HashSet};

use crate::resolve::is_named;
use crate::{ClassFile, Result};

/// The internal names of a class and of its direct supertypes.
pub(super) struct Supertypes {
    name: Box<[u8]>,
    parents: Vec<Box<[u8]>>,
}

impl Supertypes {
    pub fn of(class: &ClassFile<'_>) -> Result<Self> {
        let context = crate::resolve::build::context::Context::new(class);
        let mut parents = Vec::new();
        for name in class.super_name().transpose().into_iter().chain(class.interface_names()) {
            let name = name?.as_bytes();
            context.try_spend(name.len())?;
            parents.push(name.into());
        }
        Ok(Self { name: class.name()?.as_bytes().into(), parents })
    }
}

/// Classes are numbered as their names turn up. Copies of one class share a number.
#[derive(Default)]
pub(super) struct Hierarchy {
    numbers: HashMap<Box<[u8]>, usize>,
    children: Vec<HashSet<usize>>,
}

impl Hierarchy {
    /// Gives the numbers of the class's direct supertypes.
    pub fn add(&mut self, class: Supertypes) -> Vec<usize> {
        let child = self.number(class.name);
        let parents: Vec<usize> = class.parents.into_iter().map(|name| self.number(name)).collect();
        for &parent in &parents {
            self.children[parent].insert(child);
        }
        parents
    }

    /// For each number, whether that class is called `name` or descends from one that is.
    /// None if no class is called that.
    pub fn at_or_below(&self, name: &str) -> Option<Vec<bool>> {
        // Everything descends from `Object`, also through classes that are not on the path.
        let mut reached = vec![is_named("java/lang/Object", name); self.children.len()];
        let is_root = |class: &[u8]| is_named(&*crate::Mutf8::new(class).to_str_lossy(), name);
        let mut pending: Vec<usize> =
            self.numbers.iter().filter(|(class, _)| is_root(class)).map(|(_, &it)| it).collect();
        if pending.is_empty() && !reached.contains(&true) {
            return None;
        }
        while let Some(class) = pending.pop() {
            if !std::mem::replace(&mut reached[class], true) {
                pending.extend(&self.children[class]);
            }
        }
        Some(reached)
    }

    fn number(&mut self, name: Box<[u8]>) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.children.push(HashSet::new());
            self.children.len() - 1
        })
    }
}
