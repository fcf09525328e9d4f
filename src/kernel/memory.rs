//! Large allocations, and hints to the memory system.

use core::sync::atomic::{AtomicPtr, Ordering};

use ark_ff::Field;

use super::threads::share;
use crate::Error;

pub(super) const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// Requests below this size are granted without asking the system.
const ALWAYS_AVAILABLE: u128 = 64 << 20;

/// Fails if `count · times` values of `T` cannot fit in memory. Entry points call this with their
/// peak need, so that a hopeless size is an error before any work, and not an abort during it.
pub(crate) fn ensure_room<T>(count: usize, times: usize) -> Result<(), Error> {
    let bytes = (count as u128 * times as u128).saturating_mul(size_of::<T>() as u128);
    let can_reserve = |bytes| {
        let mut probe = Vec::<u8>::new();
        let granted = probe.try_reserve_exact(bytes).is_ok();
        core::hint::black_box(&probe);
        granted
    };
    let fits = bytes <= ALWAYS_AVAILABLE
        || available()
            .map_or_else(|| usize::try_from(bytes).is_ok_and(can_reserve), |free| bytes <= free);
    if fits { Ok(()) } else { Err(Error::OutOfMemory { bytes }) }
}

/// Linux grants reservations that it cannot back and later kills the process, so ask it directly.
fn available() -> Option<u128> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let meminfo = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kibibytes = |name| number_after(&meminfo, name);
    let free = 1024 * (kibibytes("MemAvailable:")? + kibibytes("SwapFree:")?);
    // The container's limit and `ulimit -v`. Where there is none, the file has a word instead.
    let limits = [("/sys/fs/cgroup/memory.max", ""), ("/proc/self/limits", "Max address space")];
    let limit = |(path, name)| number_after(&std::fs::read_to_string(path).ok()?, name);
    Some(limits.into_iter().filter_map(limit).fold(free, u128::min))
}

fn number_after(text: &str, name: &str) -> Option<u128> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

/// An empty vector. A large one asks for huge pages, which are far cheaper to fault in.
pub(crate) fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let vector = Vec::<T>::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    if capacity * size_of::<T>() >= 2 * HUGE_PAGE {
        let start = vector.as_ptr().cast::<u8>();
        let skip = start.align_offset(HUGE_PAGE);
        let len = (capacity * size_of::<T>() - skip) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies inside the allocation, and this advice never changes contents.
        unsafe { libc::madvise(start.add(skip).cast_mut().cast(), len, libc::MADV_HUGEPAGE) };
    }
    vector
}

/// `entry(i)` for each `i < len`, in parallel if that is worthwhile at `cost` multiplications each.
pub(super) fn tabulate<T: Send>(
    len: usize,
    cost: usize,
    entry: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let mut vector = with_capacity::<T>(len);
    let start = AtomicPtr::new(vector.as_mut_ptr());
    share(len, cost, &|indices| {
        let start = start.load(Ordering::Relaxed);
        // SAFETY: the ranges are disjoint and within the capacity.
        indices.for_each(|index| unsafe { start.add(index).write(entry(index)) });
    });
    // SAFETY: the ranges covered `0..len`, so every entry is written.
    unsafe { vector.set_len(len) };
    vector
}

pub(crate) fn zeros<F: Field>(len: usize) -> Vec<F> {
    // Only page faults make this worth threads, and a small vector has none.
    tabulate(len, usize::from(len * size_of::<F>() >= 2 * HUGE_PAGE), |_| F::ZERO)
}

/// A copy of `values`, padded with zeros to `len`.
pub(crate) fn padded<F: Field>(values: &[F], len: usize) -> Vec<F> {
    assert!(values.len() <= len);
    let mut vector = with_capacity(len);
    vector.extend_from_slice(values);
    vector.resize(len, F::ZERO);
    vector
}

#[inline(always)]
pub(super) fn prefetch(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch accesses nothing and cannot fault, whatever the address.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
