//! The domain of traces: the curve points of order `2n`, on which there is a next row.
//!
//! The widest layer pairs `P` with `−P` under the twiddle `y/x`; the others are the polynomial
//! network's on the x-line. So a block lists half its rows forwards, then their negatives.

use core::fmt;
use std::sync::Arc;

use super::blocks::{Blocks, Geometry, TABLE_ROOM};
use super::cache::Cache;
use super::ladder::{Ladder, coset_points};
use super::lde::{Lde, readable_columns};
use crate::error::check_log_size;
use crate::field::{Ring, invert};
use crate::kernel::memory::{ensure_room, zeros};
use crate::kernel::{Grid, GridMut, Kernel, Network, Order};
use crate::{Curve, EcfftField, Error, Point};

/// A domain for the columns of an execution trace of `n = 2^k` rows.
///
/// x-coordinates have no shift, so a polynomial LDE cannot relate a row to the next. Here row `i`
/// lies at the curve point `(2i + 1)·g_(k+1)`, and a column is a function on the curve, in the
/// space with basis `(y/x)^j·t_0^j0 ⋯ t_(k−2)^j(k−2)`, each `j` being 0 or 1. That space is closed
/// under the step from a row to the next. An LDE lies on the trace domain of `blowup·n` rows, which
/// shares no point with this one, and **its next row is `blowup` positions on**.
///
/// The extension itself comes from [`Lde`].
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{Lde, TraceDomain};
///
/// let domain = TraceDomain::<Fq>::new(4)?;
/// let extended = domain.lde(&[1, 2, 3, 4].map(Fq::from), 8)?;
/// let next_rows = domain.lde(&[2, 3, 4, 1].map(Fq::from), 8)?;
/// assert_eq!(next_rows[5], extended[5 + 8]);
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct TraceDomain<F> {
    curve: Curve<F>,
    log_size: u32,
    cache: Cache<F>,
}

impl<F: EcfftField> TraceDomain<F> {
    /// The domain of `size` rows on the built-in curve.
    ///
    /// # Errors
    /// If `size` is no power of two or too large, or the field has no built-in curve.
    pub fn new(size: usize) -> Result<Self, Error> {
        Self::with_curve(&Curve::builtin()?, size)
    }

    /// The domain of `size` rows on `curve`.
    ///
    /// # Errors
    /// If `size` is no power of two, or more than the curve carries.
    pub fn with_curve(curve: &Curve<F>, size: usize) -> Result<Self, Error> {
        if !size.is_power_of_two() {
            return Err(Error::NotPowerOfTwo { size });
        }
        check_log_size(size.ilog2(), curve.max_log_size())?;
        Ok(Self { curve: curve.clone(), log_size: size.ilog2(), cache: Cache::default() })
    }

    /// The curve that the domain lies on.
    pub fn curve(&self) -> &Curve<F> {
        &self.curve
    }

    /// The point of a row, counted cyclically.
    pub fn point(&self, row: usize) -> Point<F> {
        let first = self.curve.subgroup_generator(self.log_size + 1).expect("its order is even");
        self.curve.walk(first, self.log_size, row)
    }

    /// The point one row after `point`, where a column takes the value that the column of next
    /// rows takes at `point`.
    ///
    /// # Errors
    /// If `point` is not on the curve or is a pole, one of the points whose order divides the size.
    pub fn next_point(&self, point: Point<F>) -> Result<Point<F>, Error> {
        self.check_point(point).map(|()| self.curve.walk(point, self.log_size, 1))
    }

    /// Each column's value at any point of the curve.
    ///
    /// # Errors
    /// As for [`next_point`](Self::next_point), or if a column's length is not the size.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// # use ecfft_lde::{Lde, TraceDomain};
    /// let domain = TraceDomain::<Fq>::new(4)?;
    /// let column = [1, 2, 3, 4].map(Fq::from);
    /// let point = domain.lde_domain(2)?.point(5);
    /// assert_eq!(domain.evaluate_at(&[column], point)?, [domain.lde(&column, 2)?[5]]);
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn evaluate_at(
        &self,
        columns: &[impl AsRef<[F]>],
        point: Point<F>,
    ) -> Result<Vec<F>, Error> {
        let values = readable_columns(columns, self.size())?;
        let weights = self.evaluate_all_lagrange_coefficients(point)?;
        Ok(if columns.is_empty() { Vec::new() } else { self.kernel().dot(values, &weights) })
    }

