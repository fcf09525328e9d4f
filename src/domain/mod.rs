//! The three kinds of domain, their tables, and the low-degree extension of a matrix.

mod blocks;
mod cache;
mod cosets;
mod extension;
mod ladder;
mod matrix;
mod poly;
mod radix2;
mod trace;

pub(crate) use blocks::{Blocks, Input, extend_blocks, is_staged, write_blocks};
pub(crate) use cache::{Once, TableKind, table_kinds};
pub(crate) use cosets::Cosets;
pub(crate) use extension::{Extension, Pair};
pub(crate) use ladder::coset_points;
pub(crate) use matrix::{Matrix, MatrixMut};
pub(crate) use poly::PolyDomain;
pub(crate) use radix2::Radix2Domain;
pub(crate) use trace::TraceDomain;

use crate::field::CellsMut;

/// The least `k` with `2^k ≥ size`.
pub(crate) fn ceil_log2(size: usize) -> u32 {
    usize::BITS - size.saturating_sub(1).leading_zeros()
}

/// Reverses the lowest `bits` bits of `index`.
#[inline]
pub(crate) fn reverse_bits(index: usize, bits: u32) -> usize {
    index.reverse_bits().checked_shr(usize::BITS - bits).unwrap_or(0)
}

/// Converts rows of `width` cells between the networks' order of coefficients and the natural one.
pub(crate) fn bit_reverse(mut values: CellsMut, width: usize) {
    let rows = values.len() / width;
    let pairs = (0..rows).map(|row| (row, reverse_bits(row, rows.ilog2()))).filter(|(a, b)| a < b);
    match width {
        1 => values.swap_each(pairs),
        _ => values.swap_each(
            pairs.flat_map(|(a, b)| (0..width).map(move |i| (a * width + i, b * width + i))),
        ),
    }
}
