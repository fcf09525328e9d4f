//! Running the library without the GIL, and turning its errors and panics into exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;
use std::{process, thread};

use ecfft_lde::Error;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

pyo3::import_exception!(ecfft_lde._errors, ZeroDivisor);

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::OutOfMemory { bytes } => PyMemoryError::new_err(format!(
            "this needs about {bytes} bytes, more than is available; use a smaller size or fewer \
             columns at a time, or set ECFFT_LDE_MEMORY"
        )),
        Error::DomainTooLarge { log_size, max_log_size } => PyValueError::new_err(format!(
            "2^{log_size} points are past this curve's limit of 2^{max_log_size}; use a smaller \
             size, your own points, or Field(p, log_size={log_size})"
        )),
        Error::ZeroDivisor => ZeroDivisor::new_err(error.to_string()),
        other => PyValueError::new_err(other.to_string()),
    }
}

/// A fork inherits a pool but none of its threads, so each process makes its own. The lock is only
/// taken under the GIL, so no fork finds it held.
fn pool(_: Python) -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let mut known = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = known.filter(|&(owner, _)| owner == process::id()) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().build().map_err(no_threads)?;
    Ok(known.insert((process::id(), Box::leak(Box::new(pool)))).1)
}

fn no_threads(error: impl std::error::Error) -> PyErr {
    PyRuntimeError::new_err(format!("cannot start threads ({error}); lower RAYON_NUM_THREADS"))
}

fn guarded<T: Send>(
    pool: &ThreadPool,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(|| pool.install(work))).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref().copied()).unwrap_or("no message");
        PyRuntimeError::new_err(format!("a bug in ecfft_lde; please report it: {cause}"))
    });
    outcome?.map_err(exception)
}

pub fn run<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    let pool = pool(py)?;
    py.detach(|| guarded(pool, work))
}

/// As [`run`], for work that stops once its flag is set, as it is by Ctrl-C.
pub fn run_interruptibly<T: Send>(
    py: Python,
    work: impl FnOnce(&AtomicBool) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (pool, stop) = (pool(py)?, &AtomicBool::new(false));
    py.detach(|| {
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            let worker = move || sender.send(guarded(pool, || work(stop))).is_ok();
            thread::Builder::new().spawn_scoped(scope, worker).map_err(no_threads)?;
            loop {
                if let Ok(outcome) = receiver.recv_timeout(SIGNAL_INTERVAL) {
                    return outcome;
                }
                Python::attach(|py| py.check_signals())
                    .inspect_err(|_| stop.store(true, Ordering::Relaxed))?;
            }
        })
    })
}
