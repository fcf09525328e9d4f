//! Fallible allocation, and hints to the memory system.

use core::alloc::Layout;
use core::ptr::NonNull;

use crate::Error;

pub(crate) const CACHE_LINE: usize = 64;

fn out_of_memory(count: usize, size: usize) -> Error {
    Error::OutOfMemory { bytes: count as u128 * size as u128 }
}

/// An empty vector with room for `capacity` values.
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, Error> {
    let mut vector = Vec::<T>::new();
    reserve(&mut vector, capacity)?;
    advise_huge_pages(vector.as_mut_ptr().cast(), capacity * size_of::<T>());
    Ok(vector)
}

/// `len` copies of `value`.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>, Error> {
    let mut vector = with_capacity(len)?;
    vector.resize(len, value);
    Ok(vector)
}

/// `collect`, for an iterator whose `size_hint` has an upper bound.
pub(crate) fn collected<T>(items: impl Iterator<Item = T>) -> Result<Vec<T>, Error> {
    let (least, most) = items.size_hint();
    let mut vector = with_capacity(most.unwrap_or(least))?;
    vector.extend(items);
    Ok(vector)
}

/// Zeroed memory for `count` cells, from the global allocator unless it is empty. Fresh pages are
/// zero already, so this spares a pass over them.
pub(crate) fn allocate_zeroed(cell: Layout, count: usize) -> Result<NonNull<u8>, Error> {
    let refusal = || out_of_memory(count, cell.size());
    let bytes = count.checked_mul(cell.size()).ok_or_else(refusal)?;
    let layout = Layout::from_size_align(bytes, cell.align()).map_err(|_| refusal())?;
    if bytes == 0 {
        return Ok(layout.dangling_ptr());
    }
    // SAFETY: the layout is not empty.
    let start = NonNull::new(unsafe { std::alloc::alloc_zeroed(layout) }).ok_or_else(refusal)?;
    advise_huge_pages(start.as_ptr(), bytes);
    Ok(start)
}

/// Advises Linux to back a large allocation with huge pages, which are some twenty times cheaper to
/// fault in, byte for byte. The range is rounded outward: a heap packs its blocks at any address, so
/// most of a block of a few MiB lies in huge pages that it shares with its neighbours.
fn advise_huge_pages(start: *mut u8, bytes: usize) {
    #[cfg(all(target_os = "linux", not(miri)))]
    {
        const HUGE_PAGE: usize = 2 << 20;
        if bytes >= HUGE_PAGE / 2 {
            let before = start.addr() % HUGE_PAGE;
            let len = (before + bytes).next_multiple_of(HUGE_PAGE);
            // SAFETY: this advice never changes the contents or the validity of any memory, and
            // Linux skips the parts of the range that are not mapped.
            unsafe { libc::madvise(start.wrapping_sub(before).cast(), len, libc::MADV_HUGEPAGE) };
        }
    }
    let _ = (start, bytes);
}

#[inline(always)]
pub(crate) fn prefetch(address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch accesses nothing and cannot fault, whatever the address.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Makes room for `capacity` values in all.
pub(crate) fn reserve<T>(vector: &mut Vec<T>, capacity: usize) -> Result<(), Error> {
    let more = capacity.saturating_sub(vector.len());
    vector.try_reserve_exact(more).map_err(|_| out_of_memory(capacity, size_of::<T>()))
}