    /// The value at `point` of each column that is 1 on one row and 0 on the others.
    ///
    /// # Errors
    /// As for [`next_point`](Self::next_point).
    pub fn evaluate_all_lagrange_coefficients(&self, point: Point<F>) -> Result<Vec<F>, Error> {
        let (weights, mut natural) = (self.block_lagrange(0, point)?, zeros(self.size()));
        let rows = GridMut::column(&mut natural).part(0, 1, Order::Mirrored);
        self.kernel().copy(Grid::column(&weights), rows);
        Ok(natural)
    }

    /// The weights that take a column's values on block 0 of a grown domain, in the network's
    /// order, to its value at `point`: the transpose of that block's inverse network.
    pub(crate) fn block_lagrange(&self, log_blowup: u32, point: Point<F>) -> Result<Vec<F>, Error> {
        let twiddles = self.twiddles_at(point)?;
        ensure_room::<F>(self.size(), 2 + TABLE_ROOM)?;
        let (mut weights, (network, scale)) =
            (self.basis(&twiddles), self.block_inverse(log_blowup, 0));
        let target = (GridMut::column(&mut weights), Some(&*network));
        self.kernel().transform(None, None, Some(scale), vec![target]);
        Ok(weights)
    }

    /// The value at `point` of `x_(k−1) − b_(k−1)`, whose zeros are the rows, each simple. It takes
    /// `O(log n)`, and does not depend on `y`.
    ///
    /// # Errors
    /// If the domain has a single row, if `point` is not on the curve, or if its order divides half
    /// the size, which makes it a pole.
    pub fn evaluate_vanishing_function(&self, point: Point<F>) -> Result<F, Error> {
        if !self.curve.contains(point) {
            return Err(Error::NotOnCurve);
        }
        let level = self.log_size.checked_sub(1).ok_or(Error::Pole)?;
        let step = self.curve.descend(point.x(), level);
        let inverse = step.denominator.inverse().ok_or(Error::Pole)?;
        Ok(step.numerator * inverse - self.curve.chain(self.log_size)[level as usize])
    }

    pub(crate) fn kernel(&self) -> &Kernel<F> {
        self.curve.kernel()
    }

    fn check_point(&self, point: Point<F>) -> Result<(), Error> {
        if !self.curve.contains(point) {
            Err(Error::NotOnCurve)
        } else if self.curve.in_subgroup(point, self.log_size) {
            Err(Error::Pole)
        } else {
            Ok(())
        }
    }

    /// `y/x, t_0, …, t_(k−2)` at `point`: the `k` functions whose products are the basis.
    ///
    /// # Errors
    /// As for [`next_point`](Self::next_point).
    pub fn twiddles_at(&self, point: Point<F>) -> Result<Vec<F>, Error> {
        self.check_point(point)?;
        let (denominators, numerators): (Vec<F>, Vec<F>) =
            self.twiddle_fractions(point.x(), point.y()).into_iter().unzip();
        let inverses = self.kernel().inverses(denominators);
        Ok(numerators
            .iter()
            .zip(inverses)
            .map(|(&numerator, inverse)| numerator * inverse)
            .collect())
    }

    /// The denominator and numerator of each twiddle at `(x, y)`.
    pub(crate) fn twiddle_fractions<T: Ring<F>>(&self, x: T, y: T) -> Vec<(T, T)> {
        let line = self.curve.twiddle_fractions(x, self.log_size.saturating_sub(1));
        [(x, y)].into_iter().chain(line).take(self.log_size as usize).collect()
    }

