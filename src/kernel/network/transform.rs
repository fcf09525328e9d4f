//! One inverse network followed by any number of forward networks, in passes over memory.
//!
//! Each pass loads a tile of lines, runs its layers in cache and stores the tile back. The passes
//! work in the targets' own memory, so the only scratch space is two tiles a thread. With three
//! passes and two targets:
//!
//! ```text
//! source ─ inverse 2 ─▶ work ─ inverse 1 ─▶ work ─ inverse 0, scale ─┬─ forward 0 ─▶ target 0
//!                                                                    └─ forward 0 ─▶ target 1
//! then forward 1 and forward 2, in place in each target
//! ```
//!
//! `work` is the last target. Pass 0, the narrowest, ends the inverse network and starts every
//! forward one on the same tile, so the coefficients reach memory only in a target without
//! twiddles.

use super::cells::{Lines, is_large};
use super::pipeline::{Pipeline, Place, Task, Then};
use super::plan::{MAX_LOG_TILE, passes};
use super::short;
use super::table::{Table, TileFactors};
use crate::field::Layout;
use crate::kernel::arithmetic::{Arithmetic, Buffer, Direction, MAX_LANES};
use crate::kernel::pass::{Pass, Side, fills_lanes};
use crate::kernel::threads::share;

/// Multiplies the coefficients by the canonical row in `scale` on the way.
///
/// # Safety
/// All layouts must be of the arithmetic's field type and of equal dimensions, with a power of two
/// of rows, and all tables the arithmetic's for that many rows. The source must be readable and the
/// targets writable. No two cells may overlap, except that the source may be exactly the last
/// target.
pub(in crate::kernel) unsafe fn transform(
    a: &dyn Arithmetic,
    source: &Side<Table>,
    scale: Option<&Buffer>,
    targets: &[Side<Table>],
) {
    let Some(work) = targets.last().map(|target| target.layout) else { return };
    if short::suits(work, a.spec().lanes) {
        // SAFETY: the caller's contract.
        return unsafe { short::transform(a, source, scale, targets) };
    }
    let (log_n, lanes) = (work.rows.ilog2(), a.spec().lanes);
    let is_one_tile = log_n <= MAX_LOG_TILE && fills_lanes(work.columns, lanes);
    let plan = if is_one_tile { vec![Pass::narrowest(log_n)] } else { passes(log_n) };

    let mut from = source.layout;
    if source.twiddles.is_some() {
        for &pass in plan[1..].iter().rev() {
            // SAFETY: `from` is the source or `work`; the rest is this function's contract.
            unsafe { wide_pass(a, pass, Direction::Inverse, &[(from, source, work)]) };
            from = work;
        }
    }
    // SAFETY: as above.
    unsafe { narrow_pass(a, plan[0], from, source, scale, targets) };

    let networks = targets.iter().filter(|target| target.twiddles.is_some());
    let in_place: Vec<_> = networks.map(|target| (target.layout, target, target.layout)).collect();
    for &pass in &plan[1..] {
        // SAFETY: each target is read and written in place.
        unsafe { wide_pass(a, pass, Direction::Forward, &in_place) };
    }
}

/// The pass of stride 1. All its lines have phase 0, so any of them can share a tile.
///
/// # Safety
/// As for `transform`, with `from` in the source's place.
unsafe fn narrow_pass(
    a: &dyn Arithmetic,
    pass: Pass,
    from: &Layout,
    source: &Side<Table>,
    scale: Option<&Buffer>,
    targets: &[Side<Table>],
) {
    let (lanes, line_count) = (a.spec().lanes, from.rows / pass.rows() * from.columns);
    let cost = lanes * pass.rows() * (pass.log_rows as usize + 1) * (targets.len() + 1) / 2;
    let select = |table: &Table| table.of_tile(pass, 0, false);
    share(line_count.div_ceil(lanes), cost, &|jobs| {
        let mut line = jobs.start * lanes;
        let mut start = (line % from.columns, line / from.columns * pass.rows());
        // A tile takes the next lines, counting columns first. Spare lanes repeat the last line.
        let mut next_lines = || {
            let mut lines = Lines { pass, lanes, starts: [start; MAX_LANES] };
            for lane in &mut lines.starts[..lanes] {
                (*lane, line) = (start, line + 1);
                if line < line_count {
                    let (column, row) = start;
                    start = if column + 1 < from.columns {
                        (column + 1, row)
                    } else {
                        (0, row + pass.rows())
                    };
                }
            }
            lines
        };
        let (mut following, weights) = (next_lines(), source.weights_of(pass).map(select));
        // SAFETY: the lines are in range.
        let mut pipeline =
            unsafe { Pipeline::new(a, pass, Place { layout: from, lines: &following, weights }) };
        for job in jobs.clone() {
            let lines = core::mem::replace(&mut following, next_lines());
            let next =
                (job + 1 < jobs.end).then_some(Place { layout: from, lines: &following, weights });
            for (index, target) in targets.iter().enumerate() {
                let weights = target.weights_of(pass).map(select);
                let task = Task {
                    inverse: source.twiddles.filter(|_| index == 0).map(select),
                    scale: scale.filter(|_| index == 0),
                    forward: target.twiddles.map(select),
                    output: Place { layout: target.layout, lines: &lines, weights },
                    then: if index + 1 < targets.len() { Then::Keep } else { Then::Load(next) },
                };
                // SAFETY: the lines are in range, and belong to this job alone.
                unsafe { pipeline.run(task) };
            }
        }
    });
}

