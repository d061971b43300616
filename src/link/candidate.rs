//! What became of a member that is missing.

use std::sync::Arc;

use super::words::{MemberName, quoted};
use crate::grammar::{FieldType, MethodDescriptor};
use crate::hierarchy::{Header, Hierarchy, Member, Order, Walk};
use crate::work;

/// The bytes of two texts that are compared for likeness. The rest counts by its length alone.
const MAX_COMPARED: usize = 96;

/// How many letters a renamed member may differ by.
const MAX_RENAMING: usize = 2;

/// Words for the member of `class`, declared or inherited, that is most like `wanted`.
pub(super) fn nearest_candidate(
    hierarchy: &Hierarchy<'_>,
    class: &Arc<Header>,
    wanted: MemberName<'_>,
) -> Option<String> {
    let above = Walk::above(hierarchy, [Arc::clone(class)], Order::SuperclassFirst).flatten();
    let classes = std::iter::once(Arc::clone(class)).chain(above.take_while(|_| wanted.name != "<init>"));
    let members = classes.flat_map(|class| class.fields().chain(class.methods()).collect::<Vec<_>>());
    let ranked =
        members.take_while(|_| !work::is_exhausted()).filter_map(|it| Some((unlikeness(&it, wanted)?, it)));
    let (_, nearest) = ranked.min_by_key(|(rank, _)| *rank)?;
    let descriptor = nearest.descriptor().to_str_lossy();
    if nearest.name() == wanted.name && !wanted.is_method() {
        return Some(format!("its type is now {}", quoted(&FieldType::parse(&descriptor).ok()?.to_java())));
    } else if nearest.name() == wanted.name
        && parameters(descriptor.as_bytes()) == parameters(wanted.descriptor.as_bytes())
    {
        let result = MethodDescriptor::parse(&descriptor).ok()?.return_type;
        return Some(format!("it now returns {}", quoted(&result.map_or("void".into(), |it| it.to_java()))));
    }
    Some(format!("the nearest is {}", MemberName::of(&nearest).words()))
}

/// Lower is nearer: another result, then other parameters, then another name. None if it is no candidate.
fn unlikeness(member: &Member, wanted: MemberName<'_>) -> Option<(u8, usize)> {
    let (name, descriptor) = (member.name().as_bytes(), member.descriptor().as_bytes());
    let (wanted_name, wanted_descriptor) = (wanted.name.as_bytes(), wanted.descriptor.as_bytes());
    work::charge(30 + (name.len() + descriptor.len()) / 8);
    if member.method_flags().is_some() != wanted.is_method() {
        None
    } else if name == wanted_name && descriptor != wanted_descriptor {
        let has_other_parameters = parameters(descriptor) != parameters(wanted_descriptor);
        Some((has_other_parameters.into(), distance(descriptor, wanted_descriptor)))
    } else if name != wanted_name && descriptor == wanted_descriptor {
        let letters = distance(name, wanted_name);
        (letters <= MAX_RENAMING && 2 * letters < wanted_name.len()).then_some((2, letters))
    } else {
        None
    }
}

/// A method descriptor without its result.
fn parameters(descriptor: &[u8]) -> &[u8] {
    &descriptor[..descriptor.iter().position(|&byte| byte == b')').unwrap_or(0)]
}

/// The Levenshtein distance.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, a_rest) = a[shared..].split_at((a.len() - shared).min(MAX_COMPARED));
    let (b, b_rest) = b[shared..].split_at((b.len() - shared).min(MAX_COMPARED));
    work::charge(shared + 2 * a.len() * b.len());
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (done, a) in a.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (at, b) in b.iter().enumerate() {
            let best = (diagonal + usize::from(a != b)).min(row[at] + 1).min(row[at + 1] + 1);
            diagonal = std::mem::replace(&mut row[at + 1], best);
        }
    }
    row[b.len()] + a_rest.len().max(b_rest.len())
}
