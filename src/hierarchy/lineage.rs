//! All the supertypes of a class as a list, which spares the walk and its lookups by name.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::Arc;

use super::subtyping::is_about_object;
use super::supertypes::address;
use super::{Header, Hierarchy, Order, Walk};
use crate::format::hash::QuickHasher;

/// Longer lists are not kept, since those of a deep hierarchy would take quadratic room.
const MAX_LISTED: usize = 128;

/// The steps of work for what a caller does with each supertype.
const STEPS_PER_SUPERTYPE: usize = 60;

pub(super) struct Lineage {
    class: Arc<Header>,
    supertypes: Option<Box<[Arc<Header>]>>,
}

impl Hierarchy<'_> {
    /// What [`Walk`] gives above `class`, superclass first, if it meets no error but a missing `Object`.
    /// There is also no list for very many supertypes, or for a header that is not this hierarchy's.
    pub(crate) fn lineage(&self, class: &Arc<Header>) -> Option<&[Arc<Header>]> {
        let hash = QuickHasher::default().hash_one(address(class));
        let lineage = match self.lineages.get(hash, |it| Arc::ptr_eq(&it.class, class)) {
            Some(known) => known,
            None if self.keeps(class) => {
                let lineage = Lineage { class: Arc::clone(class), supertypes: self.list_supertypes(class) };
                self.lineages.keep(hash, lineage, |one, other| Arc::ptr_eq(&one.class, &other.class))
            }
            None => return None,
        };
        let supertypes = lineage.supertypes.as_deref()?;
        crate::work::charge(STEPS_PER_SUPERTYPE * (1 + supertypes.len()));
        Some(supertypes)
    }

    /// The supertypes of `class` that are to be had, superclass first.
    pub(crate) fn known_supertypes(&self, class: &Arc<Header>) -> Cow<'_, [Arc<Header>]> {
        let walk = || Walk::above(self, [Arc::clone(class)], Order::SuperclassFirst).flatten().collect();
        self.lineage(class).map_or_else(walk, Cow::Borrowed)
    }

    /// Whether this very header is the one that it has under that name.
    pub(crate) fn keeps(&self, class: &Arc<Header>) -> bool {
        matches!(self.headers.get(class.name().as_bytes()), Some(Ok(kept)) if Arc::ptr_eq(&kept, class))
    }

    fn list_supertypes(&self, class: &Arc<Header>) -> Option<Box<[Arc<Header>]>> {
        let steps = Walk::above(self, [Arc::clone(class)], Order::SuperclassFirst);
        let steps = steps.filter(|step| !step.as_ref().is_err_and(is_about_object)).take(MAX_LISTED + 1);
        steps.collect::<Result<Box<[_]>, _>>().ok().filter(|all| all.len() <= MAX_LISTED)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::ClassFile;
    use crate::format::{ClassFlags, Version};

    #[test]
    fn there_is_a_list_where_the_walk_meets_no_error() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut listed, mut unlisted) = (0, 0);
        for _ in 0..100 {
            let mut classes = HashMap::new();
            for number in 0..8 {
                // Now and then a supertype is missing, or closes a cycle.
                let mut supertype = || match rng.usize(..12) {
                    0 => rng.usize(..10).to_string(),
                    _ if number == 0 => "java/lang/Object".to_owned(),
                    _ => rng.usize(..number).to_string(),
                };
                let name = number.to_string();
                let mut class =
                    ClassFile::new(Version::new(61, 0), ClassFlags::SUPER, &name, Some(&*supertype()))
                        .unwrap();
                class.interfaces.push(class.constant_pool.add_class(&supertype()).unwrap());
                classes.insert(name, class.to_bytes().unwrap());
            }
            let hierarchy = Hierarchy::new(classes);
            for name in (0..8).map(|number| number.to_string()) {
                let steps = hierarchy.supertypes(&name).filter(|it| !it.as_ref().is_err_and(is_about_object));
                let walked: Option<Vec<_>> = steps.map(|it| Some(Arc::as_ptr(&it.ok()?))).collect();
                let list = hierarchy.lineage(&hierarchy.header(&name).unwrap());
                assert_eq!(list.map(|all| Vec::from_iter(all.iter().map(Arc::as_ptr))), walked);
                *if list.is_some() { &mut listed } else { &mut unlisted } += 1;
            }
        }
        assert!(listed > 100 && unlisted > 100, "{listed} have a list, and {unlisted} have none");
    }
}
