//! Running the library without the GIL, and turning its errors and panics into exceptions.
//!
//! Nothing here takes the GIL back before the work is done: a daemon thread that did so while the
//! interpreter exits would crash it. `_waiting.py` does the waiting that Ctrl-C can end.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use ecfft_lde::Error;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError, PyZeroDivisionError};
use pyo3::prelude::*;

use crate::pool;

/// A call on at most this many words keeps the GIL and the caller's thread. It ends within about a
/// millisecond, and often sooner than the pool could wake.
pub const SHORT_WORDS: usize = 1 << 10;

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
        Error::ZeroDivisor | Error::NotInvertible { .. } => {
            PyZeroDivisionError::new_err(error.to_string())
        }
        other => PyValueError::new_err(other.to_string()),
    }
}

/// Tells a running call that nobody waits for its result any more.
#[pyclass(frozen, module = "ecfft_lde._native")]
#[derive(Clone, Default)]
pub struct Interruption(Arc<AtomicBool>);

#[pymethods]
impl Interruption {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// The call may run on for a while, so later calls get other threads.
    fn trigger(&self, py: Python) {
        self.0.store(true, Ordering::Relaxed);
        pool::retire(py);
    }
}

impl Interruption {
    /// Breaks once the call should stop.
    pub fn check(&self) -> ControlFlow<()> {
        if self.0.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

thread_local! {
    static WATCHED: RefCell<Interruption> = RefCell::default();
}

/// Sets what interrupts this thread's calls from now on.
#[pyfunction]
pub fn watch(interruption: Option<&Interruption>) {
    WATCHED.set(interruption.cloned().unwrap_or_default());
}

pub fn run<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    let pool = pool::get(py);
    outcome(py.detach(|| {
        catch_unwind(AssertUnwindSafe(|| match &pool {
            Some(pool) => pool.install(work),
            None => work(),
        }))
    }))
}

fn outcome<T>(caught: thread::Result<Result<T, Error>>) -> PyResult<T> {
    let outcome = caught.map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref().copied()).unwrap_or("no message");
        PyRuntimeError::new_err(format!("a bug in ecfft_lde; please report it: {cause}"))
    });
    outcome?.map_err(exception)
}

/// As [`run`], for work that can stop early.
pub fn run_interruptibly<T: Send>(
    py: Python,
    work: impl FnOnce(&Interruption) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let interruption = WATCHED.with_borrow(Interruption::clone);
    run(py, || work(&interruption))
}

/// As [`run_interruptibly`], for work that takes as long as a product of polynomials of `words`
/// words in all.
pub fn run_sized<T: Send>(
    py: Python,
    words: usize,
    work: impl FnOnce(&Interruption) -> Result<T, Error> + Send,
) -> PyResult<T> {
    if words > SHORT_WORDS {
        return run_interruptibly(py, work);
    }
    outcome(catch_unwind(AssertUnwindSafe(|| WATCHED.with_borrow(work))))
}
