//! Cell-by-cell arithmetic on columns, written as closures over [`Term`]s.

use super::formula::{Formula, Term};
use super::memory::zeros;
use super::{Grid, GridMut, Kernel};
use crate::EcfftField;

/// How many elements share one inversion at each level of a batch inversion.
const INVERSION_FAN: usize = 8;

/// Below this length, compiling the formulas costs more than ark's batch inversion.
const MIN_VECTOR_INVERSION: usize = 256;

impl<F: EcfftField> Kernel<F> {
    /// `outputs = body(inputs)`.
    pub(crate) fn map<const I: usize, const O: usize>(
        &self,
        inputs: [Grid<F>; I],
        outputs: [GridMut<F>; O],
        body: impl for<'a> FnOnce([Term<'a, F>; I]) -> [Term<'a, F>; O],
    ) {
        self.update(outputs, inputs, |_, inputs| body(inputs));
    }

    /// `outputs = body(outputs, inputs)`.
    pub(crate) fn update<const I: usize, const O: usize>(
        &self,
        mut outputs: [GridMut<F>; O],
        inputs: [Grid<F>; I],
        body: impl for<'a> FnOnce([Term<'a, F>; O], [Term<'a, F>; I]) -> [Term<'a, F>; O],
    ) {
        let formula = Formula::record(I + O, |terms| {
            body(core::array::from_fn(|i| terms[I + i]), core::array::from_fn(|i| terms[i])).into()
        });
        self.run(&self.compile(&formula), &inputs, &mut outputs);
    }

    /// A new column from equally long ones.
    pub(crate) fn compute<const I: usize>(
        &self,
        inputs: [&[F]; I],
        body: impl for<'a> FnOnce([Term<'a, F>; I]) -> Term<'a, F>,
    ) -> Vec<F> {
        let mut result = zeros(inputs[0].len());
        self.map(inputs.map(Grid::column), [GridMut::column(&mut result)], |terms| [body(terms)]);
        result
    }

    pub(crate) fn copy(&self, from: Grid<F>, to: GridMut<F>) {
        self.map([from], [to], |terms| terms);
    }

    /// Multiplies `values` by `factors`, cell by cell.
    pub(crate) fn multiply(&self, values: &mut [F], factors: &[F]) {
        let (values, factors) = (GridMut::column(values), Grid::column(factors));
        self.update([values], [factors], |[value], [factor]| [value * factor]);
    }

    /// Inverts every non-zero element.
    pub(crate) fn inverses(&self, mut values: Vec<F>) -> Vec<F> {
        self.invert(&mut values);
        values
    }

    fn invert(&self, values: &mut [F]) {
        if values.len() < MIN_VECTOR_INVERSION || values.contains(&F::ZERO) {
            return ark_ff::serial_batch_inversion_and_mul(values, &F::ONE);
        }
        let len = values.len() / INVERSION_FAN;
        let (body, tail) = values.split_at_mut(len * INVERSION_FAN);
        let mut parts = body.chunks_exact_mut(len).map(GridMut::column);
        let parts: [_; INVERSION_FAN] = core::array::from_fn(|_| parts.next().expect("it divides"));

        let mut products = zeros(len + tail.len());
        products[len..].copy_from_slice(tail);
        let product = GridMut::column(&mut products[..len]);
        self.map(parts.each_ref().map(GridMut::read), [product], |terms| {
            [terms[1..].iter().fold(terms[0], |product, &term| product * term)]
        });
        self.invert(&mut products);
        tail.copy_from_slice(&products[len..]);
        self.update(parts, [Grid::column(&products[..len])], |terms, [mut inverse]| {
            let mut results = [Term::from(F::ONE); INVERSION_FAN];
            for i in 1..INVERSION_FAN {
                results[i] = results[i - 1] * terms[i - 1];
            }
            for (result, term) in results.iter_mut().zip(terms).rev() {
                *result *= inverse;
                inverse *= term;
            }
            results
        });
    }

    /// Entry `j` is the product over the pairs of the pair's second member where `j` has a bit
    /// set, and its first elsewhere. The first pair goes with the highest bit.
    pub(crate) fn tensor(&self, pairs: &[(F, F)]) -> Vec<F> {
        let mut result = zeros(1 << pairs.len());
        result[0] = F::ONE;
        for (level, &(clear, set)) in pairs.iter().rev().enumerate() {
            let halves = GridMut::column(&mut result[..2 << level]).halves();
            self.update(halves, [], |[low, _], []| [low * clear, low * set]);
        }
        result
    }

    /// `Σ values[i]·weights[i]` for each column of `values`.
    pub(crate) fn dot(&self, values: Grid<F>, weights: &[F]) -> Vec<F> {
        const TERMS: usize = 8;
        const PARTIAL_SUMS: usize = 128;
        let (rows, columns) = (values.rows(), values.columns());
        assert!(rows.is_power_of_two());
        // No range crosses the middle, where a mirrored view turns round.
        let len = rows.div_ceil(2).min(PARTIAL_SUMS);
        let terms = TERMS.min(rows / len);
        let program = self.compile(&Formula::record(2 * terms + 1, |t| {
            let products = (1..terms).map(|i| t[2 * i] * t[2 * i + 1]);
            vec![products.fold(t[0] * t[1], |sum, product| sum + product) + t[2 * terms]]
        }));
        let mut sums = zeros::<F>(len * columns);
        for first in (0..rows).step_by(len * terms) {
            let ranges = (0..terms).map(|i| first + i * len..first + (i + 1) * len);
            let inputs: Vec<_> = ranges
                .flat_map(|range| [values.row_range(range.clone()), Grid::column(&weights[range])])
                .collect();
            self.run(&program, &inputs, &mut [GridMut::column_major(&mut sums, len)]);
        }
        sums.chunks_exact(len).map(|partial| partial.iter().sum()).collect()
    }
}
