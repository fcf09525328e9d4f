//! The domain of traces.

use core::fmt;

use super::{HasBlocks, Lde};
use crate::ark::cast::matrix;
use crate::domain::{self, Blocks};
use crate::field::Column;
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
    pub(crate) inner: domain::TraceDomain,
    curve: Curve<F>,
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
        Ok(Self { inner: domain::TraceDomain::new(&curve.inner, size)?, curve: curve.clone() })
    }

    /// The curve that the domain lies on.
    pub fn curve(&self) -> &Curve<F> {
        &self.curve
    }

    /// The point of a row, counted cyclically.
    pub fn point(&self, row: usize) -> Point<F> {
        Point::typed(&self.inner.point(row))
    }

    /// The point one row after `point`, where a column takes the value that the column of next
    /// rows takes at `point`.
    ///
    /// # Errors
    /// If `point` is not on the curve or is a pole, one of the points whose order divides the size.
    pub fn next_point(&self, point: Point<F>) -> Result<Point<F>, Error> {
        Ok(Point::typed(&self.inner.next_point(&point.untyped(self.handle()))?))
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
        let columns = matrix::<F, F>(self.handle(), columns);
        self.inner.evaluate_at(&columns, &point.untyped(self.handle())).map(Column::into_vec)
    }

    /// The value at `point` of each column that is 1 on one row and 0 on the others.
    ///
    /// # Errors
    /// As for [`next_point`](Self::next_point).
    pub fn evaluate_all_lagrange_coefficients(&self, point: Point<F>) -> Result<Vec<F>, Error> {
        self.inner.lagrange_at(&point.untyped(self.handle())).map(Column::into_vec)
    }

    /// The value at `point` of `x_(k−1) − b_(k−1)`, whose zeros are the rows, each simple. It takes
    /// `O(log n)`, and does not depend on `y`.
    ///
    /// # Errors
    /// If the domain has a single row, if `point` is not on the curve, or if its order divides half
    /// the size, which makes it a pole.
    pub fn evaluate_vanishing_function(&self, point: Point<F>) -> Result<F, Error> {
        Ok(self.inner.vanishing_at(&point.untyped(self.handle()))?.to())
    }

    /// `y/x, t_0, …, t_(k−2)` at `point`: the `k` functions whose products are the basis.
    ///
    /// # Errors
    /// As for [`next_point`](Self::next_point).
    pub fn twiddles_at(&self, point: Point<F>) -> Result<Vec<F>, Error> {
        self.inner.twiddles_at(&point.untyped(self.handle())).map(Column::into_vec)
    }
}

impl<F: EcfftField> HasBlocks<F> for TraceDomain<F> {
    fn blocks(&self) -> &dyn Blocks {
        &self.inner
    }

    fn grown(&self, log_blowup: u32) -> Self {
        Self { inner: self.inner.grown(log_blowup), curve: self.curve.clone() }
    }
}

impl<F: EcfftField> Lde<F> for TraceDomain<F> {}

impl<F: EcfftField> PartialEq for TraceDomain<F> {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl<F: EcfftField> Eq for TraceDomain<F> {}

impl<F: EcfftField> fmt::Debug for TraceDomain<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TraceDomain").field("size", &self.size()).finish_non_exhaustive()
    }
}
