//! The threads that calls run on.
//!
//! A fork inherits rayon's global pool but none of its threads, so the library would work alone in
//! a forked process. Each process therefore starts a pool of its own.

use std::num::NonZero;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{env, mem, process, thread};

use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The address space that a thread takes: its stack, and its arena in glibc's `malloc`.
const THREAD_BYTES: usize = (2 + 64) << 20;

/// The pool, and the id of the process that started it. Each running call holds a reference.
type Slot = Option<(u32, Arc<ThreadPool>)>;

/// The lock is only taken under the GIL, so no fork finds it held.
fn slot(_: Python) -> MutexGuard<'static, Slot> {
    static SLOT: Mutex<Slot> = Mutex::new(None);
    let mut slot = SLOT.lock().unwrap_or_else(PoisonError::into_inner);
    // Dropping a parent's pool would take locks that its threads may have held at the fork.
    mem::forget(slot.take_if(|(owner, _)| *owner != process::id()));
    slot
}

/// This process's pool, or `None` if not even one thread can start.
pub fn get(py: Python) -> Option<Arc<ThreadPool>> {
    if let Some((_, pool)) = &*slot(py) {
        return Some(pool.clone());
    }
    // This calls Python, which may give up the GIL, so the slot must not be locked meanwhile.
    let threads = wanted_threads().min(affordable_threads(py).unwrap_or(usize::MAX));
    let pool = Arc::new(start(threads)?);
    Some(slot(py).get_or_insert((process::id(), pool)).1.clone())
}

/// Leaves the pool to the calls that are running on it. The next call starts another.
pub fn retire(py: Python) {
    *slot(py) = None;
}

/// Whether any call is running on the pool, so that another might have to wait for a thread.
#[pyfunction]
pub fn is_busy(py: Python) -> bool {
    slot(py).as_ref().is_some_and(|(_, pool)| Arc::strong_count(pool) > 1)
}

/// As many as rayon would start.
fn wanted_threads() -> usize {
    let variables = ["RAYON_NUM_THREADS", "RAYON_RS_NUM_CPUS"];
    let chosen = variables.into_iter().find_map(|name| env::var(name).ok()?.parse().ok());
    let threads = chosen.and_then(NonZero::new).or_else(|| thread::available_parallelism().ok());
    threads.map_or(1, NonZero::get)
}

/// Under `ulimit -v`, as many as fit in a quarter of the limit. The interpreter, numpy's threads
/// and the data need the rest.
fn affordable_threads(py: Python) -> PyResult<usize> {
    // `_process.py` has imported it: an import here could leave its lock held in a fork.
    let resource = py.import("sys")?.getattr("modules")?.get_item("resource")?;
    let limits = resource.call_method1("getrlimit", (resource.getattr("RLIMIT_AS")?,))?;
    // No limit is given as −1, which is no `usize`, or else as a huge number.
    let limit: usize = limits.get_item(0)?.extract()?;
    Ok((limit / 4 / THREAD_BYTES).max(1))
}

/// A pool of `threads` threads or, if the system refuses one, of half as many as it allowed.
fn start(mut threads: usize) -> Option<ThreadPool> {
    while threads > 0 {
        let mut started = Vec::new();
        let builder = ThreadPoolBuilder::new().num_threads(threads).spawn_handler(|worker| {
            thread::Builder::new().spawn(|| worker.run()).map(|thread| started.push(thread))
        });
        if let Ok(pool) = builder.build() {
            return Some(pool);
        }
        threads = started.len() / 2;
        started.into_iter().for_each(|thread| drop(thread.join()));
    }
    None
}
