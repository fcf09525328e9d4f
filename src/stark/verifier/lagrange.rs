//! The verifier's side of the composition: public columns at the random point, with no table of
//! the trace's size.
//!
//! `Lag_r(z) = (1/n)·Π (1 + t(z)/t(P_r))` over the twiddles. A column of period `n/2^d` is a trace
//! `d` curves down the chain. There `y/x` is the product of the first `d + 1` twiddles, and the other
//! twiddles are the same.

use std::collections::HashMap;

use crate::ark::typed::{Ring, invert};
use crate::domain::ceil_log2;
use crate::field::GridMut;
use crate::stark::ProofField;
use crate::stark::protocol::{Composition, combined_transitions, weighted_sum};
use crate::stark::statement::Statement;
use crate::{Error, Lde, Point, TraceDomain};

/// Below this many rows, compiling a formula for the kernel costs more than it saves.
const MIN_VECTOR_ROWS: usize = 8;

/// The AIR's rows `first + stride·j` for `j < count`, in a column of this period. All but `first` are
/// powers of two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Rows {
    first: usize,
    stride: usize,
    count: usize,
    period: usize,
}

struct Lagrange<'a, F> {
    domain: &'a TraceDomain<F>,
    spread: usize,
    z: Point<F>,
    known: HashMap<Rows, Vec<F>>,
}

impl<F: ProofField> Lagrange<'_, F> {
    fn fractions<T: Ring<F>>(&self, x: T, y: T, period: usize) -> Vec<(T, T)> {
        let mut fractions = self.domain.twiddle_fractions(x, y);
        let down = (self.domain.log_size() - period.ilog2()) as usize;
        let merged = fractions.drain(..=down).reduce(|a, b| (a.0 * b.0, a.1 * b.1));
        merged.into_iter().chain(fractions).collect()
    }

    /// The numerator and denominator of `Π (1 + t(z)/t(x, y))`, but for a constant.
    fn product<T: Ring<F>>(&self, x: T, y: T, period: usize, at_z: &[(F, F)]) -> [T; 2] {
        let factors = self.fractions(x, y, period).into_iter().zip(at_z);
        factors.fold([F::ONE.into(); 2], |[above, below]: [T; 2], ((denominator, numerator), z)| {
            [above * (numerator * z.0 + denominator * z.1), below * numerator]
        })
    }

    fn compute(&self, rows: Rows) -> Result<Vec<F>, Error> {
        let (domain, kernel) = (self.domain, self.domain.kernel());
        let [first, stride, period] =
            [rows.first, rows.stride, rows.period].map(|n| n * self.spread);
        let rows = Rows { first, stride, period, ..rows };
        if period == 1 {
            return Ok(vec![F::ONE]);
        }
        let log_order = domain.log_size() - rows.stride.ilog2();
        let [mut above, mut below] =
            domain.curve().coset_points(domain.point(rows.first), log_order, rows.count.ilog2())?;
        let at_z = self.fractions(self.z.x(), self.z.y(), rows.period);
        if rows.count < MIN_VECTOR_ROWS {
            for (x, y) in above.iter_mut().zip(&mut below) {
                [*x, *y] = self.product(*x, *y, rows.period, &at_z);
            }
        } else {
            let columns = [GridMut::column(&mut above), GridMut::column(&mut below)];
            kernel.update(columns, [], |[x, y], []| self.product(x, y, rows.period, &at_z));
        }
        let scale =
            invert(at_z.iter().fold(F::from(rows.period as u64), |product, z| product * z.0));
        let inverses = kernel.inverses(below)?;
        Ok(above
            .into_iter()
            .zip(inverses)
            .map(|(above, inverse)| above * inverse * scale)
            .collect())
    }

    fn weights(&mut self, rows: Rows) -> Result<&[F], Error> {
        if !self.known.contains_key(&rows) {
            self.known.insert(rows, self.compute(rows)?);
        }
        Ok(&self.known[&rows])
    }

    /// `Lag_r(z)` for the last `len` of the AIR's `n` rows.
    fn last_rows(&mut self, len: usize, n: usize) -> Result<Vec<F>, Error> {
        if len == 0 {
            return Ok(Vec::new());
        }
        let count = 1 << ceil_log2(len);
        let stride = if count == 1 { n } else { 1 };
        Ok(self.weights(Rows { first: n - count, stride, count, period: n })?[count - len..]
            .to_vec())
    }
}

/// `C(z)`, from the trace's values at `z` followed by those at the next point.
pub(crate) fn composition_at<F: ProofField>(
    statement: &Statement<F>,
    composition: &Composition<F>,
    z: Point<F>,
    mut frame: Vec<F>,
) -> Result<F, Error> {
    let (domain, spread, n) = (&statement.domain, statement.spread, statement.rows());
    let mut lagrange = Lagrange { domain, spread, z, known: HashMap::new() };
    for cycle in &statement.periodic {
        let rows = Rows { first: 0, stride: 1, count: cycle.len(), period: cycle.len() };
        frame.push(weighted_sum(cycle, lagrange.weights(rows)?));
    }
    let mut sum = combined_transitions(statement, &composition.transition_weights, &frame);

    let exempt_weights = lagrange.last_rows(statement.context.exemptions, n)?;
    if statement.options.is_hiding() {
        let own_rows = lagrange.weights(Rows { first: 0, stride: 1, count: 1, period: 1 })?[0];
        sum *= own_rows - exempt_weights.iter().sum::<F>();
    } else {
        sum -= weighted_sum(&composition.exempt_values, &exempt_weights);
    }
    for (claim, &weight) in statement.claims.iter().zip(&composition.claim_weights) {
        let (count, stride) = (claim.values.len(), claim.stride);
        let weights =
            lagrange.weights(Rows { first: claim.first, stride, count, period: count * stride })?;
        let differences: Vec<F> =
            claim.values.iter().map(|&value| frame[claim.column] - value).collect();
        sum += weight * weighted_sum(&differences, weights);
    }
    Ok(sum)
}
