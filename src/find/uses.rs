//! The uses of one class, or of one of its members, within a class.

use std::collections::{HashMap, HashSet};

use memchr::memmem::Finder;

use super::inheritance::Inheritance;
use super::{Member, MemberKind, Use};
use crate::format::{Constant, LineNumber};
use crate::resolve::build::Budget;
use crate::resolve::{MemberRef, Method, Reference, Referent, Usage, is_named};
use crate::{ClassFile, Error, Mutf8};

/// The places whose types a signature repeats.
const ERASED: [Usage; 4] = [Usage::Superclass, Usage::Interface, Usage::Descriptor, Usage::Throws];

#[derive(Clone, Debug)]
pub(super) struct UseSearch {
    class: String,
    member: Option<MemberPattern>,
    /// The member's name, or else the end of the class's. A pool without it has no use under that name.
    needle: Finder<'static>,
}

#[derive(Clone, Debug)]
struct MemberPattern {
    name: String,
    /// The start of a method's descriptor, or nothing.
    descriptor: String,
}

/// The name and descriptor of a member.
type MemberKey<'c> = (Mutf8<'c>, Mutf8<'c>);

/// The line numbers of a class's methods. Uses come a method at a time, so only the last is kept decoded.
struct Lines<'c> {
    methods: HashMap<MemberKey<'c>, Method<'c>>,
    last: Option<(MemberKey<'c>, Vec<LineNumber>)>,
}

impl UseSearch {
    pub fn new(target: &str) -> Self {
        let target = target.strip_prefix('@').unwrap_or(target);
        let (class, member) = target.split_once('#').unwrap_or((target, ""));
        let (name, descriptor) = member.split_at(member.find('(').unwrap_or(member.len()));
        let simple_name = class.rsplit(['.', '/']).next().unwrap_or(class);
        Self {
            class: class.to_owned(),
            member: (!member.is_empty())
                .then(|| MemberPattern { name: name.into(), descriptor: descriptor.into() }),
            needle: Finder::new(&Mutf8::encode(if member.is_empty() { simple_name } else { name }))
                .into_owned(),
        }
    }

    /// Whether a class with these bytes in its pool can have a use.
    pub fn may_be_in(&self, pool: &[u8]) -> bool {
        self.member.is_none() || self.needle.find(pool).is_some()
    }

    pub fn uses_in(
        &self,
        class: &ClassFile<'_>,
        inheritance: &Inheritance<'_>,
        errors: &mut Vec<Error>,
    ) -> Vec<Use> {
        let pool = class.constant_pool.parsed_bytes();
        if !self.may_be_in(pool) {
            return Vec::new();
        }
        crate::work::charge(4 * class.source().len());
        let budget = Budget::new(class);
        let locals = class.local_classes_named(&self.class).take_while(|it| budget.spend(it.len()));
        let locals: HashSet<&[u8]> = locals.map(Mutf8::as_bytes).collect();
        let is_sought =
            |name: &[u8]| is_named(&*Mutf8::new(name).to_str_lossy(), &self.class) || locals.contains(name);
        let members = self.members_in(class, inheritance, &budget, is_sought);
        let mut uses = Vec::new();
        if !members.is_empty() || (self.member.is_none() && self.needle.find(pool).is_some()) {
            let references = class.references().filter_map(|it| it.map_err(|error| errors.push(error)).ok());
            let found = references.filter(|reference| match &reference.target {
                Referent::Member(member) => budget.spend(length(member)) && members.contains(member),
                Referent::Class(name) => self.member.is_none() && is_sought(&Mutf8::encode(name)),
            });
            uses = describe(class, &distinct(class, found), &budget);
        }
        errors.extend(budget.try_spend(0).err());
        uses
    }

    /// The references in the pool that lead to a member that is sought.
    fn members_in<'c>(
        &self,
        class: &'c ClassFile<'c>,
        inheritance: &Inheritance<'_>,
        budget: &Budget,
        is_sought: impl Fn(&[u8]) -> bool + Copy,
    ) -> HashSet<MemberRef<'c>> {
        let is_member = |constant: &Constant<'_>| {
            matches!(
                constant,
                Constant::Fieldref(_) | Constant::Methodref(_) | Constant::InterfaceMethodref(_)
            )
        };
        let constants = class.constant_pool.iter().filter(|(_, constant)| is_member(constant));
        let members = constants.filter_map(|(index, _)| class.member_ref(index.0.into()).ok());
        let has_name = |member: &MemberRef<'_>| {
            self.member
                .as_ref()
                .is_none_or(|it| member.name == *it.name && member.descriptor.starts_with(&it.descriptor))
        };
        let mut is_subtype = HashMap::new();
        let leads_there = |member: &MemberRef<'c>| {
            let owner = member.class_name.as_bytes();
            is_sought(owner)
                || (member.name != "<init>"
                    && *is_subtype
                        .entry(owner)
                        .or_insert_with(|| inheritance.is_at_or_below(owner, is_sought))
                    && inheritance.inherits(member, is_sought))
        };
        members.filter(has_name).take_while(|it| budget.spend(length(it))).filter(leads_there).collect()
    }
}

