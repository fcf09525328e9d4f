//! The three kinds of domain, their tables, and the low-degree extension of a matrix.

mod blocks;
mod cache;
mod cosets;
mod extension;
pub(crate) mod kept;
mod ladder;
mod matrix;
pub(crate) mod ntt;
mod poly;
mod radix2;
mod reorder;
mod trace;

pub(crate) use blocks::{Blocks, Input, extend_blocks, is_staged, write_blocks};
pub(crate) use cache::{Once, TableKind, table_kinds};
pub(crate) use cosets::Cosets;
pub(crate) use extension::{Extension, Pair};
pub use kept::{clear_table_cache, set_table_cache_limit};
pub(crate) use ladder::coset_points;
pub(crate) use matrix::{Matrix, MatrixMut};
pub(crate) use poly::PolyDomain;
pub(crate) use radix2::{Radix2Domain, twiddles_on_coset};
pub(crate) use reorder::bit_reverse;
pub(crate) use trace::TraceDomain;

pub(crate) use crate::field::reverse_bits;

/// The least `k` with `2^k ≥ size`.
pub(crate) fn ceil_log2(size: usize) -> u32 {
    usize::BITS - size.saturating_sub(1).leading_zeros()
}
