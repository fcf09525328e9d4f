//! One inverse network followed by any number of forward networks.
//!
//! The passes work in the targets' own memory. A word is so small that one tile covers little of
//! each row of a matrix, so a pass moves a *band* of tiles at a time: neighbours in one target, and
//! the same tiles of several targets, whose rows interleave in an LDE. The narrowest pass runs the
//! end of the inverse network and the start of every forward one on the same band.

use super::plan::{Group, Pass, Tiling, has_wide_rows, passes};
use super::table::Table;
use crate::field::Layout;
use crate::kernel::threads::share;
use crate::kernel::word::WordEngine;
use crate::kernel::word::cells::{Bundle, Strand, Way};
use crate::kernel::word::tile::{Factors, Line, MAX_LANES};

/// A band has at most so many tiles, and so many lines, which keep it in the second-level cache.
const MAX_BAND_TILES: usize = 16;
const MAX_BAND_LINES: usize = 4096;

/// Values on one domain with its tables, or coefficients if there are no twiddles.
#[derive(Clone, Copy)]
pub(in crate::kernel::word) struct Side<'a> {
    pub layout: &'a Layout,
    pub twiddles: Option<&'a Table>,
    pub weights: Option<&'a Table>,
}

impl<'a> Side<'a> {
    fn bare(layout: &'a Layout) -> Self {
        Self { layout, twiddles: None, weights: None }
    }

    /// Only the widest pass has weights.
    fn factors(&self, pass: Pass, group: Group) -> [Option<Factors<'a>>; 2] {
        let weights = self.weights.filter(|_| pass.span() == self.layout.rows);
        [self.twiddles, weights].map(|table| Some(table?.factors(pass, group)))
    }

    fn inverse(&self, engine: &WordEngine, pass: Pass, group: Group, tile: &mut [Line]) {
        let [twiddles, weights] = self.factors(pass, group);
        weights.inspect(|&weights| engine.tiles.multiply(tile, weights));
        twiddles.inspect(|&twiddles| engine.tiles.inverse(tile, twiddles));
    }

    fn forward(&self, engine: &WordEngine, pass: Pass, group: Group, tile: &mut [Line]) {
        let [twiddles, weights] = self.factors(pass, group);
        twiddles.inspect(|&twiddles| engine.tiles.forward(tile, twiddles));
        weights.inspect(|&weights| engine.tiles.multiply(tile, weights));
    }
}

/// Multiplies the coefficients by `scale` on the way.
///
/// # Safety
/// All layouts must be of the engine's cells and of one shape, with a power of two of rows. The
/// source must be readable and the targets writable. No two cells may overlap, except that the
/// source may be exactly the last target.
pub(in crate::kernel::word) unsafe fn transform<'a>(
    engine: &WordEngine,
    mut source: Side<'a>,
    scale: Option<&Line>,
    targets: &[Side<'a>],
) {
    let Some(work) = targets.last().map(|target| target.layout) else { return };
    let lanes = engine.tiles.lanes();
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
                run_pass(engine, &tiling(plan[0], source.layout), copy, None, &in_work);
                source.layout = work;
            }
            for &pass in plan[1..].iter().rev() {
                run_pass(engine, &tiling(pass, work), Some(source), None, &in_work);
                source.layout = work;
            }
        }
        run_pass(engine, &tiling(plan[0], source.layout), Some(source), scale, targets);
        for &pass in &plan[1..] {
            let networks: Vec<_> =
                targets.iter().filter(|side| side.twiddles.is_some()).copied().collect();
            run_pass(engine, &tiling(pass, work), None, None, &networks);
        }
    }
}

