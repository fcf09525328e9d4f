//! Evaluation and interpolation on arbitrary points.

use core::fmt;
use core::marker::PhantomData;
use std::sync::Arc;

use ark_poly::univariate::DensePolynomial;

use crate::ark::cast;
use crate::field::{Cells, Column};
use crate::{EcfftField, Error, PolyRing, poly};

/// Any points, prepared for evaluation and interpolation in `O(n·log² n)`.
///
/// Points may be 0 or lie in a domain, and for evaluation they may repeat. The preparation holds
/// up to `2n·log n` field elements. Clones share it.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{PointSet, PolyRing};
///
/// let ring = PolyRing::<Fq>::new()?;
/// let points = PointSet::new(&ring, &[0, 1, 2].map(Fq::from))?;
/// let squares = [0, 1, 4].map(Fq::from);
///
/// let parabola = points.interpolate(&squares)?;
/// assert_eq!(parabola.coeffs, [0, 0, 1].map(Fq::from));
/// assert_eq!(points.evaluate(&parabola)?, squares);
///
/// let elsewhere = PointSet::new(&ring, &[10, 11].map(Fq::from))?;
/// assert_eq!(points.extend(&squares, &elsewhere)?, [100, 121].map(Fq::from));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct PointSet<F> {
    inner: Arc<poly::PointSet>,
    field: PhantomData<F>,
}

/// For any `F`, since `EcfftField` does not imply `Unpin`.
impl<F> Unpin for PointSet<F> {}

impl<F: EcfftField> PointSet<F> {
    /// Copies `points`. The first call that needs the preparation makes it, in `O(n·log² n)`.
    /// Evaluating a polynomial much shorter than the set needs none.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the copy does not fit.
    pub fn new(ring: &PolyRing<F>, points: &[F]) -> Result<Self, Error> {
        Ok(Self {
            inner: poly::PointSet::new(&ring.inner, ring.cells(points))?.into(),
            field: PhantomData,
        })
    }

    fn cells<'a>(&'a self, values: &'a [F]) -> Cells<'a> {
        Cells::new(self.inner.points().field(), values)
    }

    /// The points, in the order given.
    pub fn points(&self) -> &[F] {
        self.inner.points().as_slice()
    }

    /// The polynomial's value at each point. It may have any degree.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the tables do not fit.
    pub fn evaluate(&self, polynomial: &DensePolynomial<F>) -> Result<Vec<F>, Error> {
        self.inner.evaluate(self.cells(polynomial)).map(Column::into_vec)
    }

    /// The polynomial of degree below the number of points that takes these values.
    ///
    /// # Errors
    /// [`Error::RepeatedPoint`] if two points are equal, and [`Error::LengthMismatch`] unless there
    /// is one value a point.
    pub fn interpolate(&self, values: &[F]) -> Result<DensePolynomial<F>, Error> {
        self.inner.interpolate(self.cells(values)).map(cast::polynomial)
    }

    /// The values on `target` of the polynomial that takes these values here.
    ///
    /// # Errors
    /// As for [`interpolate`](Self::interpolate). Only the target may have repeated points.
    pub fn extend(&self, values: &[F], target: &Self) -> Result<Vec<F>, Error> {
        self.inner.extend(self.cells(values), &target.inner).map(Column::into_vec)
    }

    /// The weights `λ_i` for which `P(x) = Σ λ_i·P(point i)` whenever `P` has fewer coefficients
    /// than there are points. After the first interpolation or call, it takes `O(n)`.
    ///
    /// # Errors
    /// [`Error::RepeatedPoint`] if two points are equal.
    ///
    /// ```
    /// # use ark_secp256k1::Fr;
    /// # use ecfft_lde::{PointSet, PolyRing};
    /// let signers = PointSet::new(&PolyRing::new()?, &[1, 2, 3].map(Fr::from))?;
    /// assert_eq!(signers.lagrange_coefficients(Fr::from(0))?, [3, -3, 1].map(Fr::from));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn lagrange_coefficients(&self, x: F) -> Result<Vec<F>, Error> {
        let x = self.inner.points().field().scalar(x);
        self.inner.lagrange_coefficients(&x).map(Column::into_vec)
    }
}

impl<F> fmt::Debug for PointSet<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PointSet").field("len", &self.inner.points().len()).finish_non_exhaustive()
    }
}
