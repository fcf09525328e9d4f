//! The domain of traces.

use core::fmt;

use num_bigint::BigUint;

use super::Lde;
use super::lde::HasBlocks;
use crate::Error;
use crate::domain::{self, Blocks};
use crate::dynamic::field::integer;
use crate::dynamic::{Column, Curve, Field, Point};

/// A domain for the columns of an execution trace. In an [`Lde`] of it, the next row is `blowup`
/// positions on. [The typed domain](crate::TraceDomain) defines its points and functions.
#[derive(Clone)]
pub struct TraceDomain {
    inner: domain::TraceDomain,
    curve: Curve,
}

impl TraceDomain {
    /// The domain of `size` rows, a power of two, on the [default curve](Curve::default_for).
    pub fn new(field: &Field, size: usize) -> Result<Self, Error> {
        let shape = size.is_power_of_two().then_some(()).ok_or(Error::NotPowerOfTwo { size });
        Self::with_curve(&Curve::default_carrying(field, size, shape)?, size)
    }

    /// As [`new`](Self::new), on `curve`.
    pub fn with_curve(curve: &Curve, size: usize) -> Result<Self, Error> {
        Ok(Self { inner: domain::TraceDomain::new(&curve.inner, size)?, curve: curve.clone() })
    }

    /// The curve that the domain lies on.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The point of a row, counted cyclically.
    pub fn point(&self, row: usize) -> Point {
        Point::of(&self.inner.point(row))
    }

    /// The point one row after `point`.
    pub fn next_point(&self, point: &Point) -> Result<Point, Error> {
        Ok(Point::of(&self.inner.next_point(&self.field().point(point)?)?))
    }

    /// Each column's value at a point of the curve.
    pub fn evaluate_at(
        &self,
        columns: &[Column<impl AsRef<[u64]>>],
        point: &Point,
    ) -> Result<Column, Error> {
        let field = self.field();
        Ok(field.column(self.inner.evaluate_at(&field.matrix(columns)?, &field.point(point)?)?))
    }

    /// The value at `point` of each column that is 1 on one row and 0 on the others.
    pub fn evaluate_all_lagrange_coefficients(&self, point: &Point) -> Result<Column, Error> {
        Ok(self.field().column(self.inner.lagrange_at(&self.field().point(point)?)?))
    }

    /// The value at `point` of the function whose zeros are the rows.
    pub fn evaluate_vanishing_function(&self, point: &Point) -> Result<BigUint, Error> {
        Ok(integer(&self.inner.vanishing_at(&self.field().point(point)?)?))
    }

    /// The values at `point` of the functions whose products are the basis.
    pub fn twiddles_at(&self, point: &Point) -> Result<Column, Error> {
        Ok(self.field().column(self.inner.twiddles_at(&self.field().point(point)?)?))
    }
}

impl HasBlocks for TraceDomain {
    fn blocks(&self) -> &dyn Blocks {
        &self.inner
    }

    fn grown(&self, log_blowup: u32) -> Self {
        Self { inner: self.inner.grown(log_blowup), curve: self.curve.clone() }
    }
}

impl Lde for TraceDomain {
    fn field(&self) -> &Field {
        self.curve.field()
    }
}

impl PartialEq for TraceDomain {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl Eq for TraceDomain {}

impl fmt::Debug for TraceDomain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("TraceDomain");
        fields.field("field", self.field()).field("size", &self.size()).finish_non_exhaustive()
    }
}
