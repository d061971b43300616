//! Reading a class path on several threads, with results in order.
//!
//! Every thread takes whichever task is open: to walk ahead, which one does at a time, or to read and map
//! a batch. The calling thread also delivers. So there is no phase and no barrier between archives. Memory
//! stays flat through bounds on the batches that are found, on the classes that are being mapped, and on the
//! number and the weight of the results that wait.

use std::collections::VecDeque;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::{mem, thread};

use rayon::ThreadPoolBuilder;

use super::batch::Batch;
use super::delivery::{Delivery, Mapped, Progress};
use super::member::Reader;
use super::meter::Account;
use super::walk::Walk;
use super::{Entry, Error, Limits};
use crate::limits::scaled;

const MOST_JOBS: usize = 256;
/// How far a thread can get ahead of one that is slow.
const BATCHES_IN_FLIGHT_PER_JOB: usize = 4;
/// Enough work to cover the opening of a large archive.
const BATCHES_AHEAD: usize = 64;
/// Batches keep their files open. With two indexes, this stays below the 256 that macOS lets a process open.
const FILES_IN_FLIGHT: usize = 64;
/// No more is found while the waiting batches keep this much in memory.
const BYTES_AHEAD: u64 = 16 << 20;
/// What `map` needs grows with its class, so very large classes are not mapped side by side.
const CLASS_BYTES_IN_HAND: u64 = 6 << 20;
/// Only the next result is made while those that wait weigh this much. A result weighs its class's bytes and
/// the steps that it cost, which bounds both its memory and the work that is lost if its file is refused.
const WEIGHT_PER_JOB: u64 = scaled(48 << 20) as u64;
const MOST_WEIGHT: u64 = scaled(640 << 20) as u64;
/// As much as a main thread usually has, so that `map` does not depend on where it runs.
const STACK_SIZE: usize = 8 << 20;

/// A batch and its results, from when it is found until the last of them is delivered.
struct Slot<T> {
    /// What is left to map. `None` at the end, and while a thread has it.
    batch: Option<Batch>,
    is_taken: bool,
    results: Vec<Mapped<T>>,
    /// `None` if each class is a file of its own.
    account: Option<Arc<Account>>,
    /// How many archives on disk had been entered when it was found.
    file_number: usize,
    fraction: f64,
    /// The memory that the walk took to find it.
    loaded: u64,
}

struct State<T> {
    /// `None` while a thread is walking, and after the end.
    walk: Option<Box<Walk>>,
    is_walked: bool,
    slots: VecDeque<Slot<T>>,
    /// How many slots have left the front of the queue.
    finished: usize,
    bytes_ahead: u64,
    class_bytes_in_hand: u64,
    has_sleepers: bool,
}

struct Shared<T, M> {
    state: Mutex<State<T>>,
    changed: Condvar,
    is_stopped: AtomicBool,
    most_in_flight: usize,
    /// Of the results that are made and not yet delivered.
    weight: AtomicU64,
    most_weight: u64,
    limits: Limits,
    map: M,
}

type Guard<'a, T> = MutexGuard<'a, State<T>>;

