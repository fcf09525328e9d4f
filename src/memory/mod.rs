//! Large allocations, which fail with an error and never abort, and the guard that refuses work
//! before it starts if it cannot fit.
//!
//! `program.rs` is no part of the library. The command line and two examples include it.

#[allow(unsafe_code)]
mod allocation;
mod guard;
mod system;

pub(crate) use allocation::{
    CACHE_LINE, allocate_zeroed, collected, filled, prefetch, reserve, with_capacity,
};
pub(crate) use guard::ensure_room;
pub use guard::{check_memory, set_memory_limit};
