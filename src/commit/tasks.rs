//! Fallible jobs that each own something, such as a chunk of the output, on the kernel's threads.

use std::sync::{Mutex, PoisonError};

use crate::Error;
use crate::kernel::threads::share;

/// Calls `work` on every job. One job costs about `cost` multiplications.
pub(crate) fn share_each<T: Send>(
    jobs: impl IntoIterator<Item = T>,
    cost: usize,
    work: impl Fn(T) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    share_runs(jobs, cost, |mut run| Iterator::try_for_each(&mut run, &work))
}

/// As [`share_each`], but `work` gets a run of jobs, which can then reuse one scratch buffer.
pub(super) fn share_runs<T: Send>(
    jobs: impl IntoIterator<Item = T>,
    cost: usize,
    work: impl Fn(&mut dyn Iterator<Item = T>) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let jobs: Vec<_> = jobs.into_iter().map(|job| Mutex::new(Some(job))).collect();
    let outcome = Mutex::new(Ok(()));
    share(jobs.len(), cost, &|indices| {
        let take =
            |job: &Mutex<Option<T>>| job.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Err(error) = work(&mut jobs[indices].iter().filter_map(take)) {
            *outcome.lock().unwrap_or_else(PoisonError::into_inner) = Err(error);
        }
    });
    outcome.into_inner().unwrap_or_else(PoisonError::into_inner)
}
