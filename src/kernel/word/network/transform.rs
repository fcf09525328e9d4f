//! One inverse network followed by any number of forward networks.
//!
//! The passes work in the targets' own memory. A word is so small that one tile covers little of
//! each row of a matrix, so a pass moves a *band* of tiles at a time: neighbours in one target, and
//! the same tiles of several targets, whose rows interleave in an LDE. The narrowest pass runs the
//! end of the inverse network and the start of every forward one on the same band.

use super::plan::{Lines, Tiling, has_wide_rows, passes};
use super::table::Table;
use crate::kernel::pass::{self, Pass};
use crate::kernel::threads::share;
use crate::kernel::word::arithmetic::WordArithmetic;
use crate::kernel::word::cells::{Moves, Strand, Way};
use crate::kernel::word::tile::{Factors, Row};

/// A band has at most so many tiles, and so many rows in all, to stay in the second-level cache.
const MAX_BAND_TILES: usize = 16;
const MAX_BAND_ROWS: usize = 4096;

type Side<'a> = pass::Side<'a, Table>;

impl<'a> Side<'a> {
    /// A tile's twiddles and weights.
    fn factors(&self, pass: Pass, lines: Lines) -> [Option<Factors<'a>>; 2] {
        [self.twiddles, self.weights_of(pass)].map(|table| Some(table?.factors(pass, lines)))
    }

    fn inverse(&self, arithmetic: &WordArithmetic, pass: Pass, lines: Lines, tile: &mut [Row]) {
        let [twiddles, weights] = self.factors(pass, lines);
        weights.inspect(|&weights| arithmetic.tiles.multiply(tile, weights));
        twiddles.inspect(|&twiddles| arithmetic.tiles.inverse(tile, twiddles));
    }

    fn forward(&self, arithmetic: &WordArithmetic, pass: Pass, lines: Lines, tile: &mut [Row]) {
        let [twiddles, weights] = self.factors(pass, lines);
        twiddles.inspect(|&twiddles| arithmetic.tiles.forward(tile, twiddles));
        weights.inspect(|&weights| arithmetic.tiles.multiply(tile, weights));
    }
}

/// Multiplies the coefficients by `scale` on the way.
///
/// # Safety
/// All layouts must be of the engine's cells and of equal dimensions, with a power of two of rows.
/// The source must be readable and the targets writable. No two cells may overlap, except that the
/// source may be exactly the last target.
pub(in crate::kernel::word) unsafe fn transform<'a>(
    arithmetic: &WordArithmetic,
    mut source: Side<'a>,
    scale: Option<&Row>,
    targets: &[Side<'a>],
) {
    let Some(work) = targets.last().map(|target| target.layout) else { return };
    let lanes = arithmetic.tiles.lanes();
    let plan = passes(work.rows.ilog2(), work.columns, lanes);
    let has_wide = |layout| has_wide_rows(layout, lanes);
    let tiling = |pass, from| {
        Tiling::new(pass, if has_wide(from) && !has_wide(work) { from } else { work }, lanes)
    };
    let in_work = [Side::bare(work)];
    // SAFETY: each pass reads the source or `work`, and writes targets, as the contract allows.
    unsafe {
        if source.twiddles.is_some() && plan.len() > 1 {
            if has_wide(source.layout) != has_wide(work) {
                // No tile of a wide pass suits both, but the narrow pass transposes well.
                let copy = Some(Side::bare(source.layout));
                run_pass(arithmetic, &tiling(plan[0], source.layout), copy, None, &in_work);
                source.layout = work;
            }
            for &pass in plan[1..].iter().rev() {
                run_pass(arithmetic, &tiling(pass, work), Some(source), None, &in_work);
                source.layout = work;
            }
        }
        run_pass(arithmetic, &tiling(plan[0], source.layout), Some(source), scale, targets);
        for &pass in &plan[1..] {
            let networks: Vec<_> =
                targets.iter().filter(|side| side.twiddles.is_some()).copied().collect();
            run_pass(arithmetic, &tiling(pass, work), None, None, &networks);
        }
    }
}

