//! Refusing work that cannot fit, before any of it is done.

use core::sync::atomic::{AtomicUsize, Ordering};

use super::system;
use crate::Error;

/// Asking the system takes some tens of microseconds, so a smaller need is granted unasked.
const ALWAYS_AVAILABLE: u128 = 32 << 20;

/// The limit in bytes, or one of the two values below. A lock here could stay held in a forked child.
static LIMIT: AtomicUsize = AtomicUsize::new(UNREAD);
const UNREAD: usize = usize::MAX;
const NO_LIMIT: usize = usize::MAX - 1;

/// Nothing larger than `isize::MAX` is ever granted, so larger limits are all alike.
fn encode(limit: Option<u64>) -> usize {
    limit.map_or(NO_LIMIT, |bytes| bytes.min(isize::MAX as u64) as usize)
}

fn limit() -> Option<u64> {
    if LIMIT.load(Ordering::Relaxed) == UNREAD {
        let first = std::env::var("ECFFT_LDE_MEMORY").ok().and_then(|text| parse_size(&text));
        // A limit that was set meanwhile stays.
        _ = LIMIT.compare_exchange(UNREAD, encode(first), Ordering::Relaxed, Ordering::Relaxed);
    }
    Some(LIMIT.load(Ordering::Relaxed)).filter(|&bytes| bytes != NO_LIMIT).map(|bytes| bytes as u64)
}

/// Sets how many bytes one call may allocate, for the whole process. `None` asks the system.
///
/// Each call that allocates much first estimates its peak, and fails with
/// [`Error::OutOfMemory`] if that is more than is free. On Linux, *free* is the least that the
/// machine, the process's cgroups, `ulimit -v` and `ulimit -d` have left, with the swap that they
/// allow. A cgroup's `memory.high` counts as its `memory.max` does. A limit replaces that
/// question, so `Some(u64::MAX)` turns the guard off. An allocation that fails is an error either way.
///
/// The environment variable `ECFFT_LDE_MEMORY` gives the first limit: bytes, with or without `K`,
/// `M`, `G` or `T` for powers of 1024, or `unlimited`. Any other value is ignored.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{Domain, Error, Lde, PolyDomain, set_memory_limit};
///
/// let (domain, values) = (PolyDomain::<Fq>::new(1024)?, vec![Fq::from(1); 1024]);
/// set_memory_limit(Some(1 << 20));
/// assert!(matches!(domain.lde(&values, 64), Err(Error::OutOfMemory { .. })));
/// set_memory_limit(None);
/// assert!(domain.lde(&values, 64).is_ok());
/// # Ok::<(), Error>(())
/// ```
pub fn set_memory_limit(bytes: Option<u64>) {
    LIMIT.store(encode(bytes), Ordering::Relaxed);
}

/// Asks the guard that [`set_memory_limit`] describes whether `bytes` more would fit. Call it before
/// a large allocation of your own, such as a trace.
///
/// # Errors
/// [`Error::OutOfMemory`] if they would not.
pub fn check_memory(bytes: u64) -> Result<(), Error> {
    ensure_room(bytes.into())
}

fn parse_size(text: &str) -> Option<u64> {
    let text = text.trim().to_ascii_uppercase();
    if text == "UNLIMITED" {
        return Some(u64::MAX);
    }
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let unit = unit.trim().trim_end_matches('B').trim_end_matches('I');
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit)?;
    Some(digits.parse::<u64>().ok()?.saturating_mul(1 << (10 * power)))
}

/// Fails unless `bytes` more fit in memory. Entry points call this with their peak need: Linux
/// grants reservations that it cannot back, and kills the process later.
pub(crate) fn ensure_room(bytes: u128) -> Result<(), Error> {
    let limit = limit();
    let fits = bytes <= isize::MAX as u128
        && match limit {
            Some(limit) => bytes <= limit.into(),
            None => bytes <= ALWAYS_AVAILABLE || system::has_room(bytes as usize),
        };
    if fits { Ok(()) } else { Err(Error::OutOfMemory { bytes }) }
}

#[test]
fn sizes_are_read_as_people_write_them() {
    let sizes = ["4096", "2k", " 3 MiB", "1GB", "Unlimited", "1.5G", "-1", "G", ""].map(parse_size);
    assert_eq!(sizes[..5], [4096, 2 << 10, 3 << 20, 1 << 30, u64::MAX].map(Some));
    assert_eq!(sizes[5..], [None; 4]);
}