/// `map` may give a class's bytes back to the reader that read them.
pub(super) fn run<T: Send, B>(
    walk: Walk,
    jobs: usize,
    map: impl Fn(Entry, &mut Reader) -> T + Sync,
    sink: impl FnMut(Result<T, Error>, Progress) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let Reader { limits, needs_members, .. } = walk.class_reader();
    let jobs = NonZero::new(jobs).or_else(|| thread::available_parallelism().ok());
    let jobs = jobs.map_or(1, NonZero::get).min(MOST_JOBS);
    let shared = Shared {
        state: Mutex::new(State {
            walk: Some(Box::new(walk)),
            is_walked: false,
            slots: VecDeque::new(),
            finished: 0,
            bytes_ahead: 0,
            class_bytes_in_hand: 0,
            has_sleepers: false,
        }),
        changed: Condvar::new(),
        is_stopped: AtomicBool::new(false),
        // One more batch is in the sink's hands.
        most_in_flight: jobs * BATCHES_IN_FLIGHT_PER_JOB - 1,
        weight: AtomicU64::new(0),
        most_weight: (jobs as u64 * WEIGHT_PER_JOB).min(MOST_WEIGHT),
        limits,
        map,
    };
    let reader = || Reader { needs_members: needs_members.clone(), ..Reader::new(limits) };
    // A pool of our own, since its threads block. If it cannot be had, the caller does all the work.
    let pool =
        (jobs > 1).then(|| ThreadPoolBuilder::new().num_threads(jobs - 1).stack_size(STACK_SIZE).build());
    match pool {
        Some(Ok(pool)) => pool.in_place_scope(|scope| {
            // Unlike a spawned task, a broadcast cannot be stolen by a thread that waits within `map`.
            scope.spawn_broadcast(|_, _| shared.help(reader()));
            shared.lead(reader(), sink)
        }),
        _ => shared.lead(reader(), sink),
    }
}

impl<T, M: Fn(Entry, &mut Reader) -> T> Shared<T, M> {
    /// The calling thread's part. It walks only as a last resort, since nothing is delivered meanwhile.
    fn lead<B>(
        &self,
        mut reader: Reader,
        sink: impl FnMut(Result<T, Error>, Progress) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let _stop = StopOnDrop(self);
        let mut delivery = Delivery::new(sink);
        let mut state = self.lock();
        while !self.is_stopped() {
            let is_ready =
                |slot: &&mut Slot<T>| !slot.is_taken && (slot.batch.is_none() || !slot.results.is_empty());
            state = if let Some(slot) = state.slots.front_mut().filter(is_ready) {
                let (results, account, fraction) =
                    (mem::take(&mut slot.results), slot.account.clone(), slot.fraction);
                if slot.batch.is_none() {
                    state.slots.pop_front();
                    state.finished += 1;
                }
                self.wake(&mut state);
                drop(state);
                let weight = results.iter().map(|mapped| mapped.weight).sum();
                delivery.give_all(results, account.as_deref(), fraction)?;
                let mut state = self.lock();
                self.weight.fetch_sub(weight, Ordering::Relaxed);
                self.wake(&mut state);
                state
            } else if let Some(position) = self.slot_to_map(&state) {
                self.map_batch(state, position, &mut reader)
            } else if state.walk.is_some()
                && self.has_room(&state)
                && state.slots.iter().all(|slot| slot.batch.is_none())
            {
                self.walk_on(state)
            } else if state.is_walked && state.slots.is_empty() {
                break;
            } else {
                self.sleep(state)
            };
        }
        ControlFlow::Continue(())
    }

    /// Every other thread's part.
    fn help(&self, mut reader: Reader) {
        let _stop = StopOnDrop(self);
        let mut state = self.lock();
        while !self.is_stopped() {
            state = if state.walk.is_some() && self.has_room(&state) {
                self.walk_on(state)
            } else if let Some(position) = self.slot_to_map(&state) {
                self.map_batch(state, position, &mut reader)
            } else {
                self.sleep(state)
            };
        }
    }

    fn walk_on<'a>(&'a self, mut state: Guard<'a, T>) -> Guard<'a, T> {
        let Some(mut walk) = state.walk.take() else { return state };
        drop(state);
        let batch = walk.step();
        let found = batch.map(|batch| {
            (batch.len() > 0).then(|| Slot {
                batch: Some(batch),
                is_taken: false,
                results: Vec::new(),
                account: walk.account(),
                file_number: walk.files_entered(),
                fraction: walk.fraction(),
                loaded: walk.take_loaded(),
            })
        });
        let mut state = self.lock();
        state.is_walked = found.is_none();
        state.walk = found.is_some().then_some(walk);
        if let Some(slot) = found.flatten() {
            state.bytes_ahead += slot.loaded;
            state.slots.push_back(slot);
        }
        self.wake(&mut state);
        state
    }

