//! Arbitrary points, prepared on whichever tree is faster for their field and their number.

use core::ops::RangeInclusive;

use super::TableSet;
use super::coefficient_set::CoefficientSet;
use crate::domain::Once;
use crate::error::check_length;
use crate::field::{Cells, Column, Grid, GridMut, Scalar};
use crate::memory::ensure_room;
use crate::poly::{PolyRing, running_products};
use crate::{Backend, Error};

/// Horner's rule on scalars is fastest up to this many points, or this many multiplications.
const HORNER_POINTS: usize = 4;
const HORNER_PRODUCTS: usize = 128;

/// As a formula it is fastest up to this many coefficients.
const HORNER_COEFFICIENTS: usize = 48;

/// Fewer points do not repay a curve's tables: against the word primes, and without.
const MIN_POINTS_ON_CURVE: usize = 8192;
const MIN_POINTS_ON_CURVE_ALONE: usize = 128;

/// With IFMA, the ECFFT keeps up with the word primes for cells of these sizes.
const BYTES_ON_CURVE: RangeInclusive<usize> = 16..=32;

pub(crate) struct PointSet {
    ring: PolyRing,
    form: Form,
    vanishing: Once<Column>,
}

enum Form {
    Tables(Box<TableSet>),
    Coefficients(Box<CoefficientSet>),
}

impl PointSet {
    pub fn new(ring: &PolyRing, points: Cells) -> Result<Self, Error> {
        let is_faster = if ring.has_convolver() {
            points.len() >= MIN_POINTS_ON_CURVE
                && ring.kernel().backend() == Backend::Avx512Ifma
                && BYTES_ON_CURVE.contains(&ring.field().format().size())
        } else {
            points.len() >= MIN_POINTS_ON_CURVE_ALONE
        };
        let form = match is_faster.then(|| ring.domain(points.len())).flatten() {
            Some(domain) => Form::Tables(TableSet::new(domain, points)?.into()),
            None => Form::Coefficients(CoefficientSet::new(ring, points)?.into()),
        };
        Ok(Self { ring: ring.clone(), form, vanishing: Once::default() })
    }

    pub fn points(&self) -> Cells<'_> {
        match &self.form {
            Form::Tables(set) => set.points(),
            Form::Coefficients(set) => set.tree.points.cells(),
        }
    }

    /// The product of `X − point`.
    pub fn vanishing_polynomial(&self) -> Result<&Column, Error> {
        self.vanishing.get_or_build(|| match &self.form {
            Form::Tables(set) => self.ring.polynomial_from_roots(set.points()),
            Form::Coefficients(set) => set.tree.root.cells().reversed(),
        })
    }

    /// The polynomial may have any degree.
    pub fn evaluate(&self, coefficients: Cells) -> Result<Column, Error> {
        let (coefficients, points) = (coefficients.trimmed(), self.points());
        let (field, len) = (self.ring.field(), coefficients.len());
        if points.len() <= HORNER_POINTS.max(HORNER_PRODUCTS / len.max(1)) {
            let values: Vec<_> = points.iter().map(|x| coefficients.evaluate_at(&x)).collect();
            return Ok(field.list(&values));
        } else if len <= HORNER_COEFFICIENTS {
            ensure_room(field.bytes(points.len()))?;
            return self.ring.kernel().compute([points], |[x]| {
                coefficients.iter().rfold(x.constant(&field.zero()), |sum, c| sum * x + &c)
            });
        }
        match &self.form {
            Form::Tables(set) if len <= points.len().next_power_of_two() => {
                set.evaluate(coefficients)
            }
            Form::Coefficients(set) if len <= points.len() => set.evaluate(coefficients),
            _ => {
                let [_, rest] =
                    self.ring.divide(coefficients, self.vanishing_polynomial()?.cells())?;
                self.evaluate(rest.cells())
            }
        }
    }

    pub fn interpolate(&self, values: Cells) -> Result<Column, Error> {
        check_length(self.points().len(), values.len())?;
        match &self.form {
            Form::Tables(set) => set.interpolate(values),
            Form::Coefficients(set) => set.interpolate(values),
        }
    }

    /// The values on `target` of the polynomial that takes these values here.
    pub fn extend(&self, values: Cells, target: &Self) -> Result<Column, Error> {
        check_length(self.points().len(), values.len())?;
        match (&self.form, &target.form) {
            (Form::Tables(here), Form::Tables(there)) if here.fits(there) => {
                here.extend(values, there)
            }
            _ => target.evaluate(self.interpolate(values)?.cells()),
        }
    }

    /// The value at `x` of each point's Lagrange polynomial.
    pub fn lagrange_coefficients(&self, x: &Scalar) -> Result<Column, Error> {
        let (kernel, points) = (self.ring.kernel(), self.points());
        let weights = match &self.form {
            Form::Tables(set) => set.weights()?,
            Form::Coefficients(set) => set.weights()?,
        };
        ensure_room(2 * kernel.field().bytes(points.len()))?;
        let mut result = kernel.compute([points], |[point]| point.constant(x) - point)?;
        if result.cells().contains_zero() {
            let mut unit = kernel.field().zeros(points.len())?;
            let own = (0..points.len()).filter(|&index| result.cells().is_zero_at(index));
            own.for_each(|index| unit.set(index, &kernel.field().one()));
            return Ok(unit);
        }
        let mut products = result.cells().to_column()?;
        running_products(kernel, products.cells_mut())?;
        let Some(vanishing) = products.cells().iter().next_back() else { return Ok(result) };
        drop(products);
        kernel.invert(result.cells_mut())?;
        kernel.update([GridMut::column(&mut result)], [Grid::column(weights)], |[inverse], [w]| {
            [inverse * w * &vanishing]
        });
        Ok(result)
    }
}
