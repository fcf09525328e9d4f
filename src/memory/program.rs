//! How the `ecfft-lde` program allocates on Linux. These choices hold for a whole process, so the
//! library never makes them. They stand here, with the other `unsafe` code on memory, and each
//! program includes this file.

use core::alloc::{GlobalAlloc, Layout};
use std::alloc::System;
use std::io::{self, Write};

/// The system's allocator, except that a refusal ends the program with a message and status 1.
///
/// Under `ulimit -v` any allocation can be the one that fails, however small, and Rust's own answer
/// to that is an abort.
#[derive(Debug)]
pub struct ExitWhenFull;

// SAFETY: every call goes to `System` unchanged, and nothing here unwinds or allocates.
unsafe impl GlobalAlloc for ExitWhenFull {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller meets the same conditions.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, start: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        // SAFETY: as for `alloc`, and the block came from `System`.
        granted(unsafe { System.realloc(start, layout, bytes) }, bytes)
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        // SAFETY: as for `realloc`.
        unsafe { System.dealloc(start, layout) }
    }
}

#[inline]
fn granted(start: *mut u8, bytes: usize) -> *mut u8 {
    if start.is_null() { exit_for_lack_of(bytes) } else { start }
}

#[cold]
fn exit_for_lack_of(bytes: usize) -> ! {
    // The lock is never released, so only one thread reports.
    let mut stderr = io::stderr().lock();
    let _ = writeln!(
        stderr,
        "error: out of memory, with {bytes} more bytes needed; use a smaller input, or raise the limit (`ulimit -v`)"
    );
    // SAFETY: this has no preconditions. Unlike `exit`, it runs no handlers, which might allocate.
    unsafe { libc::_exit(1) }
}

/// The lesser of `ulimit -v` and `ulimit -d`, in bytes, if either is set.
pub fn address_space_limit() -> Option<usize> {
    let limit_of = |resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the pointer is to a live `rlimit`.
        let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
        let is_set = is_known && limit.rlim_cur != libc::RLIM_INFINITY;
        usize::try_from(limit.rlim_cur).ok().filter(|_| is_set)
    };
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(limit_of).min()
}

/// Makes threads that start later share one heap. glibc would reserve 64 MiB of address space for
/// each one's own.
pub fn share_one_heap() {
    #[cfg(target_env = "gnu")]
    // SAFETY: this only sets a parameter of the allocator, under the allocator's lock.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
