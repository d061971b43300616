//! The hierarchy, through its public API.

#[path = "../support/sketch.rs"]
mod sketch;
#[path = "../support/mod.rs"]
mod support;

mod access;
#[cfg(feature = "classpath")]
mod against_jdk;
mod bounds;
mod generated;
mod headers;
mod inherited;
mod resolution;
mod subtyping;

use classnom::hierarchy::{Error, Hierarchy, Member};

/// The classes of a sketch, and `Object`.
fn hierarchy(lines: &str) -> Hierarchy<'static> {
    Hierarchy::new((sketch::classes(lines), sketch::classes(sketch::OBJECT)))
}

fn missing<T>(class: &str) -> Result<T, Error> {
    Err(Error::Missing(class.into()))
}

/// What a reference such as `A.count:I` or `A.size()I` resolves to.
fn resolve(hierarchy: &Hierarchy, reference: &str) -> Result<Option<Member>, Error> {
    let (class, member) = reference.split_once('.').unwrap();
    match sketch::name_and_type(member) {
        (name, descriptor) if descriptor.starts_with('(') => {
            hierarchy.resolve_method(class, name, descriptor)
        }
        (name, descriptor) => hierarchy.resolve_field(class, name, descriptor),
    }
}

fn member(hierarchy: &Hierarchy, reference: &str) -> Member {
    resolve(hierarchy, reference).unwrap().expect(reference)
}
