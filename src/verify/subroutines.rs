//! The subroutines that an instruction lies within, and the locals that each has used (JVMS 4.10.2.5).

use super::run::STORED;

/// A chain of calls that have not returned, by the row of the innermost in [`Subroutines`].
pub(super) type Chain = Option<usize>;

/// Never changed, so that chains can share their outer calls.
struct Call {
    outer: Chain,
    subroutine: u16,
    /// Without the slots that only the calls within it used.
    used: SlotSet,
}

/// A bit for each slot of the locals.
#[derive(Clone, Default)]
pub(super) struct SlotSet(Vec<u64>);

impl SlotSet {
    pub fn contains(&self, slot: usize) -> bool {
        self.0.get(slot / 64).is_some_and(|word| word >> (slot % 64) & 1 != 0)
    }

    fn add(&mut self, slot: usize) {
        self.0.resize(self.0.len().max(slot / 64 + 1), 0);
        self.0[slot / 64] |= 1 << (slot % 64);
    }

    /// Tells whether that changed it.
    fn add_all(&mut self, other: &Self, work: &mut usize) -> bool {
        *work += other.0.len();
        self.0.resize(self.0.len().max(other.0.len()), 0);
        let is_news = self.0.iter().zip(&other.0).any(|(own, new)| new & !own != 0);
        self.0.iter_mut().zip(&other.0).for_each(|(own, new)| *own |= new);
        is_news
    }
}

/// The chains of one method. Each function adds its steps to `work`.
#[derive(Default)]
pub(super) struct Subroutines {
    calls: Vec<Call>,
    /// That of the instruction being verified.
    pub current: Chain,
}

impl Subroutines {
    pub fn clear(&mut self) {
        self.calls.clear();
        self.current = None;
    }

    /// Opens a call, unless the subroutine is already in the current chain.
    pub fn enter(&mut self, subroutine: u16, work: &mut usize) -> bool {
        let is_new = self
            .rows(self.current)
            .inspect(|_| *work += 1)
            .all(|row| self.calls[row].subroutine != subroutine);
        self.current = self.add(Call { outer: self.current, subroutine, used: SlotSet::default() }, work);
        is_new
    }

    /// Ends the call of `subroutine` and those within it, and gives the slots that they used.
    pub fn leave(&mut self, subroutine: u16, work: &mut usize) -> Option<SlotSet> {
        let mut used = SlotSet::default();
        let row = self.rows(self.current).find(|&row| {
            *work += 1;
            used.add_all(&self.calls[row].used, work);
            self.calls[row].subroutine == subroutine
        })?;
        self.current = self.calls[row].outer;
        self.change_innermost(work, |outer, work| _ = outer.add_all(&used, work));
        Some(used)
    }

    /// Notes the use of a slot, and tells whether that is news.
    pub fn touch(&mut self, slot: usize, work: &mut usize) -> bool {
        let is_news = self.current.is_some_and(|row| !self.calls[row].used.contains(slot));
        if is_news {
            self.change_innermost(work, |used, _| used.add(slot));
        }
        is_news
    }

    /// The calls of `old` that the current chain has too, in the same order, with the slots that
    /// either has used. It is `old` itself if that says as much already.
    pub fn merge(&mut self, old: Chain, work: &mut usize) -> Chain {
        if old.is_none() || old == self.current {
            return old;
        }
        let [olds, news] = [old, self.current].map(|chain| Vec::from_iter(self.rows(chain)));
        let shared = olds.iter().rev().zip(news.iter().rev()).take_while(|(old, new)| old == new).count();
        *work += 32 + olds.len() + news.len();
        // The innermost of the shared calls takes part, since it gets the slots of calls that are dropped.
        let kept_outer = shared.saturating_sub(1);
        let (olds, mut news) = (&olds[..olds.len() - kept_outer], &news[..news.len() - kept_outer]);
        let outer = olds.last().and_then(|&row| self.calls[row].outer);

        let (mut merged, mut changed) = (Vec::<(u16, SlotSet)>::new(), false);
        let absorb = |merged: &mut Vec<(u16, SlotSet)>, rows: &[usize], work: &mut usize| {
            let Some((_, used)) = merged.last_mut() else { return false };
            rows.iter().fold(false, |changed, &row| used.add_all(&self.calls[row].used, work) | changed)
        };
        for &row in olds.iter().rev() {
            let Call { subroutine, ref used, .. } = self.calls[row];
            let position = news.iter().rposition(|&row| self.calls[row].subroutine == subroutine);
            *work += 16 + used.0.len() + news.len() - position.unwrap_or(0);
            let Some(position) = position else {
                absorb(&mut merged, &[row], work);
                changed = true;
                continue;
            };
            changed |= absorb(&mut merged, &news[position + 1..], work);
            merged.push((subroutine, used.clone()));
            changed |= absorb(&mut merged, &news[position..=position], work);
            news = &news[..position];
        }
        if !(absorb(&mut merged, news, work) || changed) {
            return old;
        }
        merged
            .into_iter()
            .fold(outer, |outer, (subroutine, used)| self.add(Call { outer, subroutine, used }, work))
    }

    /// From the innermost call outwards.
    fn rows(&self, chain: Chain) -> impl Iterator<Item = usize> {
        std::iter::successors(chain, |&row| self.calls[row].outer)
    }

    fn change_innermost(&mut self, work: &mut usize, change: impl FnOnce(&mut SlotSet, &mut usize)) {
        let Some(row) = self.current else { return };
        let mut call = Call { used: self.calls[row].used.clone(), ..self.calls[row] };
        change(&mut call.used, work);
        self.current = self.add(call, work);
    }

    fn add(&mut self, call: Call, work: &mut usize) -> Chain {
        *work += STORED * (size_of::<Call>() / 4 + 2 * call.used.0.len());
        self.calls.push(call);
        Some(self.calls.len() - 1)
    }
}