/// Runs one pass of the source's inverse network, and then of each target's forward one. Without a
/// source, each target is read as well as written.
///
/// # Safety
/// As for [`transform`].
unsafe fn run_pass(
    arithmetic: &WordArithmetic,
    tiling: &Tiling,
    source: Option<Side>,
    scale: Option<&Row>,
    targets: &[Side],
) {
    if targets.is_empty() {
        return;
    }
    let (pass, count) = (tiling.pass, tiling.count());
    let room = MAX_BAND_TILES.min(MAX_BAND_ROWS / pass.rows());
    let tiles_per_job =
        (room / targets.len()).max(tiling.tiles_per_row()).clamp(1, room.min(count));
    let targets_per_band = targets.len().min(room / tiles_per_job);
    let networks = targets.len() + usize::from(source.is_some());
    let cost = tiles_per_job * networks * pass.rows() * (pass.log_rows as usize / 2 + 1);
    share(count.div_ceil(tiles_per_job), cost, &|jobs| {
        let mut band = Band::new(arithmetic, tiling, tiles_per_job * targets_per_band);
        // With one target, its tiles can be the source's own.
        let is_shared = source.is_some() && targets.len() > 1;
        let mut shared = is_shared.then(|| Band::new(arithmetic, tiling, tiles_per_job));
        let mut tile_lines = Vec::with_capacity(tiles_per_job);
        for first in jobs.map(|job| job * tiles_per_job) {
            tile_lines.clear();
            tile_lines.extend(
                (first..count.min(first + tiles_per_job)).map(|index| tiling.lines_of_tile(index)),
            );
            if let Some(source) = source {
                let band = shared.as_mut().unwrap_or(&mut band);
                // SAFETY: these lines are in range, and belong to this job alone.
                unsafe { band.transfer(Way::Load, &[source], &tile_lines) };
                for (tile, &lines) in band.tiles().zip(&tile_lines) {
                    source.inverse(arithmetic, pass, lines, tile);
                    scale
                        .inspect(|scale| arithmetic.tiles.multiply(tile, Factors::constant(scale)));
                }
            }
            for targets in targets.chunks(targets_per_band) {
                if source.is_none() {
                    // SAFETY: as above.
                    unsafe { band.transfer(Way::Load, targets, &tile_lines) };
                }
                let mut tiles = band.tiles();
                for target in targets {
                    let mut coefficients = shared.as_mut().map(Band::tiles);
                    for (&lines, tile) in tile_lines.iter().zip(&mut tiles) {
                        if let Some(from) = coefficients.as_mut().and_then(Iterator::next) {
                            tile.copy_from_slice(from);
                        }
                        target.forward(arithmetic, pass, lines, tile);
                    }
                }
                drop(tiles);
                // SAFETY: as above.
                unsafe { band.transfer(Way::Store, targets, &tile_lines) };
            }
        }
    });
}

struct Band<'a> {
    arithmetic: &'a WordArithmetic,
    tiling: &'a Tiling,
    /// A spare row after each tile keeps the tiles' equal rows out of each other's cache sets.
    tile_rows: Vec<Row>,
    moves: Moves,
}

impl<'a> Band<'a> {
    fn new(arithmetic: &'a WordArithmetic, tiling: &'a Tiling, tiles: usize) -> Self {
        let tile_rows = vec![Row::default(); tiles * (tiling.pass.rows() + 1)];
        Self { arithmetic, tiling, tile_rows, moves: Moves::default() }
    }

    fn tiles(&mut self) -> impl Iterator<Item = &mut [Row]> {
        let rows = self.tiling.pass.rows();
        self.tile_rows.chunks_exact_mut(rows + 1).map(move |tile| &mut tile[..rows])
    }

    /// Loads or stores one tile for each side and each entry of `tile_lines`.
    ///
    /// # Safety
    /// The lines must be cells of each side, which `way` may access.
    unsafe fn transfer(&mut self, way: Way, sides: &[Side], tile_lines: &[Lines]) {
        let (pass, tiles) = (self.tiling.pass, &*self.arithmetic.tiles);
        assert!(sides.len() * tile_lines.len() * (pass.rows() + 1) <= self.tile_rows.len());
        // A mirrored layout reverses direction at its middle, which only the widest pass crosses.
        let turns = |side: &Side| side.layout.run_end(0) < pass.span();
        let rows = if sides.iter().any(turns) { pass.rows() / 2 } else { pass.rows() };
        let is_long = rows >= tiles.lanes();
        for first in (0..pass.rows()).step_by(rows) {
            self.moves.clear();
            let mut tile = self.tile_rows.as_mut_ptr().wrapping_add(first);
            for Side { layout, .. } in sides {
                for &lines in tile_lines {
                    let (starts, steps, slice_ends) = ([core::ptr::null_mut(); _], [0; _], [0; _]);
                    let mut strand = Strand { tile, lanes: lines.lanes, starts, steps, slice_ends };
                    for lane in 0..lines.lanes {
                        let (column, row) = self.tiling.line_start(lines, lane);
                        let (start, step) = layout.cell(column, row + first * pass.stride());
                        (strand.starts[lane], strand.steps[lane]) =
                            (start, step << pass.log_stride);
                        strand.slice_ends[lane] = layout.slice_end(column);
                    }
                    self.moves.push(strand, layout.cell_size, is_long);
                    tile = tile.wrapping_add(pass.rows() + 1);
                }
            }
            self.moves.finish(sides[0].layout.cell_size, tiles.lanes());
            // SAFETY: the caller's contract, and the tiles are within the band.
            unsafe { self.arithmetic.mover(way).moves(&self.moves, rows, tiles) };
        }
    }
}
