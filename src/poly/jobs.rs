//! Independent jobs that own their outputs and may fail.

use std::sync::{Mutex, OnceLock};

use crate::Error;
use crate::kernel::threads::share;
use crate::memory::collected;

/// Runs every job, on many threads if that pays at about `cost` multiplications each.
pub(crate) fn run_all<J: Send>(
    jobs: impl Iterator<Item = J>,
    cost: usize,
    work: impl Fn(J) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let (jobs, failure) = (collected(jobs.map(|job| Mutex::new(Some(job))))?, OnceLock::new());
    share(jobs.len(), cost, &|indices| {
        let mut own = jobs[indices].iter().filter_map(|job| job.lock().ok()?.take());
        if let Err(error) = own.try_for_each(&work) {
            failure.get_or_init(|| error);
        }
    });
    failure.into_inner().map_or(Ok(()), Err)
}
