//! Cell-by-cell arithmetic on columns, written as closures over [`Term`]s.

use super::formula::Body;
use super::{Formula, Kernel, Term};
use crate::Error;
use crate::field::{Cells, CellsMut, Column, Grid, GridMut, Scalar};
use crate::memory::collected;

/// How many elements share one inversion at each level of a batch inversion.
const INVERSION_FAN: usize = 8;

/// Below this length, starting the formulas costs more than a batch inversion of scalars.
const MIN_VECTOR_INVERSION: usize = 24;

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
        let (zero, one) = (self.field().zero(), self.field().one());
        if self.divide_into(&one, values.reborrow())? {
            return Ok(());
        }
        let zeros = collected((0..values.len()).filter(|&i| values.read().is_zero_at(i)))?;
        zeros.iter().for_each(|&index| values.set(index, &one));
        let outcome = self.divide_into(&one, values.reborrow());
        zeros.iter().for_each(|&index| values.set(index, &zero));
        outcome.map(drop)
    }

    /// Replaces each value by `numerator` over it. Returns false, with nothing changed, if one is 0.
    ///
    /// This is Montgomery's trick as a tree: divide by the products of `INVERSION_FAN` values each,
    /// and recover each quotient from its product's.
    pub(super) fn divide_into(&self, numerator: &Scalar, values: CellsMut) -> Result<bool, Error> {
        if values.len() < MIN_VECTOR_INVERSION {
            return Ok(divide_one_by_one(numerator, values));
        }
        // A result is a product of all the other values, over the product of all. The first takes
        // as many multiplications as the second, so their drifts cancel, whatever the cells' form.
        let [multiply, distribute] = self.inversion().get_or_init(|| {
            let product = self.compile_native(INVERSION_FAN, &mut |terms| {
                vec![terms[1..].iter().fold(terms[0], |product, &term| product * term)]
            });
            [product, self.compile_native(1 + INVERSION_FAN, &mut distribute_inverse)]
        });
        let len = values.len() / INVERSION_FAN;
        let [body, mut tail] = values.split_at(len * INVERSION_FAN);
        let mut parts = body.chunks(len).map(GridMut::column);
        let mut parts: [_; INVERSION_FAN] =
            core::array::from_fn(|_| parts.next().expect("it divides"));

        let mut products = self.field().zeros(len + tail.len())?;
        products.range_mut(len..).copy_from(tail.read());
        let product = GridMut::column(products.range_mut(..len));
        self.run(multiply, &parts.each_ref().map(GridMut::read), &mut [product]);
        if !self.divide_into(numerator, products.cells_mut())? {
            return Ok(false);
        }
        tail.copy_from(products.range(len..));
        self.run(distribute, &[Grid::column(products.range(..len))], &mut parts);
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

/// Each value's inverse, from the inverse of their product followed by the values.
fn distribute_inverse<'a>(terms: &[Term<'a>]) -> Vec<Term<'a>> {
    let (mut inverse, values) = (terms[0], &terms[1..]);
    let mut results = vec![inverse.one(); values.len()];
    for i in 1..values.len() {
        results[i] = results[i - 1] * values[i - 1];
    }
    for (result, &value) in results.iter_mut().zip(values).rev() {
        (*result, inverse) = (*result * inverse, inverse * value);
    }
    results
}

/// Montgomery's trick. Returns false, with nothing changed, if a value is 0.
fn divide_one_by_one(numerator: &Scalar, mut values: CellsMut) -> bool {
    let (mut product, mut steps) = (values.field().one(), Vec::with_capacity(values.len()));
    for value in values.read().iter() {
        let next = &product * &value;
        steps.push((core::mem::replace(&mut product, next), value));
    }
    let Some(mut inverse) = product.inverse().map(|inverse| inverse * numerator) else {
        return false;
    };
    for (index, (before, value)) in steps.into_iter().enumerate().rev() {
        values.set(index, &(before * &inverse));
        inverse = inverse * value;
    }
    true
}