    /// Every product of a point's twiddles, in the networks' order of coefficients.
    pub(crate) fn basis(&self, twiddles: &[F]) -> Vec<F> {
        self.kernel().tensor(&twiddles.iter().map(|&twiddle| (F::ONE, twiddle)).collect::<Vec<_>>())
    }

    /// The coordinates of the first half of a block's points; the others are their negatives.
    pub(crate) fn block_points(&self, log_blowup: u32, index: usize) -> [Vec<F>; 2] {
        let level = self.log_size - 1;
        coset_points(&self.curve, self.grown(log_blowup).point(index), level, level)
    }

    /// A block's twiddles or their inverses, in the order that the kernel takes.
    pub(crate) fn block_twiddles(&self, log_blowup: u32, index: usize, inverse: bool) -> Vec<F> {
        if self.log_size == 0 {
            return vec![F::ONE];
        }
        let [xs, ys] = self.block_points(log_blowup, index);
        let (numerators, denominators) = if inverse { (&xs, &ys) } else { (&ys, &xs) };
        let mut widest = self.kernel().inverses(denominators.clone());
        self.kernel().multiply(&mut widest, numerators);
        [Ladder::new(&self.curve, xs).twiddles(inverse), widest].concat()
    }

    /// A table that depends on one block of a grown domain.
    fn cached<T: Send + Sync + 'static>(
        &self,
        name: &'static str,
        (log_blowup, index): (u32, usize),
        keep: bool,
        build: impl FnOnce() -> T,
    ) -> Arc<T> {
        // The leading 1 marks the blowup.
        self.cache.fetch(([F::ZERO; 2], self.log_size, name, 1 << log_blowup | index), keep, build)
    }

    /// Turns a column's values on one block into its coefficients, both in the networks' order.
    #[cfg(feature = "stark")]
    pub(crate) fn interpolate_block(&self, log_blowup: u32, index: usize, values: &mut [F]) {
        let (inverse, scale) = self.block_inverse(log_blowup, index);
        let target = (GridMut::column(values), None);
        self.kernel().transform(None, Some(&inverse), Some(scale), vec![target]);
    }

    /// A block's inverse network, and the factor `1/n` that its coefficients still need.
    fn block_inverse(&self, log_blowup: u32, index: usize) -> (Arc<Network<F>>, F) {
        let inverse = self.cached("inverse", (log_blowup, index), true, || {
            let twiddles = self.block_twiddles(log_blowup, index, true);
            (Arc::new(self.kernel().network(&twiddles, None)), invert(F::from(self.size() as u64)))
        });
        (*inverse).clone()
    }
}

impl<F: EcfftField> Blocks<F> for TraceDomain<F> {
    fn geometry(&self) -> Geometry<'_, F> {
        let (kernel, log_size) = (self.kernel(), self.log_size);
        Geometry { kernel, log_size, order: Order::Mirrored, is_first_block: false }
    }

    fn check_growth(&self, log_blowup: u32) -> Result<(), Error> {
        check_log_size(self.log_size + log_blowup, self.curve.max_log_size())
    }

    fn grown(&self, log_blowup: u32) -> Self {
        Self { log_size: self.log_size + log_blowup, ..self.clone() }
    }

    fn inverse_network(&self) -> (Arc<Network<F>>, Option<F>) {
        let (network, scale) = self.block_inverse(0, 0);
        (network, Some(scale))
    }

    fn block_network(&self, log_blowup: u32, index: usize, keep: bool) -> Arc<Network<F>> {
        self.cached("forward", (log_blowup, index), keep, || {
            self.kernel().network(&self.block_twiddles(log_blowup, index, false), None)
        })
    }
}

impl<F: EcfftField> Lde<F> for TraceDomain<F> {}

impl<F: EcfftField> PartialEq for TraceDomain<F> {
    fn eq(&self, other: &Self) -> bool {
        (&self.curve, self.log_size) == (&other.curve, other.log_size)
    }
}

impl<F: EcfftField> Eq for TraceDomain<F> {}

impl<F: EcfftField> fmt::Debug for TraceDomain<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TraceDomain").field("size", &self.size()).finish_non_exhaustive()
    }
}
