//! Arbitrary points, prepared on whichever tree is faster for their field and their number.

use core::ops::RangeInclusive;

use super::TableSet;
use super::coefficient_set::CoefficientSet;
use crate::domain::Once;
use crate::error::check_length;
use crate::field::{Cells, Column, Grid, GridMut, Scalar};
use crate::kernel::threads::share_each;
use crate::memory::ensure_room;
use crate::poly::{PolyRing, running_products};
use crate::{Backend, Error};

/// Horner's rule as a formula is fastest up to this many coefficients: against a tree that is built,
/// and against one that is not.
const HORNER_COEFFICIENTS: usize = 48;
const HORNER_COEFFICIENTS_ALONE: usize = 128;

/// A small tree is dear for its size, so the formula also wins up to this many of both.
const HORNER_SIDE: usize = 352;

/// A longer polynomial is evaluated block by block if the points fill this many blocks. A block has
/// a point for each coefficient, and at least `MIN_BLOCK`, to spread a tree's fixed costs.
const MIN_BLOCKS: usize = 8;
const MIN_BLOCK: usize = 4096;

/// Fewer points do not repay a curve's tables: against the word primes, and without.
const MIN_POINTS_ON_CURVE: usize = 8192;
const MIN_POINTS_ON_CURVE_ALONE: usize = 128;

/// With IFMA, the ECFFT keeps up with the word primes for cells of these sizes.
const BYTES_ON_CURVE: RangeInclusive<usize> = 16..=32;

pub(crate) struct PointSet {
    ring: PolyRing,
    points: Column,
    form: Once<Form>,
    vanishing: Once<Column>,
}

enum Form {
    Tables(Box<TableSet>),
    Coefficients(Box<CoefficientSet>),
}

impl PointSet {
    /// The tree takes `log n` cells a point, so it waits for the first call that needs it.
    pub fn new(ring: &PolyRing, points: Cells) -> Result<Self, Error> {
        ensure_room(ring.field().bytes(points.len()))?;
        let (form, vanishing) = Default::default();
        Ok(Self { ring: ring.clone(), points: points.to_column()?, form, vanishing })
    }

    /// A set with its tree already built, which repays itself over many evaluations.
    pub fn prepared(ring: &PolyRing, points: Cells) -> Result<Self, Error> {
        let set = Self::new(ring, points)?;
        set.form()?;
        Ok(set)
    }

    fn form(&self) -> Result<&Form, Error> {
        self.form.get_or_build(|| {
            let (ring, points) = (&self.ring, self.points());
            let is_faster = if ring.has_convolver() {
                points.len() >= MIN_POINTS_ON_CURVE
                    && ring.kernel().backend() == Backend::Avx512Ifma
                    && BYTES_ON_CURVE.contains(&ring.field().format().size())
            } else {
                points.len() >= MIN_POINTS_ON_CURVE_ALONE
            };
            Ok(match is_faster.then(|| ring.domain(points.len())).flatten() {
                Some(domain) => Form::Tables(TableSet::new(domain, points)?.into()),
                None => Form::Coefficients(CoefficientSet::new(ring, points)?.into()),
            })
        })
    }

    pub fn points(&self) -> Cells<'_> {
        self.points.cells()
    }

    /// The product of `X − point`.
    pub fn vanishing_polynomial(&self) -> Result<&Column, Error> {
        self.vanishing.get_or_build(|| match self.form()? {
            Form::Tables(set) => self.ring.polynomial_from_roots(set.points()),
            Form::Coefficients(set) => set.tree.root.cells().reversed(),
        })
    }

    /// The polynomial may have any degree.
    pub fn evaluate(&self, coefficients: Cells) -> Result<Column, Error> {
        let (coefficients, points) = (coefficients.trimmed(), self.points());
        let (field, len) = (self.ring.field(), coefficients.len());
        let has_tree = self.form.get().is_some();
        let block = len.next_power_of_two().max(MIN_BLOCK);
        let limits = self.ring.limits();
        let is_cheap = points.len().saturating_mul(len) <= limits.evaluation_cost
            && points.len() <= limits.many_points.max(len.saturating_mul(4));
        let is_formula_faster =
            len <= HORNER_COEFFICIENTS_ALONE || len.max(points.len()) <= HORNER_SIDE;
        if is_cheap || points.len() <= limits.few_points {
            let mut values = field.zeros(points.len())?;
            self.ring.schoolbook().evaluate(coefficients, points, values.cells_mut());
            return Ok(values);
        } else if len <= HORNER_COEFFICIENTS || (!has_tree && is_formula_faster) {
            ensure_room(field.bytes(points.len()))?;
            return self.ring.kernel().compute([points], |[x]| {
                coefficients.iter().rfold(x.constant(&field.zero()), |sum, c| sum * x + &c)
            });
        } else if !has_tree && points.len() / block >= MIN_BLOCKS {
            return self.evaluate_in_blocks(coefficients, block);
        }
        match self.form()? {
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

    /// Each `block` points get a tree of their own, which is dropped at once. That takes
    /// `O(n·log² block)`, and little memory beside the result.
    fn evaluate_in_blocks(&self, coefficients: Cells, block: usize) -> Result<Column, Error> {
        let (field, points) = (self.ring.field(), self.points());
        ensure_room(field.bytes(points.len()))?;
        let mut values = field.zeros(points.len())?;
        let [whole, rest] = values.cells_mut().split_at(points.len() / block * block);
        let blocks = points.chunks(block).zip(whole.chunks(block).chain([rest]));
        share_each(blocks, HORNER_COEFFICIENTS_ALONE * block, |(points, mut out)| {
            let set = Self::prepared(&self.ring, points)?;
            set.evaluate(coefficients).map(|values| out.copy_from(values.cells()))
        })?;
        Ok(values)
    }

    pub fn interpolate(&self, values: Cells) -> Result<Column, Error> {
        check_length(self.points().len(), values.len())?;
        match self.form()? {
            Form::Tables(set) => set.interpolate(values),
            Form::Coefficients(set) => set.interpolate(values),
        }
    }

    /// The values on `target` of the polynomial that takes these values here.
    pub fn extend(&self, values: Cells, target: &Self) -> Result<Column, Error> {
        check_length(self.points().len(), values.len())?;
        match (self.form()?, target.form()?) {
            (Form::Tables(here), Form::Tables(there)) if here.fits(there) => {
                here.extend(values, there)
            }
            _ => target.evaluate(self.interpolate(values)?.cells()),
        }
    }

    /// The value at `x` of each point's Lagrange polynomial.
    pub fn lagrange_coefficients(&self, x: &Scalar) -> Result<Column, Error> {
        let (kernel, points) = (self.ring.kernel(), self.points());
        // Only a repeated point gives `None`, and the tree then names it.
        if points.len() <= self.ring.limits().lagrange_points
            && let Some(result) = self.ring.schoolbook().lagrange_coefficients(points, x)?
        {
            return Ok(result);
        }
        let weights = match self.form()? {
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
