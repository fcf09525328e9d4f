//! Transforms of a few rows, where planning a tile would cost more than its arithmetic.
//!
//! A *set* is one line for each lane. A *batch* puts several sets one after the other in a small
//! buffer, so that one call runs a layer on them all. There are no stages, and no prefetching.

use super::plan::Stage;
use super::table::Table;
use crate::field::Layout;
use crate::kernel::arithmetic::{
    Arithmetic, Buffer, Butterflies, Butterfly, Direction, Factors, LaneCells, MAX_LANES, Rows,
    Spec, Transfer,
};
use crate::kernel::pass::{Pass, Side};
use crate::kernel::threads::share;

/// The rows in a batch, and so the most that a line may have.
const BATCH_ROWS: usize = 32;

/// In a matrix of more than 8 columns, longer columns than this gain from a tile's prefetching.
const MAX_UNPLANNED_ROWS: usize = 16;

/// A lone column of up to this many rows takes two passes of short lines.
const MAX_LONE_ROWS: usize = BATCH_ROWS * BATCH_ROWS;

pub(super) fn suits(layout: &Layout, lanes: usize) -> bool {
    let most = match layout.columns {
        1 if lanes > 1 => MAX_LONE_ROWS,
        ..=MAX_LANES => BATCH_ROWS,
        _ => MAX_UNPLANNED_ROWS,
    };
    layout.rows <= most
}

/// # Safety
/// As for [`super::transform::transform`], and the layout must be one that [`suits`].
pub(super) unsafe fn transform(
    a: &dyn Arithmetic,
    source: &Side<Table>,
    scale: Option<&Buffer>,
    targets: &[Side<Table>],
) {
    let Some(work) = targets.last().map(|target| target.layout) else { return };
    let log_n = work.rows.ilog2();
    // A lone column is cut in two passes as soon as the wide one has a line for every lane. The
    // narrow one may leave lanes idle, but far fewer than a single pass would.
    let log_lanes = a.spec().lanes.ilog2();
    if work.columns > 1 || log_lanes == 0 || log_n <= log_lanes {
        // SAFETY: the caller's contract.
        return unsafe { run_pass(a, Pass::narrowest(log_n), source, scale, targets) };
    }
    let (narrow, mut layout) = (log_n.div_ceil(2).max(log_lanes), source.layout);
    let plan = [Pass::narrowest(narrow), Pass { log_stride: narrow, log_rows: log_n - narrow }];
    // SAFETY: the caller's contract. Each pass reads the source, or works in place in a target.
    unsafe {
        if source.twiddles.is_some() {
            run_pass(a, plan[1], source, None, &[Side::bare(work)]);
            layout = work;
        }
        run_pass(a, plan[0], &Side { layout, ..*source }, scale, targets);
        for target in targets.iter().filter(|target| target.twiddles.is_some()) {
            run_pass(a, plan[1], &Side::bare(target.layout), None, core::slice::from_ref(target));
        }
    }
}

/// # Safety
/// As for `transform`. Unless the pass is the whole network, there must be one column, and a wide
/// pass's lines must be a multiple of the lanes.
unsafe fn run_pass(
    a: &dyn Arithmetic,
    pass: Pass,
    source: &Side<Table>,
    scale: Option<&Buffer>,
    targets: &[Side<Table>],
) {
    let (spec, len, log_len) = (a.spec(), pass.rows(), pass.log_rows);
    let sets = ((source.layout.rows >> log_len) * source.layout.columns).div_ceil(spec.lanes);
    let cost = spec.lanes * len * (log_len as usize + 1) * (targets.len() + 1) / 2;
    share(sets, cost, &|jobs| {
        // Only the lines of the narrowest pass all have the same twiddles.
        let most = if pass.log_stride == 0 { BATCH_ROWS >> log_len } else { 1 };
        let sets_per_batch = most.min(jobs.len()).max(1);
        let room = sets_per_batch * len;
        let buffer = Buffer::new(room * spec.row_bytes * targets.len().min(2));
        let coefficients = buffer.rows(spec);
        for first_set in jobs.clone().step_by(sets_per_batch) {
            let count = sets_per_batch.min(jobs.end - first_set) * len;
            let batch = Batch { arithmetic: a, spec, pass, first_set, count };
            // SAFETY: the lines belong to this job alone. The buffer has room for their rows, and
            // for a copy if there are several targets.
            unsafe {
                batch.each_transfer(source, coefficients, |transfer| a.load_weighted(transfer));
                let mut magnitude = batch.network(source, Direction::Inverse, coefficients, 1);
                if let Some(scale) = scale {
                    let factors = Factors::constant(scale.at(0));
                    a.mul(coefficients, &factors, coefficients, count);
                    magnitude = 1;
                }
                for (index, target) in targets.iter().enumerate() {
                    let mut rows = coefficients;
                    if target.twiddles.is_some() && index + 1 < targets.len() {
                        rows = coefficients.skip(room);
                        rows.first.copy_from_nonoverlapping(coefficients.first, count * rows.step);
                    }
                    batch.network(target, Direction::Forward, rows, magnitude);
                    batch.each_transfer(target, rows, |transfer| a.store_weighted(transfer));
                }
            }
        }
    });
}

