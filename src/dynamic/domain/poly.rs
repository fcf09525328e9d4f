//! The domain of polynomials on a curve.

use core::fmt;

use super::lde::HasBlocks;
use super::polynomials::HasPolynomials;
use super::{Domain, Lde};
use crate::Error;
use crate::domain::{self, Blocks, Pair};
use crate::dynamic::{Column, Curve, Field, Point};
use crate::poly::{Direction, Polynomials};

/// The x-coordinates of `offset + i·g_k`: the points of [the typed domain](crate::PolyDomain).
///
/// Most of its methods come from [`Lde`] and [`Domain`]. It keeps the tables that they build, and
/// shares them with its clones and with the domains derived from it.
#[derive(Clone)]
pub struct PolyDomain {
    pub(in crate::dynamic) inner: domain::PolyDomain,
    curve: Curve,
}

impl PolyDomain {
    /// The smallest domain with at least `min_size` points on the
    /// [default curve](Curve::default_for).
    ///
    /// # Errors
    /// [`Error::DomainTooLarge`] if that curve does not carry so many. Then
    /// [search](Curve::search) for one that does.
    pub fn new(field: &Field, min_size: usize) -> Result<Self, Error> {
        Self::with_curve(&Curve::default_carrying(field, min_size, Ok(()))?, min_size)
    }

    /// As [`new`](Self::new), on `curve`.
    pub fn with_curve(curve: &Curve, min_size: usize) -> Result<Self, Error> {
        Ok(Self { inner: domain::PolyDomain::new(&curve.inner, min_size)?, curve: curve.clone() })
    }

    /// `inner` must be on the same curve.
    pub(in crate::dynamic) fn relative(&self, inner: domain::PolyDomain) -> Self {
        Self { inner, curve: self.curve.clone() }
    }

    /// The domain of the same size at another offset. It has tables of its own.
    pub fn coset(&self, offset: &Point) -> Result<Self, Error> {
        Ok(self.relative(self.inner.coset(self.field().point(offset)?)?))
    }

    /// The domains of the even and of the odd points, or `None` for a single point.
    pub fn moieties(&self) -> Option<[Self; 2]> {
        Some(self.inner.moieties()?.map(|moiety| self.relative(moiety)))
    }

    /// The curve that the domain lies on.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The curve point whose x-coordinate is point 0.
    pub fn offset(&self) -> Point {
        Point::of(self.inner.offset())
    }

    /// The paper's ENTER. [`Domain::fft`] has the same result, by whichever method is fastest.
    pub fn enter(&self, coefficients: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        let (field, input) = (self.field(), self.field().cells(coefficients)?);
        Ok(field.column(self.inner.transformed_as_in_paper(Direction::Evaluate, input)?))
    }

    /// The paper's EXIT. [`Domain::ifft`] has the same result, by whichever method is fastest.
    pub fn exit(&self, values: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        let (field, input) = (self.field(), self.field().cells(values)?);
        Ok(field.column(self.inner.transformed_as_in_paper(Direction::Interpolate, input)?))
    }

    /// The degree of the polynomial with these values, or `None` for zero (the paper's DEGREE).
    pub fn degree(&self, values: &Column<impl AsRef<[u64]>>) -> Result<Option<usize>, Error> {
        self.inner.degree(self.field().cells(values)?)
    }

    /// The values on `target` of the *monic* polynomial of degree `size` with these values here
    /// (the paper's MEXTEND).
    pub fn extend_monic(
        &self,
        values: &Column<impl AsRef<[u64]>>,
        target: &Self,
    ) -> Result<Column, Error> {
        let field = self.field();
        field.check_same(target.field())?;
        Ok(field.column(self.inner.extend_monic(field.cells(values)?, &target.inner)?))
    }

    /// The values of the product of two polynomials, given by their values here, on the domain of
    /// twice the size (the paper's MULT).
    pub fn mul(
        &self,
        a: &Column<impl AsRef<[u64]>>,
        b: &Column<impl AsRef<[u64]>>,
    ) -> Result<Column, Error> {
        let field = self.field();
        Ok(field.column(self.inner.mul(field.cells(a)?, field.cells(b)?)?))
    }
}

impl HasBlocks for PolyDomain {
    fn blocks(&self) -> &dyn Blocks {
        &self.inner
    }

    fn grown(&self, log_blowup: u32) -> Self {
        self.relative(self.inner.grown(log_blowup))
    }
}

impl HasPolynomials for PolyDomain {
    fn polynomials(&self) -> &dyn Polynomials {
        &self.inner
    }

    fn pair<'a>(&'a self, target: &'a Self) -> impl Pair + 'a {
        (&self.inner, &target.inner)
    }
}

impl Lde for PolyDomain {
    fn field(&self) -> &Field {
        self.curve.field()
    }
}

impl Domain for PolyDomain {}

impl PartialEq for PolyDomain {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl Eq for PolyDomain {}

impl fmt::Debug for PolyDomain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("PolyDomain");
        fields.field("field", self.field()).field("size", &self.size()).finish_non_exhaustive()
    }
}
