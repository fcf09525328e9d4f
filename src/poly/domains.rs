//! What the curve's domain and the roots of unity have in common: polynomials on them.

use super::PolyRing;
use super::tables::{Conversion, Direction};
use crate::Error;
use crate::domain::{Blocks, PolyDomain, Radix2Domain, bit_reverse};
use crate::error::check_length;
use crate::field::{Cells, CellsMut, Column, Grid, GridMut, Scalar};
use crate::memory::ensure_room;

/// Points that are computed at a time, so that the work on them needs little memory.
pub(crate) const LOG_POINT_BATCH: u32 = 14;

/// Where a value is several `components`, they are consecutive cells.
pub(crate) trait Polynomials: Blocks {
    fn element(&self, index: usize) -> Scalar;

    /// `2^log_count` points from point `first` on.
    fn element_run(&self, first: usize, log_count: u32) -> Result<Column, Error>;

    /// Fails unless there is room to transform `len` values, and for `copies` more of the result.
    fn ensure_transform_room(
        &self,
        way: Direction,
        len: usize,
        components: usize,
        copies: usize,
    ) -> Result<(), Error>;

    /// `values` are one a point, and zeros from `len` on. An error leaves them as they were.
    fn transform(
        &self,
        way: Direction,
        values: CellsMut,
        len: usize,
        components: usize,
    ) -> Result<(), Error>;

    fn vanishing_polynomial(&self) -> Result<Column, Error>;

    fn evaluate_vanishing(&self, x: &Scalar) -> Scalar;

    /// The Lagrange polynomials' values at `x`.
    fn lagrange_at(&self, x: &Scalar) -> Result<Column, Error>;

    fn mul_by_vanishing(&self, polynomial: Cells) -> Result<Column, Error>;

    /// The quotient and the remainder.
    fn divide_by_vanishing(&self, polynomial: Cells) -> Result<[Column; 2], Error>;

    /// Fails unless `len` values fit the domain, and their transform fits in memory. `is_copied`
    /// says that they are moved to a new buffer first.
    fn check_transform(
        &self,
        way: Direction,
        len: usize,
        components: usize,
        is_copied: bool,
    ) -> Result<(), Error> {
        check_fit(way, len, self.size())?;
        self.ensure_transform_room(way, len, components, is_copied.into())
    }

    /// The transform of a copy of `input`, padded with zeros.
    fn transformed(
        &self,
        way: Direction,
        input: Cells,
        components: usize,
    ) -> Result<Column, Error> {
        let len = input.len() / components;
        self.check_transform(way, len, components, true)?;
        let mut values = input.padded(self.size() * components)?;
        self.transform(way, values.cells_mut(), len, components).map(|()| values)
    }

    /// The value at `x` of the polynomial with these values on the domain.
    fn evaluate_at(&self, values: Cells, x: &Scalar) -> Result<Scalar, Error> {
        check_length(self.size(), values.len())?;
        Ok(self.geometry().kernel.dot(Grid::column(values), self.lagrange_at(x)?.cells())?.get(0))
    }

    /// The points in order, in batches that are computed as they are asked for.
    fn element_batches(self) -> Box<dyn Iterator<Item = Column> + Send>
    where
        Self: Sized + 'static,
    {
        let log_batch = self.geometry().log_size.min(LOG_POINT_BATCH);
        let firsts = (0..self.size()).step_by(1 << log_batch);
        Box::new(
            firsts.map(move |first| self.element_run(first, log_batch).expect("a batch is small")),
        )
    }
}

/// Fails unless `len` values or coefficients fit a domain of `size` points.
fn check_fit(way: Direction, len: usize, size: usize) -> Result<(), Error> {
    match way {
        _ if len <= size => Ok(()),
        Direction::Evaluate => Err(Error::TooManyCoefficients { count: len, size }),
        Direction::Interpolate => check_length(size, len),
    }
}

/// Fails unless there is room for the inverse network and for one column.
fn ensure_lagrange_room(domain: &dyn Blocks) -> Result<(), Error> {
    let column = domain.geometry().kernel.field().bytes(domain.size());
    ensure_room(column.max(domain.network_bytes(usize::from(!domain.has_inverse()))))
}

impl Polynomials for PolyDomain {
    fn element(&self, index: usize) -> Scalar {
        self.point(index)
    }

    fn element_run(&self, first: usize, log_count: u32) -> Result<Column, Error> {
        self.point_run(first, log_count)
    }

    fn ensure_transform_room(
        &self,
        way: Direction,
        len: usize,
        components: usize,
        copies: usize,
    ) -> Result<(), Error> {
        Conversion::fastest(self, way, len).ensure_room(components, copies)
    }

    fn transform(
        &self,
        way: Direction,
        values: CellsMut,
        len: usize,
        components: usize,
    ) -> Result<(), Error> {
        Conversion::fastest(self, way, len).run(values, components)
    }

    fn vanishing_polynomial(&self) -> Result<Column, Error> {
        self.vanishing_coefficients()?.cells().to_column()
    }

