//! Evaluation and interpolation on arbitrary points.

use core::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use super::PolyRing;
use crate::dynamic::{Column, Field};
use crate::{Error, poly};

/// Any points, prepared for evaluation and interpolation. Clones share the preparation.
/// [The typed set](crate::PointSet) gives the costs.
#[derive(Clone)]
pub struct PointSet {
    inner: Arc<poly::PointSet>,
    field: Field,
}

impl PointSet {
    /// Prepares `points`. For evaluation they may repeat.
    pub fn new(ring: &PolyRing, points: &Column<impl AsRef<[u64]>>) -> Result<Self, Error> {
        let inner = poly::PointSet::new(&ring.inner, ring.field().cells(points)?)?;
        Ok(Self { inner: inner.into(), field: ring.field().clone() })
    }

    /// The points, in the order given.
    pub fn points(&self) -> Column<&[u64]> {
        self.field.view(self.inner.points())
    }

    /// The polynomial's value at each point. It may have any degree.
    pub fn evaluate(&self, polynomial: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        Ok(self.field.column(self.inner.evaluate(self.field.cells(polynomial)?)?))
    }

    /// The polynomial of degree below the number of points that takes these values, without zeros
    /// on top.
    ///
    /// # Errors
    /// [`Error::RepeatedPoint`] if two points are equal, and [`Error::LengthMismatch`] unless there
    /// is one value a point.
    pub fn interpolate(&self, values: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        Ok(self.field.polynomial(self.inner.interpolate(self.field.cells(values)?)?))
    }

    /// The values on `target` of the polynomial that takes these values here.
    pub fn extend(
        &self,
        values: &Column<impl AsRef<[u64]>>,
        target: &Self,
    ) -> Result<Column, Error> {
        self.field.check_same(&target.field)?;
        Ok(self.field.column(self.inner.extend(self.field.cells(values)?, &target.inner)?))
    }

    /// The weights `λ_i` for which `P(x) = Σ λ_i·P(point i)` whenever `P` has fewer coefficients
    /// than there are points.
    ///
    /// # Errors
    /// [`Error::RepeatedPoint`] if two points are equal.
    pub fn lagrange_coefficients(&self, x: &BigUint) -> Result<Column, Error> {
        Ok(self.field.column(self.inner.lagrange_coefficients(&self.field.scalar(x, "x")?)?))
    }
}

impl fmt::Debug for PointSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PointSet").field("len", &self.points().len()).finish_non_exhaustive()
    }
}
