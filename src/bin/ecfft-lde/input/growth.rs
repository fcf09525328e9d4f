//! Growing a vector that may fill most of the memory.

use std::{env, io};

/// The least by which a vector of `len` items grows. Doubling would need up to twice the memory.
pub fn step(len: usize) -> usize {
    len / 32
}

/// Makes room for `more` items. Linux grants memory that it cannot back, and kills the process
/// later, so the library's guard is asked first.
pub fn make_room<T>(items: &mut Vec<T>, more: usize) -> io::Result<()> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    let more = more.max(step(items.len()));
    // That variable bounds the work on a table, and not the file that the table comes from.
    let is_guarded = env::var_os("ECFFT_LDE_MEMORY").is_none();
    if is_guarded
        && ecfft_lde::check_memory((more as u64).saturating_mul(size_of::<T>() as u64)).is_err()
    {
        return Err(io::ErrorKind::OutOfMemory.into());
    }
    Ok(items.try_reserve_exact(more)?)
}
