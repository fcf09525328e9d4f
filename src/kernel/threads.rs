//! Sharing a range of independent jobs among rayon's threads.

use core::ops::Range;

use rayon::prelude::*;

/// Less work than this many multiplications is not worth a thread.
const MIN_TASK_COST: usize = 1 << 15;

/// Spare tasks let a thread that finishes early help the others.
const TASKS_PER_THREAD: usize = 4;

/// Calls `run` on ranges that partition `0..jobs`, where a job costs about `cost` multiplications.
pub(super) fn share(jobs: usize, cost: usize, run: &(dyn Fn(Range<usize>) + Sync)) {
    let worthwhile = (jobs.saturating_mul(cost) / MIN_TASK_COST).min(jobs);
    if worthwhile < 2 || rayon::current_num_threads() == 1 {
        return run(0..jobs);
    }
    let task_len = jobs.div_ceil(worthwhile.min(TASKS_PER_THREAD * rayon::current_num_threads()));
    (0..jobs.div_ceil(task_len))
        .into_par_iter()
        .for_each(|task| run(task * task_len..jobs.min((task + 1) * task_len)));
}
