//! Measures what each result costs, and gives it to the sink unless its file has cost too much.

use std::ops::ControlFlow;

use super::entry::Entry;
use super::error::Error;
use super::limits::Limits;
use super::meter::Account;
use crate::work;

/// What it costs to find, read and deliver a result, however small.
const STEPS_PER_RESULT: u64 = 2_000;

/// How far [`map_in_order`](super::ClassPath::map_in_order) is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    results: u64,
    fraction: f64,
}

impl Progress {
    /// How many results the sink has been given, this one and errors included.
    pub fn results(self) -> u64 {
        self.results
    }

    /// An estimate, from 0 to 1, of the share that is done. It never falls. Nothing is counted in
    /// advance, so it takes all paths, and all children of one folder or archive, to be equally large.
    pub fn fraction(self) -> f64 {
        self.fraction
    }
}

/// A result that waits for the sink.
pub(super) struct Mapped<T> {
    result: Result<T, Error>,
    steps: u64,
    pub weight: u64,
    /// For a class that is a file of its own.
    own_account: Option<Account>,
}

impl<T> Mapped<T> {
    pub fn new(
        entry: Result<Entry, Error>,
        map: impl FnOnce(Entry) -> T,
        account: Option<&Account>,
        limits: &Limits,
    ) -> Self {
        let class = entry.as_ref().ok();
        let size = class.map_or(0, |entry| entry.bytes().len() as u64);
        let own_account =
            class.filter(|_| account.is_none()).map(|it| Account::new(it.source(), size, limits));
        // Results before this one may yet lower the allowance. If `map` passes even this, it is refused.
        let allowance = account.or(own_account.as_ref()).map_or(u64::MAX, Account::steps_left);
        let (result, steps) = work::measure(allowance, || entry.map(map));
        // Cut to 32 bits, which is above any bound, so that sums cannot overflow.
        let weight = steps.saturating_add(size).min(u32::MAX.into());
        Mapped { result, steps: steps.saturating_add(STEPS_PER_RESULT), weight, own_account }
    }
}

pub(super) struct Delivery<S> {
    sink: S,
    progress: Progress,
}

impl<S> Delivery<S> {
    pub fn new(sink: S) -> Self {
        Delivery { sink, progress: Progress::default() }
    }

    pub fn give_all<T, B>(
        &mut self,
        results: Vec<Mapped<T>>,
        account: Option<&Account>,
        fraction: f64,
    ) -> ControlFlow<B>
    where
        S: FnMut(Result<T, Error>, Progress) -> ControlFlow<B>,
    {
        self.progress.fraction = self.progress.fraction.max(fraction);
        let mut give = |result, allowance| {
            self.progress.results += 1;
            let (flow, steps) = work::measure(allowance, || (self.sink)(result, self.progress));
            flow.map_continue(|()| steps)
        };
        for Mapped { result, steps, own_account, .. } in results {
            let Some(account) = account.or(own_account.as_ref()) else {
                give(result, u64::MAX)?;
                continue;
            };
            if account.is_overdrawn() {
                continue;
            }
            let mut balance = account.spend(steps);
            if balance.is_ok() {
                balance = account.spend(give(result, account.steps_left())?);
            }
            if let Err(refusal) = balance {
                give(Err(refusal), u64::MAX)?;
            }
        }
        ControlFlow::Continue(())
    }
}