fn length(member: &MemberRef<'_>) -> usize {
    member.class_name.len() + member.name.len() + member.descriptor.len()
}

/// The member and the offset. A member goes by where its texts are, since they can be long. A record
/// component thus has the place of its field.
fn place_of(reference: &Reference<'_>) -> (Option<[*const u8; 2]>, Option<u32>) {
    let addresses = |(name, descriptor): MemberKey<'_>| [name, descriptor].map(|it| it.as_bytes().as_ptr());
    (reference.member.map(addresses), reference.code_offset)
}

/// One reference for each use that the source shows. The file repeats many in its other tables.
fn distinct<'c>(
    class: &ClassFile<'_>,
    references: impl Iterator<Item = Reference<'c>>,
) -> Vec<Reference<'c>> {
    let (mut kept, mut seen) = (Vec::<Reference<'c>>::new(), HashSet::new());
    for it in references {
        let place = place_of(&it);
        let before = kept.last().filter(|last| place_of(last) == place);
        let is_repeat = match (it.usage, &it.target) {
            (Usage::Frame | Usage::Nesting, _) => true,
            // `this` and the parameters.
            (Usage::LocalVariable, _) if it.code_offset == Some(0) => true,
            (Usage::Signature, _) if ERASED.iter().any(|&usage| seen.contains(&(place, usage))) => true,
            // All that shows the use of an inlined constant.
            (Usage::Pool, Referent::Class(name)) => {
                !kept.is_empty() || class.name().is_ok_and(|own| own == **name)
            }
            (Usage::Pool, _) => true,
            (usage, Referent::Class(_)) => {
                !seen.insert((place, usage)) || before.is_some_and(|last| last.usage == usage)
            }
            _ => before.is_some_and(|last| last.target == it.target),
        };
        if is_repeat {
            continue;
        }
        // A method reference names its class in a descriptor too, which says less.
        if before.is_some_and(|last| last.usage == it.usage && last.class_name().is_some()) {
            kept.pop();
        }
        kept.push(it);
    }
    kept
}

fn describe(class: &ClassFile<'_>, references: &[Reference<'_>], budget: &Budget) -> Vec<Use> {
    let member = |(name, descriptor): MemberKey<'_>| Member {
        kind: if descriptor.starts_with("(") { MemberKind::Method } else { MemberKind::Field },
        name: budget.text(name).into(),
        descriptor: budget.text(descriptor).into(),
    };
    let mut lines = None;
    let uses = references.iter().map(|it| {
        let (target, target_member) = match &it.target {
            Referent::Class(name) => (name.replace('/', "."), None),
            Referent::Member(it) => {
                (it.class_name.to_str_lossy().replace('/', "."), Some(member((it.name, it.descriptor))))
            }
        };
        // A variable's range starts after the store that its declaration ends with.
        let back = u32::from(it.usage == Usage::LocalVariable);
        let place = it.member.zip(it.code_offset.map(|offset| offset.saturating_sub(back)));
        let line = place
            .and_then(|(key, at)| lines.get_or_insert_with(|| Lines::new(class, budget)).at(key, at, budget));
        Use {
            member: it.member.map(member),
            usage: it.usage,
            code_offset: it.code_offset,
            line,
            target,
            target_member,
        }
    });
    uses.take_while(|it| budget.spend(size_of::<Use>() + it.target.len())).collect()
}

impl<'c> Lines<'c> {
    fn new(class: &'c ClassFile<'c>, budget: &Budget) -> Self {
        let methods = class.methods().filter_map(|it| Some(((it.name().ok()?, it.descriptor().ok()?), it)));
        let methods =
            methods.take_while(|((name, descriptor), _)| budget.spend(name.len() + descriptor.len()));
        Self { methods: methods.collect(), last: None }
    }

    fn at(&mut self, method: MemberKey<'c>, offset: u32, budget: &Budget) -> Option<u16> {
        if self.last.as_ref().is_none_or(|(last, _)| *last != method) {
            let rows = self.methods.get(&method)?.code().ok()??.line_numbers();
            budget.spend(size_of_val(&*rows));
            self.last = Some((method, rows));
        }
        // Of rows that start together, a stack trace has the first at that offset and the last after it.
        let rows = &self.last.as_ref()?.1;
        let (before, rest) = rows.split_at(rows.partition_point(|row| u32::from(row.start_pc) < offset));
        rest.first()
            .filter(|row| u32::from(row.start_pc) == offset)
            .or(before.last())
            .map(|row| row.line_number)
    }
}
