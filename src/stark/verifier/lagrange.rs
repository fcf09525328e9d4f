//! The verifier's side of the composition: public columns at the random point, with no table of
//! the trace's size.
//!
//! `Lag_r(z) = (1/n)·Π (1 + t(z)/t(P_r))` over the twiddles. A column of period `n/2^d` is a trace
//! `d` curves down the chain. There `y/x` is the product of the first `d + 1` twiddles, and the other
//! twiddles are the same.

use core::ops::Range;
use std::collections::HashMap;
use std::sync::Arc;

use crate::Error;
use crate::curve::Point;
use crate::domain::coset_points;
use crate::field::{Column, Grid, GridMut, Scalar};
use crate::kernel::fork::ForkSafeMutex;
use crate::stark::protocol::{Composition, combined_constraints, line_twiddles};
use crate::stark::statement::{Instance, Operand, Statement};

/// Below this many rows, compiling a formula for the kernel costs more than it saves.
const MIN_VECTOR_ROWS: usize = 4;

/// The system's rows `first + stride·j` for `j < count`, in a column of this period. All but `first`
/// are powers of two.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Rows {
    first: usize,
    stride: usize,
    count: usize,
    period: usize,
}

impl Rows {
    /// One in each period.
    fn every(first: usize, period: usize) -> Self {
        Self { first, stride: period, count: 1, period }
    }
}

/// The curve points of the rows that one statement names. A verifying key keeps them.
pub(crate) struct RowPoints(ForkSafeMutex<HashMap<Rows, Arc<[Column; 2]>>>);

impl Default for RowPoints {
    fn default() -> Self {
        Self(ForkSafeMutex::new(HashMap::new()))
    }
}

impl RowPoints {
    fn get(&self, statement: &Statement, rows: Rows) -> Result<Arc<[Column; 2]>, Error> {
        if let Some(points) = self.0.lock().get(&rows) {
            return Ok(points.clone());
        }
        let first = statement.domain.point(rows.first * statement.spread);
        let log_order = (statement.system.height / rows.stride).ilog2();
        let points = coset_points(statement.curve(), &first, log_order, rows.count.ilog2())?;
        Ok(self.0.lock().entry(rows).or_insert(points.into()).clone())
    }
}

struct Lagrange<'a> {
    statement: &'a Statement,
    points: &'a RowPoints,
    z: &'a Point,
    known: HashMap<Rows, Column>,
}

