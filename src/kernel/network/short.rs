//! Transforms of a few rows, where planning a tile would cost more than its arithmetic.
//!
//! Several sets of columns share one group of rows, so that each layer is one call for them all.

use super::plan::{Pass, Stage};
use super::table::Table;
use super::transform::Side;
use crate::field::Layout;
use crate::kernel::arithmetic::{
    Arithmetic, Buffer, Butterflies, Butterfly, Direction, Factors, Hints, LaneCells, Lead,
    MAX_LANES, Passage, Rows, Shape,
};
use crate::kernel::threads::share;

/// The rows in a batch, and so the most that a column may have.
const BATCH_ROWS: usize = 32;

/// Longer columns than this gain from a tile's prefetching, unless they are few.
const MAX_UNPLANNED_ROWS: usize = 16;

pub(super) fn suits(layout: &Layout) -> bool {
    layout.rows <= if layout.columns <= MAX_LANES { BATCH_ROWS } else { MAX_UNPLANNED_ROWS }
}

/// # Safety
/// As for [`super::transform::transform`], and the shape must be one that [`suits`].
pub(super) unsafe fn transform(
    a: &dyn Arithmetic,
    source: &Side,
    scale: Option<&Buffer>,
    targets: &[Side],
) {
    let (shape, len) = (a.shape(), source.layout.rows);
    let (log_n, sets) = (len.ilog2(), source.layout.columns.div_ceil(shape.lanes));
    let cost = shape.lanes * len * (log_n as usize + 1) * (targets.len() + 1) / 2;
    share(sets, cost, &|jobs| {
        let sets_per_batch = (BATCH_ROWS >> log_n).min(jobs.len()).max(1);
        let room = sets_per_batch * len;
        let buffer = Buffer::new(room * shape.row_bytes * targets.len().min(2));
        let coefficients = buffer.rows(shape);
        for first_set in jobs.clone().step_by(sets_per_batch) {
            let count = sets_per_batch.min(jobs.end - first_set) * len;
            let batch = Batch { arithmetic: a, shape, log_n, first_set, count };
            // SAFETY: the columns belong to this job alone. The buffer has room for their rows, and
            // for a copy if there are several targets.
            unsafe {
                batch.each_passage(source, coefficients, |passage| a.load_weighted(passage));
                let mut terms = batch.network(source, Direction::Inverse, coefficients, 1);
                if let Some(scale) = scale {
                    let factors = Factors::constant(scale.at(0));
                    a.mul(coefficients, &factors, coefficients, count, &Hints::default());
                    terms = 1;
                }
                for (index, target) in targets.iter().enumerate() {
                    let mut rows = coefficients;
                    if target.twiddles.is_some() && index + 1 < targets.len() {
                        rows = coefficients.skip(room);
                        rows.first.copy_from_nonoverlapping(coefficients.first, count * rows.step);
                    }
                    batch.network(target, Direction::Forward, rows, terms);
                    batch.each_passage(target, rows, |passage| a.store_weighted(passage));
                }
            }
        }
    });
}

/// Sets of one column a lane, one set after the other in `count` rows.
struct Batch<'a> {
    arithmetic: &'a dyn Arithmetic,
    shape: Shape,
    log_n: u32,
    first_set: usize,
    count: usize,
}

impl Batch<'_> {
    fn factors(&self, table: &Table) -> Factors {
        let stage = Stage { low: 0, layers: self.log_n };
        table.of_tile(Pass::whole(self.log_n), 0, false).twiddles(stage, 0)
    }

    /// Calls `visit` with each evenly spaced stretch of each set. The last column fills spare lanes.
    #[inline(always)]
    fn each_passage(&self, side: &Side, rows: Rows, visit: impl Fn(&Passage)) {
        let (layout, weights) = (side.layout, side.weights.map(|table| self.factors(table)));
        let (count, mut lanes) = (layout.run_end(0), [core::ptr::null_mut(); MAX_LANES]);
        let mut done = 0;
        while done < self.count {
            let (set, row) = (self.first_set + (done >> self.log_n), done & (layout.rows - 1));
            for (lane, cell) in lanes[..self.shape.lanes].iter_mut().enumerate() {
                *cell = layout.cell((set * self.shape.lanes + lane).min(layout.columns - 1), row).0;
            }
            visit(&Passage {
                cells: LaneCells { lanes: &lanes, offset: 0, step: layout.cell(0, row).1 },
                rows: rows.skip(done),
                count,
                weights: weights.map(|weights| weights.skip(row)),
                lead: Lead::default(),
                hints: Hints::default(),
            });
            done += count;
        }
    }

    /// Runs the side's network, if it has one. Takes and returns the most terms in a row.
    ///
    /// # Safety
    /// The rows must be the batch's, and the twiddles the arithmetic's for columns of this length.
    unsafe fn network(&self, side: &Side, direction: Direction, rows: Rows, mut terms: u32) -> u32 {
        let Some(twiddles) = side.twiddles.map(|table| self.factors(table)) else { return terms };
        let is_forward = direction == Direction::Forward;
        let grown = |terms: u32| if is_forward { terms + 1 } else { 2 * terms };
        let mut list = [Butterfly { low: 0, high: 0, factor: 0 }; BATCH_ROWS / 2];
        let list = &mut list[..self.count / 2];
        for step in 0..self.log_n {
            let distance = 1 << if is_forward { step } else { self.log_n - 1 - step };
            for (pair, butterfly) in list.iter_mut().enumerate() {
                *butterfly = Butterfly::of(&self.shape, pair, distance, rows.step, &twiddles);
            }
            let (form, factors) = (twiddles.form, twiddles.address(&self.shape, 0));
            let work = Butterflies {
                direction,
                layer_len: list.len(),
                distance,
                list,
                rows: rows.first,
                form,
                factors,
            };
            // SAFETY: the caller's contract, and the reduction keeps the sums within the headroom.
            unsafe {
                if grown(terms) > self.shape.headroom {
                    self.arithmetic.reduce(rows, self.count);
                    terms = 1;
                }
                self.arithmetic.butterflies(&work, &Hints::default());
            }
            terms = grown(terms);
        }
        terms
    }
}
