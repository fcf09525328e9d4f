//! One inverse network followed by any number of forward networks, in passes over memory.
//!
//! Each pass loads a tile of lines, runs its layers in cache and stores the tile back. The passes
//! work in the targets' own memory, so the only scratch space is two tiles a thread. The narrowest
//! pass runs the end of the inverse network and the start of every forward one on the same tile.

use super::plan::{MAX_LOG_TILE, Pass, passes};
use super::port::{Lines, Port};
use super::short;
use super::table::Table;
use super::tile::{Input, Run, Tiling, Transfer};
use crate::field::Layout;
use crate::kernel::arithmetic::{Arithmetic, Buffer, Direction, MAX_LANES};
use crate::kernel::threads::share;

/// Values on one domain with its tables, or coefficients if there are no twiddles.
pub(in crate::kernel) struct Side<'a> {
    pub layout: &'a Layout,
    pub twiddles: Option<&'a Table>,
    pub weights: Option<&'a Table>,
}

impl<'a> Side<'a> {
    /// Only the widest pass has weights.
    pub(super) fn weights_of(&self, pass: Pass) -> Option<&'a Table> {
        self.weights.filter(|_| pass.span() == self.layout.rows)
    }
}

/// Multiplies the coefficients by the canonical row in `scale` on the way.
///
/// # Safety
/// All layouts must be of the arithmetic's field type and of one shape, with a power of two of rows,
/// and all tables the arithmetic's for that many rows. A side with weights must have twiddles. The
/// source must be readable and the targets writable. No two cells may overlap, except that the
/// source may be exactly the last target.
pub(in crate::kernel) unsafe fn transform(
    a: &dyn Arithmetic,
    source: &Side,
    scale: Option<&Buffer>,
    targets: &[Side],
) {
    let Some(work) = targets.last().map(|target| target.layout) else { return };
    if short::suits(work, a.shape().lanes) {
        // SAFETY: the caller's contract.
        return unsafe { short::transform(a, source, scale, targets) };
    }
    let (log_n, lanes) = (work.rows.ilog2(), a.shape().lanes);
    let fills_lanes = work.columns.is_multiple_of(lanes) || work.columns >= 4 * lanes;
    let plan =
        if log_n <= MAX_LOG_TILE && fills_lanes { vec![Pass::whole(log_n)] } else { passes(log_n) };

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
    source: &Side,
    scale: Option<&Buffer>,
    targets: &[Side],
) {
    let (lanes, line_count) = (a.shape().lanes, from.rows / pass.rows() * from.columns);
    let cost = lanes * pass.rows() * (pass.log_rows as usize + 1) * (targets.len() + 1) / 2;
    let select = |table: &Table| table.of_tile(pass, 0, false);
    // Leading coefficients are stored as the inverse network ends.
    let (kept, targets) = match targets {
        [first, rest @ ..] if first.twiddles.is_none() => (Some(first.layout), rest),
        _ => (None, targets),
    };
    let has_own_run = source.twiddles.is_some() || kept.is_some() || targets.len() > 1;
    share(line_count.div_ceil(lanes), cost, &|jobs| {
        let mut tiling = Tiling::new(a, pass.log_rows);
        let (coefficients, copy) =
            (tiling.new_tile(), (targets.len() > 1).then(|| tiling.new_tile()));
        let (mut ports, mut output_port) = ([Port::new(), Port::new()], Port::new());
        let [mut input_port, mut next_port] = ports.each_mut();
        let mut line = jobs.start * lanes;
        let mut start = (line % from.columns, line / from.columns * pass.rows());
        // The last line is repeated to fill the lanes.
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
        let mut following = next_lines();
        next_port.locate(from, &following);
        for job in jobs.clone() {
            let lines = core::mem::replace(&mut following, next_lines());
            core::mem::swap(&mut input_port, &mut next_port);
            let next = (job + 1 < jobs.end).then(|| next_port.locate(from, &following));
            let upcoming = next.filter(|port| port.is_visited_in_order());
            let first_direction =
                if source.twiddles.is_some() { Direction::Inverse } else { Direction::Forward };
            let next_input = next
                .filter(|port| port.is_prefetched() && upcoming.is_none())
                .map(|port| (port, first_direction));
            let weights = source.weights_of(pass).map(select);
            let (mut input, mut scale) =
                (Input::Matrix(Transfer { port: input_port, weights }), scale);
            if has_own_run {
                let output =
                    kept.map(|to| Transfer { port: output_port.locate(to, &lines), weights: None });
                let (direction, twiddles) = (Direction::Inverse, source.twiddles.map(select));
                let upcoming = upcoming.filter(|_| targets.is_empty());
                let run = Run {
                    direction,
                    twiddles,
                    input,
                    scale: scale.take(),
                    output,
                    has_cold_tables: false,
                    upcoming,
                    following: next_input.filter(|_| targets.is_empty()),
                };
                // SAFETY: the lines are in range, and belong to this job alone.
                input = Input::Tile(&coefficients, unsafe { tiling.run(&coefficients, &run) });
            }
            for (index, target) in targets.iter().enumerate() {
                let is_last = index + 1 == targets.len();
                let tile = copy.as_ref().filter(|_| !is_last).unwrap_or(&coefficients);
                let port = match core::ptr::eq(target.layout, from) {
                    true => input_port,
                    false => output_port.locate(target.layout, &lines),
                };
                let output = Some(Transfer { port, weights: target.weights_of(pass).map(select) });
                let upcoming = if is_last {
                    upcoming
                } else {
                    Some(port).filter(|port| port.is_visited_in_order())
                };
                let (direction, twiddles) = (Direction::Forward, target.twiddles.map(select));
                let run = Run {
                    direction,
                    twiddles,
                    input,
                    scale,
                    output,
                    has_cold_tables: false,
                    upcoming,
                    following: next_input.filter(|_| is_last),
                };
                // SAFETY: as above.
                unsafe { tiling.run(tile, &run) };
            }
        }
    });
}

