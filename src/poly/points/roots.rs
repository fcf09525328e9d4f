//! The polynomial with given roots, and the elementary symmetric polynomials.

use super::coefficient_set::ensure_tree_room;
use super::coefficient_tree;
use super::table_tree::climb;
use crate::Error;
use crate::domain::{Blocks, PolyDomain, ceil_log2};
use crate::field::{Cells, Column, Grid, GridMut};
use crate::poly::tables::{Level, even_vanishing_on_odd, exit_monic, grow_table, monomial};
use crate::poly::{PolyRing, Tables};

/// Without the word primes, the paper's algorithm is faster from this many roots on.
const MIN_ROOTS_ON_CURVE: usize = 2048;

impl PolyRing {
    /// The product of `X − root`.
    pub fn polynomial_from_roots(&self, roots: Cells) -> Result<Column, Error> {
        let is_faster = !self.has_convolver() && roots.len() >= MIN_ROOTS_ON_CURVE;
        let Some(domain) = is_faster.then(|| self.domain(roots.len())).flatten() else {
            ensure_tree_room(self, roots.len(), 2, 2)?;
            return coefficient_tree::climb(self, roots, &mut drop)?.cells().reversed();
        };
        domain.ensure_room(4, &[Tables::EXIT, &[Tables::Vanishing]].concat())?;
        // Each padding root is 0, and shifts the coefficients up by one.
        let shifted = exit_monic(&domain, climb(&domain, roots)?.cells())?;
        shifted.range(domain.size() - roots.len()..).to_column()
    }

    /// `e_0` to `e_n`.
    pub fn elementary_symmetric(&self, values: Cells) -> Result<Column, Error> {
        let roots = self.kernel().compute([values], |[value]| -value)?;
        self.polynomial_from_roots(roots.cells())?.cells().reversed()
    }
}

/// `1/X^count` on the domain, which cancels that many padding roots.
pub(super) fn inverse_padding(domain: &PolyDomain, count: usize) -> Result<Column, Error> {
    domain.kernel().inverses(monomial(domain, count)?)
}

/// The table of the product of `X − root`, for fewer roots than the domain has points.
pub(crate) fn vanishing_table(domain: &PolyDomain, roots: Cells) -> Result<Column, Error> {
    let small = domain.resized(ceil_log2(roots.len()));
    let mut table = climb(&small, roots)?;
    if roots.len() < small.size() {
        let padding = inverse_padding(&small, small.size() - roots.len())?;
        small.kernel().multiply(table.cells_mut(), padding.cells());
        return grow_table(&small, table, domain.size());
    }
    // The degree equals the size, so the first doubling must be the monic one.
    let (level, mut doubled) =
        (Level::new(domain, small.log_size()), small.field().zeros(2 * small.size())?);
    let [even, mut odd] = GridMut::column(&mut doubled).even_odd_rows();
    small.kernel().copy(Grid::column(&table), even);
    level.even_to_odd()?.apply(Grid::column(&table), odd.reborrow());
    let vanishing = even_vanishing_on_odd(&level)?;
    small.kernel().update([odd], [Grid::column(&vanishing)], |[value], [z]| [value + z]);
    grow_table(&level.whole, doubled, domain.size())
}
