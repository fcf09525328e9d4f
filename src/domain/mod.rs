//! The three kinds of domain, their tables, and the low-degree extension of a matrix.

mod blocks;
mod cache;
mod cosets;
mod extension;
mod ladder;
mod lde;
mod poly;
mod radix2;
mod trace;
mod traits;

pub(crate) use blocks::{
    Blocks, Input, TABLE_ROOM, ensure_lde_room, extend_blocks, is_staged, write_blocks,
};
pub(crate) use cache::get_or_race;
pub use cosets::Cosets;
pub(crate) use extension::Extension;
#[cfg(feature = "stark")]
pub(crate) use ladder::coset_points;
pub use lde::Lde;
pub use poly::PolyDomain;
pub use radix2::Radix2Domain;
pub use trace::TraceDomain;
pub use traits::Domain;
pub(crate) use traits::pad_input;
pub(crate) use traits::sealed::Pair;

/// The least `k` with `2^k ≥ size`.
pub(crate) fn ceil_log2(size: usize) -> u32 {
    usize::BITS - size.saturating_sub(1).leading_zeros()
}

/// Reverses the lowest `bits` bits of `index`.
pub(crate) fn reverse_bits(index: usize, bits: u32) -> usize {
    index.reverse_bits().checked_shr(usize::BITS - bits).unwrap_or(0)
}

/// Converts between the networks' order of coefficients and the natural one.
pub(crate) fn bit_reverse<T>(values: &mut [T]) {
    let bits = values.len().ilog2();
    for index in 0..values.len() {
        let partner = reverse_bits(index, bits);
        if index < partner {
            values.swap(index, partner);
        }
    }
}
