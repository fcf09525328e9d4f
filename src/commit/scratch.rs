//! The working memory of a prover's threads, for the predictions of its peak.

use crate::field::Field;
use crate::kernel::threads;

/// A thread's tiles and batches of digests, for each 64 bytes of an element.
const THREAD_BYTES: u128 = 2 << 20;

/// A thread gets no work unless there are this many committed cells for it.
const THREAD_CELLS: u128 = 1 << 14;

/// The most that all threads hold while they commit to so many `cells`, if each needs `more` bytes
/// for work of its own.
pub(crate) fn scratch_bytes(field: &Field, cells: u128, more: u128) -> u128 {
    // Counting the threads would start them.
    let worthwhile = cells / THREAD_CELLS;
    let threads = if worthwhile < 2 { 1 } else { worthwhile.min(threads::count() as u128) };
    threads * (THREAD_BYTES * field.bytes(1).div_ceil(64) + more)
}
