//! The library's one way to run in parallel: sharing independent jobs among rayon's threads.
//!
//! rayon's own `join` runs other people's jobs while it waits. One of those may need the very table
//! that the waiting thread is building, and could then only deadlock or build it again. Here the
//! caller takes its own tasks until none is left, and waits only for those that are running. So
//! code that is parallel through [`share`] alone may hold a lock that other jobs wait for.
//!
//! Jobs also run in the standard floating-point mode, and still run when threads cannot start or
//! were lost in a fork. rayon's parallel iterators promise none of this.

mod jobs;
mod pool;

use core::any::Any;
use core::convert::Infallible;
use core::ops::Range;
use core::panic::AssertUnwindSafe;
use core::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, Thread};

pub(crate) use jobs::{share_each, share_runs};
use pool::Pool;

use super::float_mode::with_standard_floats;

/// Less work than this many multiplications is not worth a thread.
const MIN_TASK_COST: usize = 1 << 15;

/// Spare tasks let a thread that finishes early help the others.
const TASKS_PER_THREAD: usize = 8;

/// The last tasks end at about the same time, so the caller polls this many times before it sleeps.
const SPINS: usize = 1 << 10;

/// Where no thread is ever idle, calls for help would pile up. So a thread has at most this many
/// waiting for each thread of the pool.
const MAX_QUEUED: usize = 64;

thread_local! {
    /// Each call for help that has not been answered holds a reference.
    static QUEUED: Arc<()> = Arc::default();
}

/// How many threads [`share`] uses at most. Asking starts them.
pub(crate) fn count() -> usize {
    Pool::get().threads()
}