/// A pass whose stride is a multiple of the lanes, for each (from, tables, to) in turn.
///
/// A job is as many neighbouring phases of one block as there are lanes. The lanes take whatever is
/// adjacent in memory: columns of a row-major matrix, which share their twiddles, and otherwise the
/// phases.
///
/// # Safety
/// As for `transform`; each `from` is its own `to` or overlaps no `to`.
unsafe fn wide_pass(
    a: &dyn Arithmetic,
    pass: Pass,
    direction: Direction,
    steps: &[(&Layout, &Side, &Layout)],
) {
    let Some(&(_, _, shape)) = steps.first() else { return };
    let lanes = a.shape().lanes;
    let side_by_side = if shape.is_row_major() { shape.columns / lanes * lanes } else { 0 };
    let jobs_per_block = pass.stride() / lanes;
    let cost = lanes * pass.rows() * pass.log_rows as usize * shape.columns * steps.len() / 2;
    share(shape.rows / pass.span() * jobs_per_block, cost, &|jobs| {
        let mut tiling = Tiling::new(a, pass.log_rows);
        let (tile, mut ports, mut output_port) =
            (tiling.new_tile(), [Port::new(), Port::new()], Port::new());
        let [mut input_port, mut next_port] = ports.each_mut();
        // Each tile waits for the next, so that it can ask for that one's first rows.
        let mut waiting: Option<(Lines, bool, usize)> = None;
        let mut run_waiting = |next: Option<(Lines, bool, usize)>| {
            core::mem::swap(&mut input_port, &mut next_port);
            let following =
                next.as_ref().map(|(lines, _, step)| next_port.locate(steps[*step].0, lines));
            let Some((lines, per_lane, step)) = core::mem::replace(&mut waiting, next) else {
                return;
            };
            let ((from, side, to), (column, row)) = (steps[step], lines.starts[0]);
            let select = |table: &Table| table.of_tile(pass, row & (pass.stride() - 1), per_lane);
            let weights = side.weights_of(pass).map(select);
            let weights_if = |wanted| weights.filter(|_| direction == wanted);
            let port =
                if core::ptr::eq(from, to) { &*input_port } else { output_port.locate(to, &lines) };
            let run = Run {
                direction,
                twiddles: side.twiddles.map(select),
                input: Input::Matrix(Transfer {
                    port: input_port,
                    weights: weights_if(Direction::Inverse),
                }),
                scale: None,
                output: Some(Transfer { port, weights: weights_if(Direction::Forward) }),
                has_cold_tables: column == 0 && row & (lanes - 1) == 0 && port.is_prefetched(),
                upcoming: None,
                following: following
                    .filter(|port| port.is_prefetched())
                    .map(|port| (port, direction)),
            };
            // SAFETY: the lines are in range, and belong to this job alone.
            unsafe { tiling.run(&tile, &run) };
        };
        let mut run = |starts: [(usize, usize); MAX_LANES], per_lane: bool| {
            for step in 0..steps.len() {
                run_waiting(Some((Lines { pass, lanes, starts }, per_lane, step)));
            }
        };
        for job in jobs {
            let first = job / jobs_per_block * pass.span() + job % jobs_per_block * lanes;
            for row in first..first + lanes {
                for column in (0..side_by_side).step_by(lanes) {
                    run(core::array::from_fn(|lane| (column + lane, row)), false);
                }
            }
            for column in side_by_side..shape.columns {
                run(core::array::from_fn(|lane| (column, first + lane)), true);
            }
        }
        run_waiting(None);
    });
}