/// Runs one pass of the source's inverse network, and then of each target's forward one. Without a
/// source, each target is read as well as written.
///
/// # Safety
/// As for [`transform`].
unsafe fn run_pass(
    engine: &WordEngine,
    tiling: &Tiling,
    source: Option<Side>,
    scale: Option<&Line>,
    targets: &[Side],
) {
    if targets.is_empty() {
        return;
    }
    let (pass, count) = (tiling.pass, tiling.count());
    let room = MAX_BAND_TILES.min(MAX_BAND_LINES / pass.rows());
    let groups_a_job = (room / targets.len()).max(tiling.abreast()).clamp(1, room.min(count));
    let targets_a_band = targets.len().min(room / groups_a_job);
    let networks = targets.len() + usize::from(source.is_some());
    let cost = groups_a_job * networks * pass.rows() * (pass.log_rows as usize / 2 + 1);
    share(count.div_ceil(groups_a_job), cost, &|jobs| {
        let mut band = Band::new(engine, tiling, groups_a_job * targets_a_band);
        // With one target, its tiles can be the source's own.
        let is_shared = source.is_some() && targets.len() > 1;
        let mut shared = is_shared.then(|| Band::new(engine, tiling, groups_a_job));
        let mut groups = Vec::with_capacity(groups_a_job);
        for first in jobs.map(|job| job * groups_a_job) {
            groups.clear();
            groups
                .extend((first..count.min(first + groups_a_job)).map(|index| tiling.group(index)));
            if let Some(source) = source {
                let band = shared.as_mut().unwrap_or(&mut band);
                // SAFETY: these chains are in range, and belong to this job alone.
                unsafe { band.carry(Way::Load, &[source], &groups) };
                for (tile, &group) in band.tiles().zip(&groups) {
                    source.inverse(engine, pass, group, tile);
                    scale.inspect(|scale| engine.tiles.multiply(tile, Factors::constant(scale)));
                }
            }
            for targets in targets.chunks(targets_a_band) {
                if source.is_none() {
                    // SAFETY: as above.
                    unsafe { band.carry(Way::Load, targets, &groups) };
                }
                let mut tiles = band.tiles();
                for target in targets {
                    let mut coefficients = shared.as_mut().map(Band::tiles);
                    for (&group, tile) in groups.iter().zip(&mut tiles) {
                        if let Some(from) = coefficients.as_mut().and_then(Iterator::next) {
                            tile.copy_from_slice(from);
                        }
                        target.forward(engine, pass, group, tile);
                    }
                }
                drop(tiles);
                // SAFETY: as above.
                unsafe { band.carry(Way::Store, targets, &groups) };
            }
        }
    });
}

struct Band<'a> {
    engine: &'a WordEngine,
    tiling: &'a Tiling,
    /// A spare line after each tile keeps equal rows out of each other's cache sets.
    lines: Vec<Line>,
    bundle: Bundle,
}

impl<'a> Band<'a> {
    fn new(engine: &'a WordEngine, tiling: &'a Tiling, tiles: usize) -> Self {
        let lines = vec![Line::default(); tiles * (tiling.pass.rows() + 1)];
        Self { engine, tiling, lines, bundle: Bundle::default() }
    }

    fn tiles(&mut self) -> impl Iterator<Item = &mut [Line]> {
        let rows = self.tiling.pass.rows();
        self.lines.chunks_exact_mut(rows + 1).map(move |tile| &mut tile[..rows])
    }

    /// Moves one tile for each side and group.
    ///
    /// # Safety
    /// The groups' chains must be cells of each side, which `way` may access.
    unsafe fn carry(&mut self, way: Way, sides: &[Side], groups: &[Group]) {
        let (pass, tiles) = (self.tiling.pass, &*self.engine.tiles);
        assert!(sides.len() * groups.len() * (pass.rows() + 1) <= self.lines.len());
        // A mirrored layout turns round at its middle, which only the widest pass crosses.
        let turns = |side: &Side| side.layout.run_end(0) < pass.span();
        let rows = if sides.iter().any(turns) { pass.rows() / 2 } else { pass.rows() };
        let is_long = rows >= tiles.lanes();
        for first in (0..pass.rows()).step_by(rows) {
            self.bundle.clear();
            let mut tile = self.lines.as_mut_ptr().wrapping_add(first);
            for Side { layout, .. } in sides {
                for &group in groups {
                    let (starts, steps) = ([core::ptr::null_mut(); MAX_LANES], [0; MAX_LANES]);
                    let mut strand = Strand { tile, lanes: group.lanes, starts, steps };
                    for lane in 0..group.lanes {
                        let (column, row) = self.tiling.chain(group, lane);
                        let (start, step) = layout.cell(column, row + first * pass.stride());
                        (strand.starts[lane], strand.steps[lane]) =
                            (start, step << pass.log_stride);
                    }
                    self.bundle.push(strand, layout, is_long);
                    tile = tile.wrapping_add(pass.rows() + 1);
                }
            }
            self.bundle.finish(sides[0].layout.cell_size, tiles.lanes());
            // SAFETY: the caller's contract, and the tiles are within `lines`.
            unsafe { self.engine.mover(way).bundle(&self.bundle, rows, tiles) };
        }
    }
}
