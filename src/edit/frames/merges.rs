//! The places where different classes meet, and what the code then does with the value.

use crate::edit::{ErrorKind, Result};
use crate::flow::{Member, Name, Names, Policy, Type};

/// The merges of one method.
const MAX_MERGES: usize = 1 << 18;

/// One slot of one frame that several classes flow into. A placeholder name stands for its class.
pub(super) struct Merge {
    /// The offset of the frame.
    pub offset: u32,
    /// The slot, among those of all frames.
    slot: usize,
    /// What flows into it: classes, and the placeholders of other merges.
    pub inputs: Vec<Name>,
    /// The classes that the value is used as.
    pub uses: Vec<Name>,
    /// The members of other classes that are used on it, since they may be protected.
    pub members: Vec<Member>,
    pub class: Option<Name>,
}

#[derive(Default)]
pub(super) struct Merges {
    pub all: Vec<Merge>,
    /// The placeholder of each row of `all`. They serve again in the next method.
    placeholders: Vec<Name>,
    /// By name, one more than the row that it is the placeholder of.
    rows: Vec<u32>,
    /// While old code is run: each class that it uses as another, with that other.
    pub assignments: Option<Vec<(Name, Name)>>,
    work: usize,
}

impl Merges {
    pub fn clear(&mut self) {
        self.all.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The steps taken since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// The merge that `name` is the placeholder of.
    #[inline]
    pub fn row(&self, name: Name) -> Option<usize> {
        (*self.rows.get(name.index())? as usize).checked_sub(1)
    }

    /// `ty` with the class of a merge in place of its placeholder.
    #[inline]
    pub fn solved(&self, ty: Type) -> Type {
        let class = ty.element().name().and_then(|name| self.all.get(self.row(name)?)?.class);
        class.map_or(ty, |class| Type::class(class).with_dimensions(ty.dimensions()))
    }

    /// Widens `slots`, which start at `first_slot` in the frame at `offset`, to take `incoming` too.
    /// Tells whether that changed them.
    #[inline]
    pub fn merge_slots(
        &mut self,
        names: &mut Names,
        slots: &mut [Type],
        incoming: &[Type],
        offset: u32,
        first_slot: usize,
    ) -> Result<bool> {
        let (mut is_changed, mut previous) = (false, Type::TOP);
        for (position, slot) in slots.iter_mut().enumerate() {
            let other = incoming.get(position).copied().unwrap_or(Type::TOP);
            let merged = match *slot {
                Type::HALF if !previous.is_wide() => Type::TOP,
                own if own == other => own,
                own if !own.is_reference() || !other.is_reference() => Type::TOP,
                own => self.merge_references(names, own, other, offset, first_slot + position)?,
            };
            is_changed |= merged != *slot;
            (*slot, previous) = (merged, merged);
        }
        Ok(is_changed)
    }

    fn merge_references(
        &mut self,
        names: &mut Names,
        own: Type,
        other: Type,
        offset: u32,
        slot: usize,
    ) -> Result<Type> {
        let class = match (own.element().name(), other.element().name()) {
            _ if own == Type::NULL => return Ok(other),
            _ if other == Type::NULL => return Ok(own),
            (Some(own_name), Some(other_name)) if own.dimensions() == other.dimensions() => {
                self.merge_classes(names, own_name, other_name, offset, slot)?
            }
            _ => {
                // An array of a primitive type is an object, but no array of objects.
                let depth = |ty: Type| ty.dimensions() - u8::from(ty.element().name().is_none());
                return Ok(Type::OBJECT.with_dimensions(depth(own).min(depth(other))));
            }
        };
        Ok(Type::class(class).with_dimensions(own.dimensions()))
    }

    fn merge_classes(
        &mut self,
        names: &mut Names,
        own: Name,
        other: Name,
        offset: u32,
        slot: usize,
    ) -> Result<Name> {
        if own == Name::OBJECT || other == Name::OBJECT {
            return Ok(Name::OBJECT);
        }
        let (own_row, other_row) = (self.row(own), self.row(other));
        self.work +=
            [own_row, other_row].into_iter().flatten().map(|row| self.all[row].inputs.len()).sum::<usize>();
        if let Some(merge) = own_row.map(|row| &mut self.all[row]) {
            if merge.inputs.contains(&other) {
                return Ok(own);
            } else if merge.slot == slot {
                merge.inputs.push(other);
                return Ok(own);
            }
        }
        // A later merge that takes in what the slot has serves here too. An earlier one could loop.
        if other_row > own_row && other_row.is_some_and(|row| self.all[row].inputs.contains(&own)) {
            return Ok(other);
        }
        let row = self.all.len();
        if row == self.placeholders.len() {
            let name = names.placeholder().ok().filter(|_| row < MAX_MERGES).ok_or(ErrorKind::TooComplex)?;
            self.placeholders.push(name);
            self.rows.resize(name.index(), 0);
            self.rows.push(row as u32 + 1);
        }
        self.work += 100;
        self.all.push(Merge {
            offset,
            slot,
            inputs: vec![own, other],
            uses: Vec::new(),
            members: Vec::new(),
            class: None,
        });
        Ok(self.placeholders[row])
    }
}

/// Whether one class fits another is for the verifier to judge. Here it only tells what a merge must be.
impl Policy for Merges {
    #[inline]
    fn is_assignable(&mut self, _names: &mut Names, found: Type, wanted: Type) -> bool {
        if self.all.is_empty() || found.dimensions() != wanted.dimensions() {
            return true;
        }
        let (Some(found), Some(wanted)) = (found.element().name(), wanted.element().name()) else {
            return true;
        };
        if let Some(assignments) = &mut self.assignments {
            assignments.push((found, wanted));
        } else if let Some(row) = self.row(found) {
            let uses = &mut self.all[row].uses;
            self.work += uses.len();
            if wanted != Name::OBJECT && !uses.contains(&wanted) {
                uses.push(wanted);
            }
        }
        true
    }

    #[inline]
    fn may_access(&mut self, _names: &mut Names, member: &Member, receiver: Type) -> bool {
        if let Some(row) = receiver.name().and_then(|name| self.row(name)) {
            let members = &mut self.all[row].members;
            self.work += members.len();
            if members.iter().all(|known| known.index != member.index) {
                members.push(*member);
            }
        }
        true
    }
}