/// Calls `run` on ranges that partition `0..jobs`, where a job costs about `cost` multiplications.
pub(crate) fn share(jobs: usize, cost: usize, run: &(dyn Fn(Range<usize>) + Sync)) {
    let worthwhile = (jobs.saturating_mul(cost) / MIN_TASK_COST).min(jobs);
    let threads = if worthwhile < 2 { 1 } else { count() };
    let run = |jobs| with_standard_floats(|| run(jobs));
    if threads == 1 {
        return run(0..jobs);
    }
    let task_len = jobs.div_ceil(worthwhile.min(TASKS_PER_THREAD * threads));
    let run_task = |task: usize| run(task * task_len..jobs.min((task + 1) * task_len));
    let run_task: *const (dyn Fn(usize) + Sync + '_) = &run_task;
    let tasks = jobs.div_ceil(task_len);
    let crew = Arc::new(Crew {
        // SAFETY: only the lifetime changes, and `Crew::work` says why it is not outlived.
        run_task: unsafe {
            core::mem::transmute::<*const (dyn Fn(usize) + Sync + '_), Task>(run_task)
        },
        tasks,
        next: AtomicUsize::new(0),
        unfinished: AtomicUsize::new(tasks),
        caller: thread::current(),
        panics: Mutex::default(),
    });
    let finish = Finish(&crew);
    let queued = QUEUED.try_with(Arc::clone).unwrap_or_default();
    // One reference is the thread's own, and one is `queued`.
    let room = (MAX_QUEUED * threads + 2).saturating_sub(Arc::strong_count(&queued));
    for _ in 0..room.min(threads.min(tasks) - 1) {
        let (crew, ticket) = (crew.clone(), queued.clone());
        Pool::get().spawn(move || {
            drop(ticket);
            crew.work();
        });
    }
    drop(finish);
    let mut panics =
        core::mem::take(&mut *crew.panics.lock().unwrap_or_else(PoisonError::into_inner));
    if let Some(panic) = panics.pop() {
        std::panic::resume_unwind(panic);
    }
}

/// Cuts `items` into disjoint parts, and calls `run` with the index of each part's first item and
/// with the part.
///
/// A part is one or more chunks of `chunk_len` items, of which the last may be short. A chunk costs
/// about `cost` multiplications. A part may be all the items, so `run` should allocate its scratch
/// space once, and then go through the part chunk by chunk.
pub(crate) fn share_chunks<T: Send>(
    items: &mut [T],
    chunk_len: usize,
    cost: usize,
    run: impl Fn(usize, &mut [T]) + Sync,
) {
    let Ok(()) = try_share_chunks(items, chunk_len, cost, |first, part| {
        run(first, part);
        Ok::<_, Infallible>(())
    });
}

/// [`share_chunks`] for work that may fail. Every part runs, and the first part's error wins.
pub(crate) fn try_share_chunks<T: Send, E: Send>(
    items: &mut [T],
    chunk_len: usize,
    cost: usize,
    run: impl Fn(usize, &mut [T]) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let (start, len) = (AtomicPtr::new(items.as_mut_ptr()), items.len());
    let failure = Mutex::new(None);
    share(len.div_ceil(chunk_len), cost, &|chunks| {
        let (first, end) =
            (chunks.start * chunk_len, len.min(chunks.end.saturating_mul(chunk_len)));
        // SAFETY: the ranges are disjoint and within `items`, which stays borrowed until all end.
        let part = unsafe {
            core::slice::from_raw_parts_mut(start.load(Ordering::Relaxed).add(first), end - first)
        };
        if let Err(error) = run(first, part) {
            let mut failure = failure.lock().unwrap_or_else(PoisonError::into_inner);
            if failure.as_ref().is_none_or(|&(earliest, _)| first < earliest) {
                *failure = Some((first, error));
            }
        }
    });
    let failure = failure.into_inner().unwrap_or_else(PoisonError::into_inner);
    failure.map_or(Ok(()), |(_, error)| Err(error))
}

type Task = *const (dyn Fn(usize) + Sync);

struct Crew {
    run_task: Task,
    tasks: usize,
    next: AtomicUsize,
    unfinished: AtomicUsize,
    caller: Thread,
    /// All are kept until the wait is over, since dropping one may panic again.
    panics: Mutex<Vec<Box<dyn Any + Send>>>,
}

// SAFETY: the pointer is to a closure that is `Sync`, and the other fields are `Send` and `Sync`.
unsafe impl Send for Crew {}
// SAFETY: as for `Send`.
unsafe impl Sync for Crew {}

impl Crew {
    fn work(&self) {
        loop {
            let task = self.next.fetch_add(1, Ordering::Relaxed);
            if task >= self.tasks {
                return;
            }
            // SAFETY: this task is unfinished, so `Finish` still holds the caller in `share`.
            let run = AssertUnwindSafe(|| unsafe { (*self.run_task)(task) });
            if let Err(panic) = std::panic::catch_unwind(run) {
                self.panics.lock().unwrap_or_else(PoisonError::into_inner).push(panic);
            }
            if self.unfinished.fetch_sub(1, Ordering::Release) == 1 {
                self.caller.unpark();
            }
        }
    }
}

/// Sees every task to its end when it is dropped, which it is on a panic too.
struct Finish<'a>(&'a Crew);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.0.work();
        let mut spins = 0..SPINS;
        while self.0.unfinished.load(Ordering::Acquire) > 0 {
            if spins.next().is_some() { core::hint::spin_loop() } else { thread::park() }
        }
    }
}

#[test]
fn every_job_runs_once_and_a_panic_reaches_the_caller() {
    rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap().install(|| {
        let runs = [const { AtomicUsize::new(0) }; 1000];
        share(runs.len(), MIN_TASK_COST, &|jobs| {
            runs[jobs].iter().for_each(|count| _ = count.fetch_add(1, Ordering::Relaxed));
        });
        assert!(runs.into_iter().all(|count| count.into_inner() == 1));
        let failing = || share(64, MIN_TASK_COST, &|jobs| assert!(!jobs.contains(&40), "job 40"));
        assert_eq!(std::panic::catch_unwind(failing).unwrap_err().downcast_ref(), Some(&"job 40"));
    });
}

#[test]
fn chunks_cover_the_items_and_the_first_error_wins() {
    rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap().install(|| {
        for len in [0, 1, 7, 1000] {
            let mut items = vec![0; len];
            share_chunks(&mut items, 7, MIN_TASK_COST, |first, part| {
                assert_eq!(first % 7, 0);
                part.iter_mut().zip(first..).for_each(|(item, index)| *item += index + 1);
            });
            assert!(items.into_iter().eq(1..=len));
        }
        let fail_late = |first, part: &mut [u8]| match first + part.len() {
            ..=500 => Ok(()),
            _ => Err(500.max(first)),
        };
        assert_eq!(try_share_chunks(&mut [0; 1000], 1, MIN_TASK_COST, fail_late), Err(500));
    });
}