/// The sets from number `first_set` on, which take `count` rows in all.
struct Batch<'a> {
    arithmetic: &'a dyn Arithmetic,
    spec: Spec,
    pass: Pass,
    first_set: usize,
    count: usize,
}

impl Batch<'_> {
    fn factors(&self, table: &Table) -> Factors {
        let (pass, is_wide) = (self.pass, self.pass.log_stride > 0);
        let phase = if is_wide { self.first_set * self.spec.lanes } else { 0 };
        table.of_tile(pass, phase, is_wide).twiddles(Stage { low: 0, layers: pass.log_rows }, 0)
    }

    /// Calls `visit` with each evenly spaced stretch of each set's cells. Spare lanes repeat the
    /// last line.
    #[inline(always)]
    fn each_transfer(&self, side: &Side<Table>, rows: Rows, visit: impl Fn(&Transfer)) {
        let (layout, pass) = (side.layout, self.pass);
        let weights = side.weights_of(pass).map(|table| self.factors(table));
        // The rows in a stretch. A mirrored layout reverses direction at its middle. A line that
        // spans it has two stretches. Shorter lines may run opposite ways in different lanes, so
        // those go row by row.
        let count = match layout.run_end(0) {
            end if end == layout.rows => pass.rows(),
            end if end < pass.span() => pass.rows() / 2,
            _ => 1,
        };
        let (is_whole, gap) =
            (pass.rows() == layout.rows, if pass.log_stride == 0 { pass.rows() } else { 1 });
        let last_line = (layout.rows >> pass.log_rows) * layout.columns - 1;
        let (mut lanes, mut done) = ([core::ptr::null_mut(); MAX_LANES], 0);
        while done < self.count {
            let (set, row) = (self.first_set + (done >> pass.log_rows), done & (pass.rows() - 1));
            let (first_line, offset) = (set * self.spec.lanes, row << pass.log_stride);
            for (line, cell) in (first_line..).zip(&mut lanes[..self.spec.lanes]) {
                let line = line.min(last_line);
                let (column, first) = if is_whole { (line, 0) } else { (0, line * gap) };
                *cell = layout.cell(column, first + offset).0;
            }
            let step = layout.cell(0, offset).1 << pass.log_stride;
            visit(&Transfer {
                cells: LaneCells::new(&lanes, step),
                rows: rows.skip(done),
                count,
                weights: weights.map(|weights| weights.skip(row)),
                prefetch_distance: 0,
            });
            done += count;
        }
    }

    /// Runs the side's network, if it has one. Takes and returns the largest magnitude of a row.
    ///
    /// # Safety
    /// The rows must be the batch's, and the twiddles the arithmetic's for columns of this length.
    unsafe fn network(
        &self,
        side: &Side<Table>,
        direction: Direction,
        rows: Rows,
        mut magnitude: u32,
    ) -> u32 {
        let Some(twiddles) = side.twiddles.map(|table| self.factors(table)) else {
            return magnitude;
        };
        let is_forward = direction == Direction::Forward;
        let grown = |magnitude: u32| if is_forward { magnitude + 1 } else { 2 * magnitude };
        let mut list = [Butterfly { low: 0, high: 0, factor: 0 }; BATCH_ROWS / 2];
        let list = &mut list[..self.count / 2];
        for step in 0..self.pass.log_rows {
            let distance = 1 << if is_forward { step } else { self.pass.log_rows - 1 - step };
            for (pair, butterfly) in list.iter_mut().enumerate() {
                *butterfly = Butterfly::of(&self.spec, pair, distance, rows.step, &twiddles);
            }
            let (form, factors) = (twiddles.form, twiddles.address(&self.spec, 0));
            let work = Butterflies {
                direction,
                layer_len: list.len(),
                distance,
                list,
                rows: rows.first,
                form,
                factors,
                prefetch_distance: 0,
                upcoming: LaneCells::NONE,
            };
            // SAFETY: the caller's contract, and the reduction keeps the sums within the headroom.
            unsafe {
                if grown(magnitude) > self.spec.headroom {
                    self.arithmetic.reduce(rows, self.count);
                    magnitude = 1;
                }
                self.arithmetic.butterflies(&work);
            }
            magnitude = grown(magnitude);
        }
        magnitude
    }
}
