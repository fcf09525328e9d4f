//! Interpolation by the transpose of ENTER and one product, in `O(n·log² n)`.
//!
//! With `Z` the vanishing polynomial of the points `x_i`, Lagrange's formula is
//!
//! ```text
//! P = Z · Σ_i w_i/(X − x_i) = Z · Σ_l s_l·X^(−l−1)     w_i = P(x_i)/Z′(x_i),  s_l = Σ_i w_i·x_i^l
//! ```
//!
//! ENTER multiplies by the matrix `(x_i^l)`, so its transpose gives the power sums `s_l`. That takes
//! one extension a level where EXIT takes three, and none of EXIT's tables.

use super::enter::prepared_levels;
use crate::Error;
use crate::domain::{Blocks, PolyDomain};
use crate::field::{CellsMut, Grid, GridMut};
use crate::poly::Tables;

/// Replaces each table of `domain.size()` values by its coefficients, or fails before it writes.
pub(super) fn interpolate(domain: &PolyDomain, mut tables: CellsMut) -> Result<(), Error> {
    let (kernel, size) = (domain.kernel(), domain.size());
    let (vanishing, weights) = (domain.vanishing_coefficients()?, domain.inverse_derivative()?);
    let levels = prepared_levels(domain)?;
    let (mut sums, mut split) =
        (kernel.field().zeros(tables.len())?, kernel.field().zeros(tables.len())?);
    let inputs = [Grid::column_major(tables.read(), size), Grid::column(&weights)];
    kernel.map(inputs, [GridMut::column_major(&mut sums, size)], |[y, w]| [y * w]);
    for (even_to_odd, x_even, x_odd) in levels.into_iter().rev() {
        let half = x_even.len();
        let [even, odd] = Grid::column_major(&sums, 2 * half).even_odd_rows();
        let mut halves = GridMut::column_major(&mut split, half);
        let inputs = [odd, Grid::column(&x_odd)];
        kernel.map(inputs, halves.reborrow().even_odd_columns(), |[odd, x]| [odd, odd * x]);
        even_to_odd.transposed().apply_in_place(halves.reborrow());
        let inputs = [even, Grid::column(&x_even)];
        kernel.update(halves.even_odd_columns(), inputs, |[u, v], [even, x]| {
            [u + even, v + even * x]
        });
        core::mem::swap(&mut sums, &mut split);
    }
    drop(split);
    let ring = domain.curveless_ring();
    for mut column in sums.cells_mut().chunks(size) {
        let reversed = column.read().reversed()?;
        let product = ring.product_range(vanishing.cells(), reversed.cells(), size..2 * size)?;
        column.copy_from(product.cells());
    }
    tables.copy_from(sums.cells());
    Ok(())
}

/// The peak bytes of [`interpolate`] on this many columns.
pub(super) fn interpolation_bytes(domain: &PolyDomain, columns: usize) -> u128 {
    let tables = if domain.has_inverse() { 0 } else { 4 };
    let product = domain.curveless_ring().cyclic(2 * domain.size()).bytes(2);
    domain.bytes_needed(columns + 2 + tables, Tables::ENTER) + product
}
