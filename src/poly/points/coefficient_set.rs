//! Evaluation and interpolation on the tree of coefficients.
//!
//! `P(b)` is the inner product of `P` with the series `1/(1 − b·X)`, so evaluation is the transpose
//! of summing such fractions (Bostan, Lecerf and Schost). It divides once, by the root.

use super::coefficient_tree::CoefficientTree;
use super::distinct::invert_derivative;
use super::leaves::LEAF;
use crate::Error;
use crate::domain::{Once, ceil_log2};
use crate::field::{Cells, Column};
use crate::memory::ensure_room;
use crate::poly::PolyRing;

pub(super) struct CoefficientSet {
    pub tree: CoefficientTree,
    /// The inverse series of the tree's root.
    inverse: Once<Column>,
    weights: Once<Column>,
}

/// Fails unless there is room for this many columns and transformed factors of `len` cells.
pub(super) fn ensure_tree_room(
    ring: &PolyRing,
    len: usize,
    columns: usize,
    factors: usize,
) -> Result<(), Error> {
    ensure_room(ring.field().bytes(len) * columns as u128 + ring.cyclic(len).bytes(factors))
}

impl CoefficientSet {
    pub fn new(ring: &PolyRing, points: Cells) -> Result<Self, Error> {
        let levels = ceil_log2(points.len().div_ceil(LEAF)) as usize + 1;
        // A set is built for its first use, so this counts an interpolation's memory too.
        ensure_tree_room(ring, points.len(), levels + 4, 5)?;
        let (inverse, weights) = Default::default();
        Ok(Self { tree: CoefficientTree::new(ring, points)?, inverse, weights })
    }

    /// There may be no more coefficients than points.
    pub fn evaluate(&self, coefficients: Cells) -> Result<Column, Error> {
        let (ring, len, count) = (&self.tree.ring, coefficients.len(), self.tree.points.len());
        let columns = ring.field().bytes(count) * (3 + u128::from(self.inverse.get().is_none()));
        ensure_room(columns + ring.cyclic(count.max(2 * len)).bytes(2))?;
        let inverse = self
            .inverse
            .get_or_build(|| ring.inverse_series(self.tree.root.cells(), count.max(1)))?;
        let mut form = ring.field().zeros(count)?;
        let top = ring.product_range(coefficients.reversed()?.cells(), inverse.cells(), 0..len)?;
        form.range_mut(count - len..).copy_from(top.cells());
        drop(top);
        self.tree.scatter(form)
    }

    /// `1/M'(b_i)`, where `M` vanishes on the points.
    pub fn weights(&self) -> Result<&Column, Error> {
        self.weights.get_or_build(|| {
            let (ring, points) = (&self.tree.ring, self.tree.points.cells());
            let derivative = ring.derivative(self.tree.root.cells().reversed()?.cells())?;
            invert_derivative(ring.kernel(), points, self.evaluate(derivative.cells())?)
        })
    }

    pub fn interpolate(&self, values: Cells) -> Result<Column, Error> {
        let (ring, weights) = (&self.tree.ring, self.weights()?);
        ensure_tree_room(ring, values.len(), 2, 5)?;
        let mut weighted = values.to_column()?;
        ring.multiply_each(weighted.cells_mut(), weights.cells());
        Ok(self.tree.gather(weighted.cells())?.cells().reversed()?.trimmed())
    }
}
