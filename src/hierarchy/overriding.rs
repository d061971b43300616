//! Which methods override which in the eyes of Java (JLS 8.4.2, 8.4.8). Bridges are not consulted:
//! abstract methods and the classes in `ct.sym` have none.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::ancestry::{Ancestry, View};
use super::generic_class::{MemberTexts, too_large};
use super::substitution::Substitution;
use super::{Error, Member};
use crate::grammar::{FieldType, JavaTypeSignature, MethodDescriptor, MethodSignature, TypeScope};

/// A method of the ancestor at `position`.
pub(super) struct Declared<'a> {
    position: usize,
    pub member: Member,
    descriptor: MethodDescriptor<'static>,
    texts: &'a MemberTexts,
}

impl<'a> Declared<'a> {
    /// None if the descriptor does not parse.
    pub fn new(position: usize, member: Member, texts: &'a MemberTexts) -> Option<Self> {
        let descriptor = MethodDescriptor::parse(&member.descriptor().to_string()).ok()?.into_owned();
        Some(Self { position, member, descriptor, texts })
    }
}

pub(super) enum Standing {
    New,
    /// It has the parameters of the method with this number, which came first.
    Beside(usize),
    Overridden,
}

/// Erased types. A variable of an enclosing method, whose bound is not at hand, stands for itself.
type Parameters = Vec<Result<FieldType<'static>, JavaTypeSignature<'static>>>;

/// The methods so far of one name and number of parameters.
#[derive(Default)]
struct Overloads {
    /// Under its descriptor, and as the class sees it: the position of each one's class, and its number.
    standings: HashMap<Parameters, (usize, Option<usize>)>,
    /// The positions of their classes.
    positions: Vec<usize>,
}

/// Takes methods in the order of the ancestors, and tells what those below have done to each.
pub(super) struct Overriders<'a> {
    views: Views<'a>,
    overloads: HashMap<(String, usize), Overloads>,
}

impl<'a> Overriders<'a> {
    pub fn new(ancestry: &'a Ancestry) -> Self {
        Self { views: Views { ancestry, by_position: HashMap::new() }, overloads: HashMap::new() }
    }

    /// The type of `method` as the class sees it, and its standing. If it is new, it gets `number`.
    pub fn add(
        &mut self,
        method: &Declared<'_>,
        number: usize,
        room: &mut Substitution,
    ) -> Result<(MethodSignature<'static>, Standing), Error> {
        let (signature, seen) = self.views.method_from(0, method, room)?;
        let keys = [seen, method.descriptor.parameters.iter().cloned().map(Ok).collect()];
        let overloads = self.overloads.entry((method.member.name().to_string(), keys[1].len())).or_default();
        let mut earlier = keys.iter().filter_map(|key| overloads.standings.get(key));
        let listed = match earlier.find(|(position, _)| *position != method.position) {
            Some(&(_, listed)) => listed,
            None if overloads.has_override(&mut self.views, method, room)? => None,
            None => Some(number),
        };
        for key in keys {
            overloads.standings.entry(key).or_insert((method.position, listed));
        }
        if overloads.positions.last() != Some(&method.position) {
            overloads.positions.push(method.position);
        }
        let standing = match listed {
            Some(listed) if listed == number => Standing::New,
            Some(listed) => Standing::Beside(listed),
            None => Standing::Overridden,
        };
        Ok((signature, standing))
    }
}

impl Overloads {
    /// Whether an ancestor in between declares the erasure of `method`, as that ancestor sees it.
    fn has_override(
        &self,
        views: &mut Views<'_>,
        method: &Declared<'_>,
        room: &mut Substitution,
    ) -> Result<bool, Error> {
        if method.texts.signature.is_some() {
            for &position in self.positions.iter().filter(|&&it| it != 0 && it != method.position) {
                let (_, seen) = views.method_from(position, method, room)?;
                if self.standings.get(&seen).is_some_and(|&(declaring, _)| declaring <= position) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Sees methods from any ancestor, and keeps each ancestor's view.
struct Views<'a> {
    ancestry: &'a Ancestry,
    by_position: HashMap<usize, (View, TypeScope<'a>)>,
}

impl Views<'_> {
    fn method_from(
        &mut self,
        position: usize,
        method: &Declared<'_>,
        room: &mut Substitution,
    ) -> Result<(MethodSignature<'static>, Parameters), Error> {
        let ancestry = self.ancestry;
        let (view, scope) = match self.by_position.entry(position) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let scope = TypeScope::new(&ancestry.ancestors[position].parameters);
                place.insert((ancestry.view_from(position, room)?, scope))
            }
        };
        let bindings = ancestry.bindings_for(view, method.position, &method.member);
        let signature = room.method_type(&method.descriptor, method.texts, bindings);
        let signature = signature.ok_or_else(|| too_large(ancestry.root()))?;
        let scope = scope.with(&signature.type_parameters);
        let erase = |ty: &JavaTypeSignature<'static>| {
            let erased = ty.erase(&scope);
            // A short variable can erase to a long name.
            room.spend(erased.as_ref().map_or(0, |it| it.to_string().len()))?;
            Some(erased.ok_or_else(|| ty.clone()))
        };
        let parameters = signature.parameters.iter().map(erase).collect::<Option<_>>();
        Ok((signature, parameters.ok_or_else(|| too_large(ancestry.root()))?))
    }
}
