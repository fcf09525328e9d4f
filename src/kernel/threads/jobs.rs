//! Fallible jobs that each own something, such as a chunk of the output.

use super::try_share_chunks;
use crate::Error;
use crate::memory::collected;

/// Calls `work` on every job. One job costs about `cost` multiplications.
pub(crate) fn share_each<T: Send>(
    jobs: impl IntoIterator<Item = T>,
    cost: usize,
    work: impl Fn(T) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    share_runs(jobs, cost, |mut run| Iterator::try_for_each(&mut run, &work))
}

/// As [`share_each`], but `work` gets a run of jobs, which can then reuse one scratch buffer.
pub(crate) fn share_runs<T: Send>(
    jobs: impl IntoIterator<Item = T>,
    cost: usize,
    work: impl Fn(&mut dyn Iterator<Item = T>) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let mut jobs = collected(jobs.into_iter().map(Some))?;
    try_share_chunks(&mut jobs, 1, cost, |_, run| {
        work(&mut run.iter_mut().filter_map(Option::take))
    })
}
