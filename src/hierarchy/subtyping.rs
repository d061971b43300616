//! Subtype tests and common superclasses.

use std::collections::HashSet;
use std::sync::Arc;

use super::supertypes::{Order, Walk};
use super::{Error, Header, Hierarchy, OBJECT, jvm_text};
use crate::Mutf8;

impl Hierarchy<'_> {
    /// Whether `checkcast` would take a `sub` as a `sup`. Each is an internal name, or the descriptor of
    /// an array type. A type is a subtype of itself.
    ///
    /// # Errors
    /// Only if the answer depends on a class that is not to be had. `java/lang/Object` is never needed.
    pub fn is_subtype(&self, sub: impl AsRef<[u8]>, sup: impl AsRef<[u8]>) -> Result<bool, Error> {
        let (sub, sup) = (jvm_text(sub.as_ref()), jvm_text(sup.as_ref()));
        let (mut sub, mut sup) = (&*sub, &*sup);
        if sub == sup {
            return Ok(true);
        }
        while let ([b'[', sub_component @ ..], [b'[', sup_component @ ..]) = (sub, sup) {
            match (reference_name(sub_component), reference_name(sup_component)) {
                (Some(sub_name), Some(sup_name)) => (sub, sup) = (sub_name, sup_name),
                _ => return Ok(false),
            }
        }
        match (sub, sup) {
            (_, OBJECT) => Ok(true),
            ([b'[', ..], _) => Ok(sup == b"java/lang/Cloneable" || sup == b"java/io/Serializable"),
            (OBJECT, _) | (_, [b'[', ..]) => Ok(false),
            _ if self.header_of(sup).is_ok_and(|sup| !sup.is_interface()) => {
                self.is_subclass(&self.header_of(sub)?, sup)
            }
            _ => self.has_supertype(self.header_of(sub)?, sup),
        }
    }

    /// The internal name of the nearest class that both are subclasses of, or are. For an interface
    /// or an array type, and any other type, that is `java/lang/Object`.
    ///
    /// # Errors
    /// Only if the answer depends on a class that is not to be had.
    pub fn common_superclass(&self, a: impl AsRef<[u8]>, b: impl AsRef<[u8]>) -> Result<String, Error> {
        let (a, b) = (jvm_text(a.as_ref()), jvm_text(b.as_ref()));
        if a != b && (a.starts_with(b"[") || b.starts_with(b"[")) {
            return Ok(Mutf8::new(OBJECT).to_string());
        }
        let (a_chain, b_chain) = (self.known_chain(&a), self.known_chain(&b));
        let b_names: HashSet<&[u8]> = b_chain.names(&b).collect();
        let name = match a_chain.names(&a).find(|name| b_names.contains(name)) {
            Some(name) if name != OBJECT => name,
            _ if *a == *OBJECT || *b == *OBJECT || a_chain.is_interface() || b_chain.is_interface() => OBJECT,
            _ => a_chain.failure.clone().or(b_chain.failure.clone()).map_or(Ok(OBJECT), Err)?,
        };
        Ok(Mutf8::new(name).to_string())
    }

    /// Whether `class` is `name`, or has it among its superclasses.
    pub(crate) fn is_subclass(&self, class: &Arc<Header>, name: &[u8]) -> Result<bool, Error> {
        if class.name().as_bytes() == name || name == OBJECT {
            return Ok(true);
        }
        for class in self.chain_from(Ok(Arc::clone(class))) {
            match class?.super_name().map(Mutf8::as_bytes) {
                Some(OBJECT) => break,
                Some(superclass) if superclass == name => return Ok(true),
                _ => {}
            }
        }
        Ok(false)
    }

    fn has_supertype(&self, class: Arc<Header>, name: &[u8]) -> Result<bool, Error> {
        let mut answer = Ok(false);
        for step in Walk::above(self, [class], Order::SuperclassFirst) {
            match step {
                Ok(supertype) if supertype.name().as_bytes() == name => return Ok(true),
                Err(error) if *Mutf8::encode(error.class()) == *name => return Ok(true),
                Err(error) if !is_about_object(&error) => answer = answer.and(Err(error)),
                _ => {}
            }
        }
        answer
    }

    fn known_chain(&self, name: &[u8]) -> KnownChain {
        let mut chain = KnownChain { classes: Vec::new(), failure: None };
        for step in self.chain_from(self.header_of(name)) {
            match step {
                Ok(class) => chain.classes.push(class),
                Err(error) => chain.failure = Some(error).filter(|error| !is_about_object(error)),
            }
        }
        chain
    }
}

/// A class and its superclasses, as far as they can be had.
struct KnownChain {
    classes: Vec<Arc<Header>>,
    failure: Option<Error>,
}

impl KnownChain {
    /// The name of a class that is missing is known all the same.
    fn names<'c>(&'c self, first: &'c [u8]) -> impl Iterator<Item = &'c [u8]> {
        std::iter::once(first)
            .chain(self.classes.iter().filter_map(|class| Some(class.super_name()?.as_bytes())))
    }

    fn is_interface(&self) -> bool {
        self.classes.first().is_some_and(|class| class.is_interface())
    }
}

/// `Object` has no supertypes and no fields, so some answers can do without it.
pub(super) fn is_about_object(error: &Error) -> bool {
    matches!(error, Error::Missing(class) if class.as_bytes() == OBJECT)
}

/// The name for the type of this descriptor, unless it is primitive.
fn reference_name(descriptor: &[u8]) -> Option<&[u8]> {
    match descriptor {
        [b'L', name @ .., b';'] => Some(name),
        [b'[', ..] => Some(descriptor),
        _ => None,
    }
}