impl Lagrange<'_> {
    /// The twiddles of a column that repeats after `period` rows of the domain, as fractions.
    fn twiddles<T: Operand>(&self, x: T, y: T, period: usize) -> Vec<(T, T)> {
        let (statement, one) = (self.statement, x.lift(&self.statement.field().one()));
        let mut line = line_twiddles(statement.curve(), x.clone(), one, statement.log_size() - 1);
        let down = (statement.log_size() - period.ilog2()) as usize;
        let merged = line.drain(..down).fold((x, y), |a, b| (a.0 * b.0, a.1 * b.1));
        [merged].into_iter().chain(line).collect()
    }

    /// The numerator and denominator of `Lag_r(z)`, for the row `r` at `(x, y)`.
    fn fraction<T: Operand>(
        &self,
        x: T,
        y: T,
        at_z: &[(Scalar, Scalar)],
        scale: &Scalar,
    ) -> [T; 2] {
        let start = [x.lift(&scale.field().one()), x.lift(scale)];
        let factors = self.twiddles(x, y, 1 << at_z.len()).into_iter().zip(at_z);
        factors.fold(start, |[above, below], ((denominator, numerator), z)| {
            [above * (numerator.clone() * &z.0 + denominator * &z.1), below * numerator]
        })
    }

    fn compute(&self, rows: Rows) -> Result<Column, Error> {
        let (kernel, field) = (self.statement.kernel(), self.statement.field());
        let period = rows.period * self.statement.spread;
        if period == 1 {
            return Ok(field.list(&[field.one()]));
        }
        let [xs, ys] = &*self.points.get(self.statement, rows)?;
        let at_z = self.twiddles(self.z.x.clone(), self.z.y.clone(), period);
        let scale = at_z.iter().fold(field.integer(period as u64), |product, z| product * &z.0);
        if rows.count < MIN_VECTOR_ROWS {
            let points = xs.cells().iter().zip(ys.cells().iter());
            let fractions = points.map(|(x, y)| self.fraction(x, y, &at_z, &scale));
            let weights: Vec<_> =
                fractions.map(|[above, below]| above * below.inverted()).collect();
            return Ok(field.list(&weights));
        }
        let (mut above, mut below) = (field.zeros(rows.count)?, field.zeros(rows.count)?);
        let outputs = [&mut above, &mut below].map(GridMut::column);
        kernel
            .map([xs, ys].map(Grid::column), outputs, |[x, y]| self.fraction(x, y, &at_z, &scale));
        kernel.multiply(above.cells_mut(), kernel.inverses(below)?.cells());
        Ok(above)
    }

    fn weights(&mut self, rows: Rows) -> Result<&Column, Error> {
        if !self.known.contains_key(&rows) {
            self.known.insert(rows, self.compute(rows)?);
        }
        Ok(&self.known[&rows])
    }

    /// `Lag_r(z)` for each row of a run. They are cut from a power of two of rows, at an end of the
    /// trace if possible, so that similar runs share the work.
    fn run(&mut self, run: Range<usize>) -> Result<Vec<Scalar>, Error> {
        let period = self.statement.system.height;
        let rows = match run.len() {
            0 => return Ok(Vec::new()),
            1 => Rows::every(run.start, period),
            len if run.start < len => {
                Rows { first: 0, stride: 1, count: run.end.next_power_of_two(), period }
            }
            len => {
                let count = len.next_power_of_two();
                Rows { first: run.start.min(period - count), stride: 1, count, period }
            }
        };
        Ok(self.weights(rows)?.range(run.start - rows.first..run.end - rows.first).iter().collect())
    }

    /// The selector of a region at `z`, from its own rows or from the others if those are fewer.
    fn selector(&mut self, region: Range<usize>) -> Result<Scalar, Error> {
        let (height, zero) = (self.statement.system.height, self.statement.field().zero());
        let mut sum = |run| Ok::<_, Error>(self.run(run)?.iter().fold(zero.clone(), |a, b| a + b));
        if 2 * region.len() < height {
            return sum(region);
        }
        let others = sum(0..region.start)? + sum(region.end..height)?;
        Ok(self.weights(Rows::every(0, 1))?.get(0) - others)
    }
}

/// `C(z)`, from the trace's cells in the frame at `z`.
pub(crate) fn composition_at(
    statement: &Statement,
    points: &RowPoints,
    instance: &Instance,
    composition: &Composition,
    z: &Point,
    mut frame: Vec<Scalar>,
) -> Result<Scalar, Error> {
    let system = &statement.system;
    let mut lagrange = Lagrange { statement, points, z, known: HashMap::new() };
    for cycle in &system.periodic {
        let rows = Rows { first: 0, stride: 1, count: cycle.len(), period: cycle.len() };
        frame.push(cycle.cells().dot(lagrange.weights(rows)?.cells()));
    }
    for region in system.regions.iter().filter(|_| statement.header.has_selectors()) {
        frame.push(lagrange.selector(region.clone())?);
    }
    let Composition { constraint_weights, exempt_values, claim_weights } = composition;
    let mut sum = combined_constraints(statement, &instance.parameters, constraint_weights, &frame);

    let exempt_weights = lagrange.run(system.height - exempt_values.len()..system.height)?;
    for (value, weight) in exempt_values.iter().zip(exempt_weights) {
        sum = sum - weight * value;
    }
    for (claim, weight) in instance.claims.iter().zip(claim_weights) {
        let (first, stride, count) = (claim.first, claim.stride, claim.values.len());
        let selector = lagrange.weights(Rows::every(first, stride))?.get(0);
        let weights = lagrange.weights(Rows { first, stride, count, period: count * stride })?;
        let claimed = claim.values.cells().dot(weights.cells());
        sum = sum + (selector * &frame[claim.column] - claimed) * weight;
    }
    Ok(sum)
}
