//! Checking for memory before a call starts.
//!
//! The library's large allocations fail with an error, but its small ones abort the process. Under
//! `ulimit -v` a result may just fit and leave no room for those. So room for both is reserved once,
//! and given back with its pages untouched.

use ecfft_lde::Error;
use ecfft_lde::dynamic::Field;

/// For the kernel's scratch space.
const SCRATCH_BYTES: usize = 1 << 20;

/// So little is taken for granted, since the check would cost a short call more than its work.
const GRANTED_BYTES: usize = 1 << 12;

/// For each column's entry in the lists of columns and of their views, here and in the library.
const COLUMN_BYTES: usize = 256;

/// Fails unless `width` columns of `rows` elements can be allocated.
pub fn check_room_for_columns(field: &Field, width: usize, rows: usize) -> Result<(), Error> {
    let column = rows.saturating_mul(8 * field.words()).saturating_add(COLUMN_BYTES);
    check_room(column.saturating_mul(width))
}

/// Fails unless this many bytes can be allocated.
pub fn check_room(bytes: usize) -> Result<(), Error> {
    if bytes <= GRANTED_BYTES {
        return Ok(());
    }
    let (bytes, mut probe) = (bytes.saturating_add(SCRATCH_BYTES), Vec::<u8>::new());
    probe.try_reserve_exact(bytes).map_err(|_| Error::OutOfMemory { bytes: bytes as u128 })?;
    std::hint::black_box(&probe);
    Ok(())
}
