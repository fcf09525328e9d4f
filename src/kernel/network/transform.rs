//! One inverse network followed by any number of forward networks, in passes over memory.
//!
//! Each pass loads a tile of lines, runs its layers in cache and stores the tile back. The passes
//! work in the targets' own memory, so the only scratch space is two tiles a thread. The narrowest
//! pass runs the end of the inverse network and the start of every forward one on the same tile.

use super::butterflies::{self, Factors};
use super::plan::{MAX_LOG_TILE, Pass, passes};
use super::table::Table;
use super::tile::{self, Lines};
use crate::field::Layout;
use crate::kernel::arithmetic::{Arithmetic, MAX_LANES};
use crate::kernel::threads::share;

/// Values on one domain with its tables, or coefficients if there are no twiddles.
pub(in crate::kernel) struct Side<'a, A: Arithmetic> {
    pub layout: &'a Layout,
    pub twiddles: Option<&'a Table<A>>,
    pub weights: Option<&'a Table<A>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Inverse,
    Forward,
}

/// Multiplies the coefficients by `scale` on the way.
///
/// # Safety
/// All layouts must be of `A`'s field type and of one shape, with a power of two of rows. The
/// source must be readable and the targets writable. No two cells may overlap, except that the
/// source may be exactly the last target.
pub(in crate::kernel) unsafe fn transform<A: Arithmetic>(
    a: &A,
    source: &Side<A>,
    scale: Option<A::Packed>,
    targets: &[Side<A>],
) {
    let Some(work) = targets.last().map(|target| target.layout) else { return };
    let log_n = work.rows.ilog2();
    let fills_lanes = work.columns.is_multiple_of(A::LANES) || work.columns >= 4 * A::LANES;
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

impl<'a, A: Arithmetic> Side<'a, A> {
    /// Only the widest pass has weights.
    fn weights_of(&self, pass: Pass) -> Option<&'a Table<A>> {
        self.weights.filter(|_| pass.span() == self.layout.rows)
    }
}

/// One tile of a wide pass. `select` picks the lines' factors from a table.
///
/// # Safety
/// As for `tile::load` and `tile::store`.
unsafe fn run_tile<'a, A: Arithmetic, T>(
    a: &A,
    tile: &mut Vec<A::Value>,
    lines: &Lines,
    (from, side, to): (&Layout, &Side<'a, A>, &Layout),
    direction: Direction,
    select: impl Fn(&'a Table<A>) -> T,
) where
    for<'t> &'t T: Factors<A>,
{
    let Some(twiddles) = side.twiddles.map(&select) else { return };
    let weights = side.weights_of(lines.pass).map(&select);
    let weights_if = |wanted| weights.as_ref().filter(|_| direction == wanted);
    // SAFETY: the caller's contract.
    unsafe { tile::load(a, from, lines, tile, weights_if(Direction::Inverse)) };
    match direction {
        Direction::Inverse => butterflies::inverse(a, tile, &twiddles),
        Direction::Forward => butterflies::forward(a, tile, &twiddles),
    }
    // SAFETY: the caller's contract.
    unsafe { tile::store(a, to, lines, tile, weights_if(Direction::Forward)) };
}

/// The pass of stride 1. All its lines have phase 0, so any of them can share a tile.
///
/// # Safety
/// As for `transform`, with `from` in the source's place.
unsafe fn narrow_pass<A: Arithmetic>(
    a: &A,
    pass: Pass,
    from: &Layout,
    source: &Side<A>,
    scale: Option<A::Packed>,
    targets: &[Side<A>],
) {
    let line_count = from.rows / pass.rows() * from.columns;
    let cost = A::LANES * pass.rows() * (pass.log_rows as usize + 1) * (targets.len() + 1) / 2;
    share(line_count.div_ceil(A::LANES), cost, &|jobs| {
        let (mut coefficients, mut copy) = (Vec::with_capacity(pass.rows()), Vec::new());
        for job in jobs {
            let starts = core::array::from_fn(|lane| {
                let line = (job * A::LANES + lane).min(line_count - 1);
                (line % from.columns, line / from.columns * pass.rows())
            });
            let lines = Lines { pass, starts };
            let select = |table| Table::shared(table, pass, 0);
            let weights = source.weights_of(pass).map(select);
            // SAFETY: the lines are in range, and belong to this job alone.
            unsafe { tile::load(a, from, &lines, &mut coefficients, weights.as_ref()) };
            if let Some(twiddles) = source.twiddles.map(select) {
                butterflies::inverse(a, &mut coefficients, &twiddles);
            }
            if let Some(scale) = &scale {
                butterflies::scale(a, &mut coefficients, scale);
            }
            for (index, target) in targets.iter().enumerate() {
                let tile = if target.twiddles.is_some() && index + 1 < targets.len() {
                    copy.clone_from(&coefficients);
                    &mut copy
                } else {
                    &mut coefficients
                };
                if let Some(twiddles) = target.twiddles.map(select) {
                    butterflies::forward(a, tile, &twiddles);
                }
                let weights = target.weights_of(pass).map(select);
                // SAFETY: as for the load.
                unsafe { tile::store(a, target.layout, &lines, tile, weights.as_ref()) };
            }
        }
    });
}

/// A pass whose stride is a multiple of `LANES`, for each (from, tables, to) in turn.
///
/// A job is `LANES` neighbouring phases of one block. The lanes take whatever is adjacent in
/// memory: columns of a row-major matrix, which share their twiddles, and otherwise the phases.
///
/// # Safety
/// As for `transform`; each `from` is its own `to` or overlaps no `to`.
unsafe fn wide_pass<A: Arithmetic>(
    a: &A,
    pass: Pass,
    direction: Direction,
    steps: &[(&Layout, &Side<A>, &Layout)],
) {
    let Some(&(_, _, shape)) = steps.first() else { return };
    let side_by_side = if shape.is_row_major() { shape.columns / A::LANES * A::LANES } else { 0 };
    let jobs_per_block = pass.stride() / A::LANES;
    let cost = A::LANES * pass.rows() * pass.log_rows as usize * shape.columns * steps.len() / 2;
    share(shape.rows / pass.span() * jobs_per_block, cost, &|jobs| {
        let mut tile = Vec::with_capacity(pass.rows());
        let mut run = |starts: [(usize, usize); MAX_LANES], per_lane: bool| {
            let (lines, phase) = (Lines { pass, starts }, starts[0].1 % pass.stride());
            for &step in steps {
                // SAFETY: the lines are in range, and belong to this job alone.
                unsafe {
                    if per_lane && A::LANES > 1 {
                        run_tile(a, &mut tile, &lines, step, direction, |t| {
                            t.per_lane(pass, phase)
                        });
                    } else {
                        run_tile(a, &mut tile, &lines, step, direction, |t| t.shared(pass, phase));
                    }
                }
            }
        };
        for job in jobs {
            let first = job / jobs_per_block * pass.span() + job % jobs_per_block * A::LANES;
            for row in first..first + A::LANES {
                for column in (0..side_by_side).step_by(A::LANES) {
                    run(core::array::from_fn(|lane| (column + lane, row)), false);
                }
            }
            for column in side_by_side..shape.columns {
                run(core::array::from_fn(|lane| (column, first + lane)), true);
            }
        }
    });
}
