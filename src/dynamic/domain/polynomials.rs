//! The trait for domains of polynomials.

use core::slice;

use num_bigint::BigUint;

use super::Lde;
use crate::Error;
use crate::domain::{Matrix, Pair};
use crate::dynamic::field::integer;
use crate::dynamic::{Column, Field};
use crate::error::check_length;
use crate::field::{self, Cells, CellsMut};
use crate::poly::{Direction, LOG_POINT_BATCH, Polynomials};

/// A face of a core domain of polynomials.
pub(super) trait HasPolynomials {
    fn polynomials(&self) -> &dyn Polynomials;

    fn pair<'a>(&'a self, target: &'a Self) -> impl Pair + 'a;
}

/// A set of points on which polynomials are evaluated: [`PolyDomain`](super::PolyDomain) or
/// [`Radix2Domain`](super::Radix2Domain). [The typed trait](crate::Domain) gives the errors.
///
/// ```
/// use ecfft_lde::dynamic::{Column, Domain, Field, PolyDomain};
///
/// let field: Field = "p521".parse()?;
/// let domain = PolyDomain::new(&field, 4)?;
/// let values = domain.fft(&Column::from_integers(&field, [3u8, 2])?)?; // 3 + 2x
/// assert_eq!(domain.evaluate_at(&values, &10u8.into())?, 23u8.into());
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[allow(private_bounds)]
pub trait Domain: Lde + HasPolynomials {
    /// Point `index`, counted cyclically.
    fn element(&self, index: usize) -> BigUint {
        integer(&self.polynomials().element(index))
    }

    /// The points in order, computed as they are asked for.
    fn elements(&self) -> impl Iterator<Item = BigUint> + Send + 'static {
        let (domain, log_batch) = (self.clone(), self.log_size().min(LOG_POINT_BATCH));
        (0..self.size()).step_by(1 << log_batch).flat_map(move |first| {
            let batch = domain.polynomials().element_run(first, log_batch);
            domain.field().column(batch.expect("a batch is small")).integers().collect::<Vec<_>>()
        })
    }

    /// The points in order, as a column.
    fn points(&self) -> Result<Column, Error> {
        all_points(self.field(), self.polynomials())
    }

    /// The values on the domain of the polynomial with these coefficients.
    /// Short input is padded with zeros.
    fn fft(&self, coefficients: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        let input = self.field().cells(coefficients)?;
        Ok(self.field().column(self.polynomials().transformed(Direction::Evaluate, input, 1)?))
    }

    /// The `size` coefficients of the polynomial with these values. Short input
    /// is padded with zeros.
    fn ifft(&self, values: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        let input = self.field().cells(values)?;
        Ok(self.field().column(self.polynomials().transformed(Direction::Interpolate, input, 1)?))
    }

    /// [`fft`](Self::fft) in a column of exactly `size` elements.
    fn fft_in_place(&self, coefficients: &mut Column<impl AsMut<[u64]>>) -> Result<(), Error> {
        in_place(self.polynomials(), Direction::Evaluate, self.field().cells_mut(coefficients)?)
    }

    /// [`ifft`](Self::ifft) in a column of exactly `size` elements.
    fn ifft_in_place(&self, values: &mut Column<impl AsMut<[u64]>>) -> Result<(), Error> {
        in_place(self.polynomials(), Direction::Interpolate, self.field().cells_mut(values)?)
    }

    /// The monic polynomial whose roots are the points.
    fn vanishing_polynomial(&self) -> Result<Column, Error> {
        Ok(self.field().polynomial(self.polynomials().vanishing_polynomial()?))
    }

    /// The vanishing polynomial's value at `point`, in `O(log n)`.
    fn evaluate_vanishing_polynomial(&self, point: &BigUint) -> Result<BigUint, Error> {
        let point = self.field().scalar(point, "the point")?;
        Ok(integer(&self.polynomials().evaluate_vanishing(&point)))
    }

    /// The value at `point` of each polynomial that is 1 on one point of the domain and 0 on the
    /// others. `point` may lie in the domain.
    fn evaluate_all_lagrange_coefficients(&self, point: &BigUint) -> Result<Column, Error> {
        let point = self.field().scalar(point, "the point")?;
        Ok(self.field().column(self.polynomials().lagrange_at(&point)?))
    }

    /// `polynomial` times the vanishing polynomial.
    fn mul_by_vanishing_polynomial(
        &self,
        polynomial: &Column<impl AsRef<[u64]>>,
    ) -> Result<Column, Error> {
        let field = self.field();
        Ok(field.polynomial(self.polynomials().mul_by_vanishing(field.cells(polynomial)?)?))
    }

    /// The quotient and remainder of `polynomial` by the vanishing polynomial.
    fn divide_by_vanishing_polynomial(
        &self,
        polynomial: &Column<impl AsRef<[u64]>>,
    ) -> Result<(Column, Column), Error> {
        let parts = self.polynomials().divide_by_vanishing(self.field().cells(polynomial)?)?;
        Ok(parts.map(|part| self.field().polynomial(part)).into())
    }

    /// The value at any `point` of the polynomial with these values on the domain.
    fn evaluate_at(
        &self,
        values: &Column<impl AsRef<[u64]>>,
        point: &BigUint,
    ) -> Result<BigUint, Error> {
        let (values, point) =
            (self.field().cells(values)?, self.field().scalar(point, "the point")?);
        Ok(integer(&self.polynomials().evaluate_at(values, &point)?))
    }

    /// The values on `target` of the polynomial with these values here (the paper's EXTEND).
    fn extend(&self, values: &Column<impl AsRef<[u64]>>, target: &Self) -> Result<Column, Error> {
        let field = self.field();
        field.check_same(target.field())?;
        Ok(field.column(extended(field.cells(values)?, &self.pair(target))?))
    }

    /// [`extend`](Self::extend) into a column of `size` values.
    fn extend_into(
        &self,
        values: &Column<impl AsRef<[u64]>>,
        target: &Self,
        out: &mut Column<impl AsMut<[u64]>>,
    ) -> Result<(), Error> {
        self.extend_columns_into(slice::from_ref(values), target, slice::from_mut(out))
    }

    /// [`extend`](Self::extend) for many columns, into as many columns of `size` values.
    fn extend_columns_into(
        &self,
        columns: &[Column<impl AsRef<[u64]>>],
        target: &Self,
        out: &mut [Column<impl AsMut<[u64]>>],
    ) -> Result<(), Error> {
        let field = self.field();
        field.check_same(target.field())?;
        field.matrix(columns)?.extend_into(&self.pair(target), field.matrix_mut(out)?)
    }
}

fn extended(values: Cells, pair: &dyn Pair) -> Result<field::Column, Error> {
    Ok(Matrix::from(values).extend(pair)?.remove(0))
}

fn in_place(domain: &dyn Polynomials, way: Direction, values: CellsMut) -> Result<(), Error> {
    check_length(domain.size(), values.len())?;
    domain.check_transform(way, domain.size(), 1, false)?;
    domain.transform(way, values, domain.size(), 1)
}

fn all_points(field: &Field, domain: &dyn Polynomials) -> Result<Column, Error> {
    let log_batch = domain.geometry().log_size.min(LOG_POINT_BATCH);
    let mut points = Column::zeros(field, domain.size())?;
    for (index, mut batch) in field.cells_mut(&mut points)?.chunks(1 << log_batch).enumerate() {
        batch.copy_from(domain.element_run(index << log_batch, log_batch)?.cells());
    }
    Ok(points)
}
