//! Reading a class path on several threads, with results in order.
//!
//! Every thread takes whichever task is open: to walk ahead, which one does at a time, or to read and map
//! a batch. The calling thread also delivers. So there is no phase and no barrier between archives, and two
//! bounds keep memory flat: on batches found but not started, and on batches started but not delivered.

use std::collections::VecDeque;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::{mem, thread};

use rayon::ThreadPoolBuilder;

use super::batch::Batch;
use super::member::Reader;
use super::walk::Walk;
use super::{ClassPath, Entry, Error};

const MOST_JOBS: usize = 256;
/// How far a thread can get ahead of one that is slow.
const BATCHES_IN_FLIGHT_PER_JOB: usize = 4;
/// Enough work to cover the opening of a large archive. Each batch may keep a file open.
const BATCHES_AHEAD: usize = 64;
/// No more is found while the waiting batches keep this much in memory.
const BYTES_AHEAD: u64 = 16 << 20;
/// As much as a main thread usually has, so that `map` does not depend on where it runs.
const STACK_SIZE: usize = 8 << 20;

/// How far [`ClassPath::map_in_order`] is.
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

struct Waiting {
    batch: Batch,
    fraction: f64,
    /// The memory that the walk took to find it.
    loaded: u64,
}

struct Mapped<T> {
    results: Vec<Result<T, Error>>,
    fraction: f64,
}

struct State<T> {
    /// `None` while a thread is walking, and after the end.
    walk: Option<Box<Walk>>,
    is_walked: bool,
    waiting: VecDeque<Waiting>,
    waiting_bytes: u64,
    /// A slot for each batch that is started and not yet delivered, in order.
    in_flight: VecDeque<Option<Mapped<T>>>,
    delivered: usize,
    has_sleepers: bool,
}

struct Shared<T, M> {
    state: Mutex<State<T>>,
    changed: Condvar,
    is_stopped: AtomicBool,
    most_in_flight: usize,
    map: M,
}

type Guard<'a, T> = MutexGuard<'a, State<T>>;

pub(super) fn run<T: Send, B>(
    class_path: &ClassPath,
    map: impl Fn(Entry) -> T + Sync,
    sink: impl FnMut(Result<T, Error>, Progress) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let jobs = NonZero::new(class_path.jobs).or_else(|| thread::available_parallelism().ok());
    let jobs = jobs.map_or(1, NonZero::get).min(MOST_JOBS);
    let shared = Shared {
        state: Mutex::new(State {
            walk: Some(Box::new(Walk::new(class_path.clone()))),
            is_walked: false,
            waiting: VecDeque::new(),
            waiting_bytes: 0,
            in_flight: VecDeque::new(),
            delivered: 0,
            has_sleepers: false,
        }),
        changed: Condvar::new(),
        is_stopped: AtomicBool::new(false),
        // One more batch is in the sink's hands.
        most_in_flight: jobs * BATCHES_IN_FLIGHT_PER_JOB - 1,
        map,
    };
    let reader = || Reader::new(class_path.limits);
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

impl<T, M: Fn(Entry) -> T> Shared<T, M> {
    /// The calling thread's part. It walks only as a last resort, since nothing is delivered meanwhile.
    fn lead<B>(
        &self,
        mut reader: Reader,
        mut sink: impl FnMut(Result<T, Error>, Progress) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let _stop = StopOnDrop(self);
        let mut progress = Progress::default();
        let mut state = self.lock();
        while !self.is_stopped() {
            state = if let Some(mapped) = state.in_flight.front_mut().and_then(Option::take) {
                state.in_flight.pop_front();
                state.delivered += 1;
                self.wake(&mut state);
                drop(state);
                progress.fraction = progress.fraction.max(mapped.fraction);
                for result in mapped.results {
                    progress.results += 1;
                    sink(result, progress)?;
                }
                self.lock()
            } else if self.can_map(&state) {
                self.map_batch(state, &mut reader)
            } else if state.waiting.is_empty() && state.walk.is_some() {
                self.walk_on(state)
            } else if state.is_walked && state.waiting.is_empty() && state.in_flight.is_empty() {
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
            let has_room = state.waiting.len() < BATCHES_AHEAD && state.waiting_bytes < BYTES_AHEAD;
            state = if has_room && state.walk.is_some() {
                self.walk_on(state)
            } else if self.can_map(&state) {
                self.map_batch(state, &mut reader)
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
            (batch.len() > 0).then(|| Waiting {
                batch,
                fraction: walk.fraction(),
                loaded: walk.take_loaded(),
            })
        });
        let mut state = self.lock();
        state.is_walked = found.is_none();
        state.walk = found.is_some().then_some(walk);
        if let Some(waiting) = found.flatten() {
            state.waiting_bytes += waiting.loaded;
            state.waiting.push_back(waiting);
        }
        self.wake(&mut state);
        state
    }

    fn can_map(&self, state: &State<T>) -> bool {
        !state.waiting.is_empty() && state.in_flight.len() < self.most_in_flight
    }

    fn map_batch<'a>(&'a self, mut state: Guard<'a, T>, reader: &mut Reader) -> Guard<'a, T> {
        let Some(Waiting { mut batch, fraction, loaded }) = state.waiting.pop_front() else { return state };
        state.waiting_bytes -= loaded;
        let number = state.delivered + state.in_flight.len();
        state.in_flight.push_back(None);
        self.wake(&mut state);
        drop(state);
        let mut results = Vec::with_capacity(batch.len());
        while !self.is_stopped()
            && let Some(entry) = batch.read_next(reader)
        {
            results.push(entry.map(&self.map));
        }
        drop(batch);
        let mut state = self.lock();
        let slot = number - state.delivered;
        state.in_flight[slot] = Some(Mapped { results, fraction });
        self.wake(&mut state);
        state
    }
}

impl<T, M> Shared<T, M> {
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