    /// The first batch that is left, if the bounds let it start. The next results are always made.
    fn slot_to_map(&self, state: &State<T>) -> Option<usize> {
        let mut slots = state.slots.iter().take(self.most_in_flight).enumerate();
        let (position, slot) = slots.find(|(_, slot)| slot.batch.is_some())?;
        let in_hand = state.class_bytes_in_hand;
        let fits = in_hand == 0
            || in_hand.saturating_add(slot.batch.as_ref()?.largest_class()) <= CLASS_BYTES_IN_HAND;
        let is_next = position == 0 && slot.results.is_empty();
        (fits && (is_next || !self.is_heavy())).then_some(position)
    }

    /// Maps a batch to its end, or until the waiting results are too heavy.
    fn map_batch<'a>(
        &'a self,
        mut state: Guard<'a, T>,
        position: usize,
        reader: &mut Reader,
    ) -> Guard<'a, T> {
        let number = state.finished + position;
        let slot = &mut state.slots[position];
        let Some(mut batch) = slot.batch.take() else { return state };
        slot.is_taken = true;
        let (mut results, account) = (mem::take(&mut slot.results), slot.account.clone());
        let class_bytes = batch.largest_class().min(CLASS_BYTES_IN_HAND);
        state.bytes_ahead -= mem::take(&mut slot.loaded);
        state.class_bytes_in_hand += class_bytes;
        self.wake(&mut state);
        drop(state);
        results.reserve(batch.len());
        let is_wanted = || !self.is_stopped() && !account.as_deref().is_some_and(Account::is_overdrawn);
        while is_wanted()
            && let Some(entry) = batch.read_next(reader)
        {
            let mapped =
                Mapped::new(entry, |entry| (self.map)(entry, reader), account.as_deref(), &self.limits);
            self.weight.fetch_add(mapped.weight, Ordering::Relaxed);
            results.push(mapped);
            if self.is_heavy() {
                break;
            }
        }
        batch.pause();
        let rest = (batch.len() > 0 && is_wanted()).then_some(batch);
        let mut state = self.lock();
        state.class_bytes_in_hand -= class_bytes;
        let position = number - state.finished;
        let slot = &mut state.slots[position];
        (slot.batch, slot.is_taken, slot.results) = (rest, false, results);
        self.wake(&mut state);
        state
    }
}

impl<T, M> Shared<T, M> {
    fn has_room(&self, state: &State<T>) -> bool {
        let ends = state.slots.front().zip(state.slots.back());
        let files = ends.map_or(0, |(first, last)| last.file_number - first.file_number + 1);
        files < FILES_IN_FLIGHT
            && state.slots.len() < self.most_in_flight + BATCHES_AHEAD
            && state.bytes_ahead < BYTES_AHEAD
    }

    fn is_heavy(&self) -> bool {
        self.weight.load(Ordering::Relaxed) > self.most_weight
    }

    fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    fn lock(&self) -> Guard<'_, T> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Follows each change that may open a task for another thread. It costs nothing while all are busy.
    fn wake(&self, state: &mut State<T>) {
        if mem::take(&mut state.has_sleepers) {
            self.changed.notify_all();
        }
    }

    fn sleep<'a>(&self, mut state: Guard<'a, T>) -> Guard<'a, T> {
        state.has_sleepers = true;
        self.changed.wait(state).unwrap_or_else(PoisonError::into_inner)
    }
}

/// Stops every thread when one leaves, whether at the end, on a break or by a panic.
struct StopOnDrop<'a, T, M>(&'a Shared<T, M>);

impl<T, M> Drop for StopOnDrop<'_, T, M> {
    fn drop(&mut self) {
        let mut state = self.0.lock();
        self.0.is_stopped.store(true, Ordering::Relaxed);
        self.0.wake(&mut state);
    }
}
