//! The openings at the random point, and the one function whose low degree vouches for them all.
//!
//! A column is `even(x) + odd(x)·y/x`, so its two parts at `x_z` give its values at `±z`, and
//! `(f − even(x_z) − odd(x_z)·y/x) / (x − x_z)` is again a column. With `g` the random combination of
//! the trace's columns and `h` that of the trace's and the quotient's, the DEEP function is
//!
//! ```text
//! D = (h − h's parts at z)/(x − x_z) + δ·(g − g's parts at z')/(x − x_z')
//! ```
//!
//! where `z'` is one row of the AIR after `z`. A hiding proof adds its last committed column, the
//! mask `M`, which is not opened at `z`.

use super::composition::weighted_sum;
use crate::Point;
use crate::ark::typed::Ring;
use crate::stark::ProofField;
use crate::stark::proof::Transcript;

/// Even and odd parts in turn: of every opened column at `z`, then of the trace's at `z'`.
pub(crate) struct Openings<F> {
    pub points: [Point<F>; 2],
    pub parts: Vec<F>,
    /// The trace's columns, and those with the quotient's.
    pub trace_width: usize,
    pub total_width: usize,
}

impl<F: ProofField> Openings<F> {
    fn parts_at(&self, point: usize) -> &[[F; 2]] {
        let (here, next) = self.parts.as_chunks().0.split_at(self.total_width);
        [here, next][point]
    }

    /// The columns' values at `z` (0) or `z'` (1).
    pub fn values_at(&self, point: usize) -> Vec<F> {
        let twiddle = self.points[point].y() / self.points[point].x();
        self.parts_at(point).iter().map(|&[even, odd]| even + odd * twiddle).collect()
    }
}

pub(crate) struct Deep<F> {
    column_weights: Vec<F>,
    next_weight: F,
    trace_width: usize,
    /// For `z` and `z'`: its `x`, and the combined even and odd parts.
    poles: [(F, F, F); 2],
}

impl<F: ProofField> Deep<F> {
    pub fn draw(openings: &Openings<F>, transcript: &mut Transcript) -> Self {
        let column_weights = transcript.elements(openings.total_width);
        let poles = [0, 1].map(|point| {
            let (even, odd): (Vec<F>, Vec<F>) =
                openings.parts_at(point).iter().map(|&[even, odd]| (even, odd)).unzip();
            (
                openings.points[point].x(),
                weighted_sum(&even, &column_weights),
                weighted_sum(&odd, &column_weights),
            )
        });
        Self {
            column_weights,
            next_weight: transcript.element(),
            trace_width: openings.trace_width,
            poles,
        }
    }

    /// What `evaluate` needs inverted. It is zero at no point of the LDE.
    pub fn denominator<T: Ring<F>>(&self, x: T) -> T {
        x * (x - self.poles[0].0) * (x - self.poles[1].0)
    }

    /// `D` at `(x, y)`, where the committed columns have the values `row`.
    pub fn evaluate<T: Ring<F>>(&self, row: &[T], x: T, y: T, inverse_denominator: T) -> T {
        let (trace, quotient) = row.split_at(self.trace_width);
        let g = weighted_sum(trace, &self.column_weights);
        let h = g + weighted_sum(quotient, &self.column_weights[self.trace_width..]);
        let [(x_z, even, odd), (x_next, next_even, next_odd)] = self.poles;
        let here = ((h - even) * x - y * odd) * (x - x_next);
        let next = ((g - next_even) * x - y * next_odd) * (x - x_z);
        let deep = (here + next * self.next_weight) * inverse_denominator;
        row.get(self.column_weights.len()).map_or(deep, |&mask| deep + mask)
    }
}
