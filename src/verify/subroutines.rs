//! The subroutines that an instruction lies within, and the locals that each has used (JVMS 4.10.2.5).

/// The calls that have not returned, outermost first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Calls(Vec<Call>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Call {
    subroutine: u16,
    used: SlotSet,
}

/// A bit for each slot of the locals.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct SlotSet(Vec<u64>);

impl SlotSet {
    pub fn contains(&self, slot: usize) -> bool {
        self.0.get(slot / 64).is_some_and(|word| word >> (slot % 64) & 1 != 0)
    }

    /// Here and below: whether that changed it.
    fn add_word(&mut self, position: usize, bits: u64) -> bool {
        if self.0.len() <= position {
            self.0.resize(position + 1, 0);
        }
        let old = self.0[position];
        self.0[position] |= bits;
        self.0[position] != old
    }

    fn add_all(&mut self, other: &Self) -> bool {
        other
            .0
            .iter()
            .enumerate()
            .fold(false, |changed, (position, &bits)| self.add_word(position, bits) | changed)
    }
}

impl Calls {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The memory that it takes, in units of four bytes.
    pub fn size(&self) -> usize {
        self.0.iter().map(|call| 12 + 2 * call.used.0.len()).sum()
    }

    /// False if the subroutine is already among them.
    pub fn enter(&mut self, subroutine: u16) -> bool {
        let is_new = self.0.iter().all(|call| call.subroutine != subroutine);
        self.0.push(Call { subroutine, used: SlotSet::default() });
        is_new
    }

    /// Ends the call of `subroutine` and those within it, and gives the slots that it used.
    pub fn leave(&mut self, subroutine: u16) -> Option<SlotSet> {
        let position = self.0.iter().position(|call| call.subroutine == subroutine)?;
        self.0.drain(position..).next().map(|call| call.used)
    }

    /// Notes the use of a slot, and tells whether that is news.
    pub fn touch(&mut self, slot: usize) -> bool {
        self.0
            .iter_mut()
            .fold(false, |changed, call| call.used.add_word(slot / 64, 1 << (slot % 64)) | changed)
    }

    /// Keeps the calls that `other` has too, in the same order, with the slots that either has used.
    /// Tells whether anything changed, and adds to `work`.
    pub fn merge(&mut self, other: &Self, work: &mut usize) -> bool {
        let (mut rest, mut changed) = (&other.0[..], false);
        self.0.retain_mut(|call| {
            let position = rest.iter().position(|it| it.subroutine == call.subroutine);
            *work += position.unwrap_or(rest.len());
            if let Some(position) = position {
                changed |= call.used.add_all(&rest[position].used);
                rest = &rest[position + 1..];
            }
            changed |= position.is_none();
            position.is_some()
        });
        changed
    }
}