/// One tile of a wide pass.
#[derive(Clone, Copy)]
struct WideTile<'a> {
    lines: Lines,
    from: &'a Layout,
    to: &'a Layout,
    twiddles: Option<TileFactors>,
    weights: Option<TileFactors>,
}

impl WideTile<'_> {
    fn input(&self, direction: Direction) -> Place<'_> {
        let weights = self.weights.filter(|_| direction == Direction::Inverse);
        Place { layout: self.from, lines: &self.lines, weights }
    }

    fn task<'a>(&'a self, direction: Direction, next: Option<&'a Self>) -> Task<'a> {
        let is_forward = direction == Direction::Forward;
        let weights = self.weights.filter(|_| is_forward);
        Task {
            inverse: self.twiddles.filter(|_| !is_forward),
            scale: None,
            forward: self.twiddles.filter(|_| is_forward),
            output: Place { layout: self.to, lines: &self.lines, weights },
            then: Then::Load(next.map(|next| next.input(direction))),
        }
    }
}

/// Any pass but the narrowest. Each route reads its first layout, uses the side's tables, and writes
/// its last layout.
///
/// A job is `lanes` neighbouring phases of one block, in all columns. The lanes of a tile take
/// whatever is contiguous in memory. In a row-major matrix that is `lanes` columns of one phase,
/// which share their twiddles. Otherwise, and for leftover columns, it is the job's phases in one
/// column.
///
/// # Safety
/// As for `transform`; each `from` is its own `to` or overlaps no `to`.
unsafe fn wide_pass(
    a: &dyn Arithmetic,
    pass: Pass,
    direction: Direction,
    routes: &[(&Layout, &Side<Table>, &Layout)],
) {
    let Some(&(_, _, matrix)) = routes.first() else { return };
    let (lanes, is_large) = (a.spec().lanes, is_large(matrix));
    let side_by_side = if matrix.is_row_major() { matrix.columns / lanes * lanes } else { 0 };
    let cost = lanes * pass.rows() * pass.log_rows as usize * matrix.columns * routes.len() / 2;
    share(matrix.rows / pass.rows() / lanes, cost, &|jobs| {
        // A tile is stored while the next one is loaded, so it runs only once the next is known.
        let mut waiting: Option<(Pipeline, WideTile)> = None;
        let mut run = |starts: [(usize, usize); MAX_LANES], per_lane: bool, route: usize| {
            let (from, side, to) = routes[route];
            let (lines, (column, row)) = (Lines { pass, lanes, starts }, starts[0]);
            // The tiles of column 0 are the first to read their part of a table. Those of later
            // columns find it in cache.
            let is_cold = is_large && column == 0;
            let select = |table: &Table| {
                let factors = table.of_tile(pass, row & (pass.stride() - 1), per_lane);
                TileFactors { is_cold: is_cold && factors.is_in_order_of_use, ..factors }
            };
            let (twiddles, weights) =
                (side.twiddles.map(select), side.weights_of(pass).map(select));
            let next = WideTile { lines, from, to, twiddles, weights };
            // SAFETY: the lines are in range, and belong to this tile alone.
            unsafe {
                if let Some((pipeline, tile)) = &mut waiting {
                    pipeline.run(tile.task(direction, Some(&next)));
                    *tile = next;
                } else {
                    waiting = Some((Pipeline::new(a, pass, next.input(direction)), next));
                }
            }
        };
        for job in jobs {
            let first = pass.first_row(job * lanes);
            for row in first..first + lanes {
                for route in 0..routes.len() {
                    for column in (0..side_by_side).step_by(lanes) {
                        run(core::array::from_fn(|lane| (column + lane, row)), false, route);
                    }
                }
            }
            for column in side_by_side..matrix.columns {
                for route in 0..routes.len() {
                    run(core::array::from_fn(|lane| (column, first + lane)), true, route);
                }
            }
        }
        if let Some((pipeline, tile)) = &mut waiting {
            // SAFETY: as above.
            unsafe {
                pipeline.run(tile.task(direction, None));
            }
        }
    });
}
