//! The openings at the random point, and the one function whose low degree vouches for them all.
//!
//! A column is `even(x) + odd(x)·y/x`, so its two parts at `x_z` give its values at `±z`, and
//! `(f − even(x_z) − odd(x_z)·y/x) / (x − x_z)` is again a column. Let `z_j` be `z` moved by the
//! `j`-th offset, and `h_j` the random combination of the columns that are opened there. Then the
//! DEEP function is
//!
//! ```text
//! D = Σ_j δ_j·(h_j − h_j's parts at z_j) / (x − x(z_j)),    δ_0 = 1
//! ```
//!
//! A hiding proof adds its last committed column, the mask `M`, which is not opened.

use std::collections::BTreeMap;

use super::weighted_sum;
use crate::Error;
use crate::commit::Transcript;
use crate::curve::Point;
use crate::field::{Column, Grid, GridMut, Scalar};
use crate::kernel::{Formula, Kernel, Term};
use crate::stark::statement::Statement;

pub(crate) struct Openings {
    /// `z`, and then one point for each of the system's shifts.
    pub points: Vec<Point>,
    /// Point by point, the even and the odd part of each column that is opened there.
    pub parts: Column,
}

impl Openings {
    /// For each point, the columns that are opened there.
    pub fn columns(statement: &Statement) -> impl Iterator<Item = Vec<usize>> {
        let shifted = statement.system.shifts.iter().map(|shift| shift.columns.clone());
        [(0..statement.opened_width()).collect()].into_iter().chain(shifted)
    }

    /// Each point with its columns, their even parts and their odd parts.
    fn by_point(
        &self,
        statement: &Statement,
    ) -> impl Iterator<Item = (&Point, Vec<usize>, [Vec<Scalar>; 2])> {
        let mut first = 0;
        self.points.iter().zip(Self::columns(statement)).map(move |(point, columns)| {
            let own = self.parts.range(first..first + 2 * columns.len());
            first += own.len();
            let every_other = |part| (part..own.len()).step_by(2).map(|i| own.get(i)).collect();
            (point, columns, [0, 1].map(every_other))
        })
    }

    /// The trace's cells in the frame at `z`, and the values of the quotient's columns there.
    pub fn values(&self, statement: &Statement) -> (Vec<Scalar>, Vec<Scalar>) {
        let mut values = Vec::new();
        for (point, _, [even, odd]) in self.by_point(statement) {
            let twiddle = &point.y * point.x.inverted();
            values.extend(even.into_iter().zip(odd).map(|(even, odd)| even + odd * &twiddle));
        }
        let quotient = values.drain(statement.system.width()..statement.opened_width()).collect();
        (values, quotient)
    }
}

/// One term of `D`.
struct Pole {
    x: Scalar,
    /// The parts of `h_j` there.
    even: Scalar,
    odd: Scalar,
    /// `δ_j`.
    weight: Scalar,
}

pub(crate) struct Deep {
    kernel: Kernel,
    column_weights: Vec<Scalar>,
    poles: Vec<Pole>,
    /// For each set of poles, the columns that are opened at just those. They are summed once.
    groups: BTreeMap<Vec<usize>, Vec<usize>>,
}

impl Deep {
    pub fn draw(statement: &Statement, openings: &Openings, transcript: &mut Transcript) -> Self {
        let field = statement.field();
        let column_weights = transcript.scalars(field, statement.opened_width());
        let later_weights = transcript.scalars(field, openings.points.len() - 1);
        let (mut poles, mut poles_of) = (Vec::new(), vec![Vec::new(); column_weights.len()]);
        let weights = [field.one()].into_iter().chain(later_weights);
        for ((point, columns, parts), weight) in openings.by_point(statement).zip(weights) {
            columns.iter().for_each(|&column| poles_of[column].push(poles.len()));
            let weights = || columns.iter().map(|&column| &column_weights[column]);
            let [even, odd] =
                parts.each_ref().map(|parts| weighted_sum(parts.iter().zip(weights())));
            poles.push(Pole { x: point.x.clone(), even, odd, weight });
        }
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (column, poles) in poles_of.into_iter().enumerate() {
            groups.entry(poles).or_default().push(column);
        }
        Self { kernel: statement.kernel().clone(), column_weights, poles, groups }
    }

    /// `D` at some points of the LDE, followed by `D` at their negatives. `rows` has the committed
    /// columns at the former, and at the latter.
    pub fn on_pairs(&self, [xs, ys]: &[Column; 2], rows: [Vec<Grid>; 2]) -> Result<Column, Error> {
        let (kernel, field) = (&self.kernel, self.kernel.field());
        let denominators = kernel.compute([xs.cells()], |[x]| {
            self.poles.iter().fold(x, |product, pole| product * (x - &pole.x))
        })?;
        let (inverses, mut values) = (kernel.inverses(denominators)?, field.zeros(2 * xs.len())?);
        let halves = GridMut::column(&mut values).halves();
        for ((rows, output), is_negated) in rows.into_iter().zip(halves).zip([false, true]) {
            let points = [xs, ys, &inverses].map(Grid::column);
            let inputs: Vec<_> = points.into_iter().chain(rows).collect();
            let formula = Formula::record(field, inputs.len(), &mut |terms| {
                let (x, y, row) =
                    (terms[0], if is_negated { -terms[1] } else { terms[1] }, &terms[3..]);
                let deep = self.numerator(row, x, y) * terms[2];
                vec![row.get(self.column_weights.len()).map_or(deep, |&mask| deep + mask)]
            });
            kernel.run(&kernel.compile(&formula), &inputs, &mut [output]);
        }
        Ok(values)
    }

    /// `D` without its mask, times `x·Π_j (x − x(z_j))`.
    fn numerator<'a>(&self, row: &[Term<'a>], x: Term<'a>, y: Term<'a>) -> Term<'a> {
        let mut sums: Vec<_> = self.poles.iter().map(|pole| x.constant(&-&pole.even)).collect();
        for (poles, columns) in &self.groups {
            let sum = weighted_sum(columns.iter().map(|&c| (&row[c], &self.column_weights[c])));
            poles.iter().for_each(|&pole| sums[pole] = sums[pole] + sum);
        }
        let fractions = (self.poles.iter().zip(sums))
            .map(|(pole, sum)| ((sum * x - y * &pole.odd) * &pole.weight, x - &pole.x));
        fractions.reduce(|(a, b), (c, d)| (a * d + c * b, b * d)).expect("`z` is a pole").0
    }
}
