//! Cell-by-cell arithmetic on columns, written as closures over [`Term`]s.

use super::formula::Body;
use super::{Formula, Kernel, Term};
use crate::Error;
use crate::field::{Cells, CellsMut, Column, Grid, GridMut, Scalar};
use crate::memory::collected;

/// How many elements share one inversion at each level of a batch inversion.
const INVERSION_FAN: usize = 8;

/// Below this length, compiling the formulas costs more than a batch inversion of scalars.
const MIN_VECTOR_INVERSION: usize = 64;

impl Kernel {
    /// `outputs = body(inputs)`.
    pub fn map<const I: usize, const O: usize>(
        &self,
        inputs: [Grid; I],
        mut outputs: [GridMut; O],
        body: impl for<'a> Fn([Term<'a>; I]) -> [Term<'a>; O],
    ) {
        self.apply(&inputs, &mut outputs, &mut |terms| listed(&body(leading(terms))));
    }

    /// `outputs = body(outputs, inputs)`.
    pub fn update<const I: usize, const O: usize>(
        &self,
        mut outputs: [GridMut; O],
        inputs: [Grid; I],
        body: impl for<'a> Fn([Term<'a>; O], [Term<'a>; I]) -> [Term<'a>; O],
    ) {
        self.apply(&inputs, &mut outputs, &mut |terms| {
            listed(&body(leading(&terms[I..]), leading(terms)))
        });
    }

    /// A new column from equally long ones.
    pub fn compute<const I: usize>(
        &self,
        inputs: [Cells; I],
        body: impl for<'a> Fn([Term<'a>; I]) -> Term<'a>,
    ) -> Result<Column, Error> {
        self.new_column(&inputs, &mut |terms| listed(&[body(leading(terms))]))
    }

    #[inline(never)]
    fn new_column(&self, inputs: &[Cells], body: Body) -> Result<Column, Error> {
        let mut result = self.field().zeros(inputs[0].len())?;
        let inputs: Vec<_> = inputs.iter().copied().map(Grid::column).collect();
        self.apply(&inputs, &mut [GridMut::column(&mut result)], body);
        Ok(result)
    }

    /// `body` is given the inputs, and then the outputs' present contents.
    #[inline(never)]
    fn apply(&self, inputs: &[Grid], outputs: &mut [GridMut], body: Body) {
        let formula = Formula::record(self.field(), inputs.len() + outputs.len(), body);
        self.run(&self.compile(&formula), inputs, outputs);
    }

    pub fn copy(&self, from: Grid, to: GridMut) {
        self.map([from], [to], |terms| terms);
    }

    /// A column of `len` copies of `value`.
    pub fn repeat(&self, value: &Scalar, len: usize) -> Result<Column, Error> {
        let mut column = self.field().zeros(len)?;
        self.update([GridMut::column(&mut column)], [], |[cell], []| [cell.constant(value)]);
        Ok(column)
    }

    /// Multiplies `values` by `factors`, cell by cell.
    pub fn multiply(&self, values: CellsMut, factors: Cells) {
        let (values, factors) = (GridMut::column(values), Grid::column(factors));
        self.update([values], [factors], |[value], [factor]| [value * factor]);
    }

    /// Inverts every non-zero element.
    pub fn inverses(&self, mut values: Column) -> Result<Column, Error> {
        self.invert(values.cells_mut()).map(|()| values)
    }

    /// [`inverses`](Self::inverses) in place.
    pub fn invert(&self, mut values: CellsMut) -> Result<(), Error> {
        if self.invert_units(values.reborrow())? {
            return Ok(());
        }
        let (zero, one) = (self.field().zero(), self.field().one());
        let zeros = collected((0..values.len()).filter(|&i| values.read().is_zero_at(i)))?;
        zeros.iter().for_each(|&index| values.set(index, &one));
        let outcome = self.invert_units(values.reborrow());
        zeros.iter().for_each(|&index| values.set(index, &zero));
        outcome.map(drop)
    }

    /// Montgomery's trick as a tree: invert the products of `INVERSION_FAN` values each, and
    /// recover each inverse from its product's. Returns false, with nothing changed, if a value is
    /// 0.
    fn invert_units(&self, values: CellsMut) -> Result<bool, Error> {
        if values.len() < MIN_VECTOR_INVERSION {
            return Ok(invert_one_by_one(values));
        }
        let len = values.len() / INVERSION_FAN;
        let [body, mut tail] = values.split_at(len * INVERSION_FAN);
        let mut parts = body.chunks(len).map(GridMut::column);
        let parts: [_; INVERSION_FAN] = core::array::from_fn(|_| parts.next().expect("it divides"));

        let mut products = self.field().zeros(len + tail.len())?;
        products.range_mut(len..).copy_from(tail.read());
        let product = GridMut::column(products.range_mut(..len));
        self.map(parts.each_ref().map(GridMut::read), [product], |terms| {
            [terms[1..].iter().fold(terms[0], |product, &term| product * term)]
        });
        if !self.invert_units(products.cells_mut())? {
            return Ok(false);
        }
        tail.copy_from(products.range(len..));
        self.update(parts, [Grid::column(products.range(..len))], |terms, [mut inverse]| {
            let mut results = [inverse.one(); INVERSION_FAN];
            for i in 1..INVERSION_FAN {
                results[i] = results[i - 1] * terms[i - 1];
            }
            for (result, term) in results.iter_mut().zip(terms).rev() {
                (*result, inverse) = (*result * inverse, inverse * term);
            }
            results
        });
        Ok(true)
    }

    /// The tensor product of `k` pairs: entry `j` is `Π pairs[i][bit k − 1 − i of j]`.
    pub fn tensor(&self, pairs: &[(Scalar, Scalar)]) -> Result<Column, Error> {
        let mut result = self.field().zeros(1 << pairs.len())?;
        result.set(0, &self.field().one());
        for (level, (clear, set)) in pairs.iter().rev().enumerate() {
            let halves = GridMut::column(result.range_mut(..2 << level)).halves();
            self.update(halves, [], |[low, _], []| [low * clear, low * set]);
        }
        Ok(result)
    }

    /// Writes `first·ratio^i`.
    pub fn write_powers(&self, first: &Scalar, ratio: &Scalar, mut powers: CellsMut) {
        let (mut known, mut step) = (powers.len().min(1), ratio.clone());
        (0..known).for_each(|index| powers.set(index, first));
        while known < powers.len() {
            let count = known.min(powers.len() - known);
            let [low, high] = powers.reborrow().split_at(known);
            let (from, to) = (Grid::column(low.read().range(..count)), high.range(..count));
            self.map([from], [GridMut::column(to)], |[power]| [power * &step]);
            (known, step) = (known + count, step.square());
        }
    }

    /// `Σ values[i]·factors[i]` for each column of `values`, which has a power of two of rows.
    pub fn dot(&self, values: Grid, factors: Cells) -> Result<Column, Error> {
        const PRODUCTS_PER_SWEEP: usize = 8;
        const PARTIAL_SUMS: usize = 128;
        let (rows, columns) = (values.rows(), values.columns());
        assert!(rows.is_power_of_two());
        // No range may cross the middle, where a mirrored view reverses direction.
        let mut len = rows.div_ceil(2).min(PARTIAL_SUMS);
        let count = PRODUCTS_PER_SWEEP.min(rows / len);
        let program = self.compile(&Formula::record(self.field(), 2 * count + 1, &mut |t| {
            let products = (1..count).map(|i| t[2 * i] * t[2 * i + 1]);
            vec![products.fold(t[0] * t[1], |sum, product| sum + product) + t[2 * count]]
        }));
        let mut sums = self.field().zeros(len * columns)?;
        for first in (0..rows).step_by(len * count) {
            let ranges = (0..count).map(|i| first + i * len..first + (i + 1) * len);
            let inputs: Vec<_> = ranges
                .flat_map(|range| {
                    [values.row_range(range.clone()), Grid::column(factors.range(range))]
                })
                .collect();
            self.run(&program, &inputs, &mut [GridMut::column_major(&mut sums, len)]);
        }
        while len > 1 {
            let mut halved = self.field().zeros(sums.len() / 2)?;
            let pairs = Grid::column(&sums).even_odd_rows();
            self.map(pairs, [GridMut::column(&mut halved)], |[a, b]| [a + b]);
            (sums, len) = (halved, len / 2);
        }
        Ok(sums)
    }
}

fn leading<'a, const N: usize>(terms: &[Term<'a>]) -> [Term<'a>; N] {
    *terms.first_chunk().expect("each input and output has a term")
}

#[inline(never)]
fn listed<'a>(terms: &[Term<'a>]) -> Vec<Term<'a>> {
    terms.to_vec()
}

/// Montgomery's trick. Returns false, with nothing changed, if a value is 0.
fn invert_one_by_one(mut values: CellsMut) -> bool {
    let (mut product, mut steps) = (values.field().one(), Vec::with_capacity(values.len()));
    for value in values.read().iter() {
        let next = &product * &value;
        steps.push((core::mem::replace(&mut product, next), value));
    }
    let Some(mut inverse) = product.inverse() else { return false };
    for (index, (before, value)) in steps.into_iter().enumerate().rev() {
        values.set(index, &(before * &inverse));
        inverse = inverse * value;
    }
    true
}