    fn evaluate_vanishing(&self, x: &Scalar) -> Scalar {
        self.vanishing_at(x)
    }

    fn lagrange_at(&self, x: &Scalar) -> Result<Column, Error> {
        ensure_lagrange_room(self)?;
        self.weights_of_form(&self.curve().twiddle_fractions(x, self.log_size()))
    }

    fn mul_by_vanishing(&self, polynomial: Cells) -> Result<Column, Error> {
        PolyRing::beside(self).product(polynomial, self.vanishing_coefficients()?.cells())
    }

    fn divide_by_vanishing(&self, polynomial: Cells) -> Result<[Column; 2], Error> {
        PolyRing::beside(self).divide(polynomial, self.vanishing_coefficients()?.cells())
    }
}

impl PolyDomain {
    /// [`Polynomials::transformed`] by the paper's ENTER or EXIT.
    pub fn transformed_as_in_paper(&self, way: Direction, input: Cells) -> Result<Column, Error> {
        check_fit(way, input.len(), self.size())?;
        Conversion::of_paper(self, way, input.len()).run_on_copy(input)
    }
}

impl Radix2Domain {
    /// The `c` of the vanishing polynomial `X^n − c`.
    fn offset_power(&self) -> Scalar {
        self.offset().pow(&[self.size() as u64])
    }
}

impl Polynomials for Radix2Domain {
    fn element(&self, index: usize) -> Scalar {
        self.point(index)
    }

    fn element_run(&self, first: usize, log_count: u32) -> Result<Column, Error> {
        self.point_run(first, log_count)
    }

    fn ensure_transform_room(
        &self,
        way: Direction,
        _: usize,
        components: usize,
        copies: usize,
    ) -> Result<(), Error> {
        let is_built = match way {
            Direction::Evaluate => self.has_network_onto(self.offset()),
            Direction::Interpolate => self.has_inverse(),
        };
        let columns = self.kernel().field().bytes(self.size()) * (copies * components) as u128;
        ensure_room(columns + self.network_bytes(usize::from(!is_built)))
    }

    fn transform(
        &self,
        way: Direction,
        mut values: CellsMut,
        _: usize,
        components: usize,
    ) -> Result<(), Error> {
        if way == Direction::Evaluate {
            let network = self.network_onto(self.offset(), true)?;
            bit_reverse(values.reborrow(), components);
            let target = (GridMut::row_major(values, components), Some(&*network));
            self.kernel().transform(None, None, None, vec![target]);
        } else {
            let columns = GridMut::row_major(values.reborrow(), components);
            self.inverse()?.interpolate(self.kernel(), columns);
            bit_reverse(values, components);
        }
        Ok(())
    }

    fn vanishing_polynomial(&self) -> Result<Column, Error> {
        let field = self.kernel().field();
        self.mul_by_vanishing(field.list(&[field.one()]).cells())
    }

    fn evaluate_vanishing(&self, x: &Scalar) -> Scalar {
        x.pow(&[self.size() as u64]) - self.offset_power()
    }

    fn lagrange_at(&self, x: &Scalar) -> Result<Column, Error> {
        ensure_lagrange_room(self)?;
        let (inverse, one) = (self.inverse()?, self.kernel().field().one());
        // The monomials in the networks' order, through the transpose of the inverse network.
        let squares = core::iter::successors(Some(x.clone()), |power| Some(power.square()));
        let pairs: Vec<_> = squares
            .take(self.geometry().log_size as usize)
            .map(|power| (one.clone(), power))
            .collect();
        let mut weights = self.kernel().tensor(&pairs)?;
        let target = (GridMut::column(&mut weights), Some(&*inverse.network));
        self.kernel().transform(None, None, inverse.scale.as_ref(), vec![target]);
        Ok(weights)
    }

    fn mul_by_vanishing(&self, polynomial: Cells) -> Result<Column, Error> {
        let (field, len) = (self.kernel().field(), self.size() + polynomial.len());
        ensure_room(field.bytes(len))?;
        let mut product = field.zeros(len)?;
        product.range_mut(self.size()..).copy_from(polynomial);
        product.cells_mut().add_multiple(polynomial, &-self.offset_power());
        Ok(product.trimmed())
    }

    fn divide_by_vanishing(&self, polynomial: Cells) -> Result<[Column; 2], Error> {
        let (size, constant) = (self.size(), self.offset_power());
        ensure_room(2 * self.kernel().field().bytes(polynomial.len()))?;
        let mut remainder = polynomial.to_column()?;
        for start in (size..polynomial.len()).step_by(size).rev() {
            let [low, high] =
                remainder.range_mut(..polynomial.len().min(start + size)).split_at(start);
            low.range(start - size..).add_multiple(high.read(), &constant);
        }
        let quotient = remainder.range(size.min(polynomial.len())..).to_column()?;
        remainder.truncate(size);
        Ok([quotient.trimmed(), remainder.trimmed()])
    }
}
