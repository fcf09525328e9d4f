//! One thread's tiles in a pass, each loaded, run and stored in turn.

use super::cells::{Lines, TileCells, is_large};
use super::table::TileFactors;
use super::tile::{Run, TileRunner};
use crate::field::Layout;
use crate::kernel::arithmetic::{Arithmetic, Buffer, Direction, MAX_LANES, Rows, Transfer};
use crate::kernel::pass::Pass;

/// Weights are prefetched this many rows ahead.
const PREFETCH_WEIGHTS: usize = 8;

/// Rows that are a large power of two apart fall in the same sets of the first-level cache. Exchanging
/// only this many at a time keeps the stores from evicting what was prefetched for the loads.
const DISTANT_CHUNK_ROWS: usize = 8;

/// Lines of a matrix, and the weights that apply on the way from or to them.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub layout: &'a Layout,
    pub lines: &'a Lines,
    pub weights: Option<TileFactors>,
}

impl Place<'_> {
    /// Whether these are neighbouring phases of a large column, in a wide pass.
    fn has_distant_rows(&self) -> bool {
        let Self { layout, lines, .. } = self;
        lines.lanes == MAX_LANES
            && lines.pass.log_stride > 0
            && !layout.is_row_major()
            && is_large(layout)
    }
}

/// What to do with the tile that is loaded: each of these steps that is present, in this order.
pub(super) struct Task<'a> {
    pub inverse: Option<TileFactors>,
    /// A canonical row that multiplies the coefficients.
    pub scale: Option<&'a Buffer>,
    pub forward: Option<TileFactors>,
    pub output: Place<'a>,
    pub then: Then<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Then<'a> {
    /// Keep the tile's coefficients, since the next task takes them to another target.
    Keep,
    /// Load the next task's tile, if there is a next task.
    Load(Option<Place<'a>>),
}

pub(super) struct Pipeline<'a> {
    runner: TileRunner<'a>,
    tile: Buffer,
    /// The largest magnitude of a row in the tile.
    magnitude: u32,
    /// A forward network runs here if `tile` must keep its coefficients.
    copy: Option<Buffer>,
    input: TileCells,
    output: TileCells,
}

impl<'a> Pipeline<'a> {
    /// Loads the first tile.
    ///
    /// # Safety
    /// The input must be readable lines of this pass, of the arithmetic's field type, and its
    /// weights the arithmetic's for them.
    pub unsafe fn new(arithmetic: &'a dyn Arithmetic, pass: Pass, input: Place) -> Self {
        let runner = TileRunner::new(arithmetic, pass.log_rows);
        let tile = runner.new_tile();
        let mut pipeline = Self {
            runner,
            tile,
            magnitude: 1,
            copy: None,
            input: TileCells::new(),
            output: TileCells::new(),
        };
        pipeline.input.locate(input.layout, input.lines);
        // SAFETY: the caller's contract.
        unsafe { pipeline.exchange(None, Some(input)) };
        pipeline
    }

    /// # Safety
    /// As for `new`, and all factors must be the arithmetic's for these lines. The output must be
    /// writable by this thread alone, and have no cell in common with the next input. Only a task
    /// that follows a load may have an inverse network or a scale.
    pub unsafe fn run(&mut self, task: Task) {
        let (next, is_kept) = match task.then {
            Then::Keep => (None, true),
            Then::Load(next) => (next, false),
        };
        self.output.locate(task.output.layout, task.output.lines);
        if let Some(next) = next {
            self.input.locate(next.layout, next.lines);
        }
        // The rows of a wide row-major matrix are so far apart that prefetching a few rows ahead,
        // during the transfer, is too late. So they are prefetched during the butterflies. The
        // narrowest pass prefetches its output, which is new memory. The other passes write back to
        // cells that they have just read, so they prefetch their next input.
        let Place { layout, lines, .. } = task.output;
        let upcoming = match lines.pass.log_stride {
            _ if layout.columns < lines.lanes || !layout.is_row_major() => None,
            0 => Some(&self.output),
            _ => next.map(|_| &self.input),
        };
        let Self { runner, tile, magnitude, copy, .. } = self;
        // SAFETY: the caller's contract, and the tiles are the runner's.
        unsafe {
            if task.inverse.is_some() || task.scale.is_some() {
                let (direction, twiddles) = (Direction::Inverse, task.inverse);
                let run = Run {
                    direction,
                    twiddles,
                    from: None,
                    magnitude: 1,
                    scale: task.scale,
                    upcoming: upcoming.filter(|_| task.forward.is_none()),
                };
                *magnitude = runner.run(tile, &run);
            }
            let (direction, twiddles) = (Direction::Forward, task.forward);
            let run = Run {
                direction,
                twiddles,
                from: None,
                magnitude: *magnitude,
                scale: None,
                upcoming,
            };
            let is_copied = is_kept && twiddles.is_some();
            if is_copied {
                let copy = copy.get_or_insert_with(|| runner.new_tile());
                runner.run(copy, &Run { from: Some(tile), ..run });
            } else if twiddles.is_some() {
                runner.run(tile, &run);
            }
            if !is_kept {
                *magnitude = 1;
            }
            let result = self.copy.as_ref().filter(|_| is_copied).unwrap_or(&self.tile);
            self.exchange(Some((result, task.output)), next);
        }
    }

    /// Stores one tile and loads the next, a few rows of each in turn. Consecutive tiles usually
    /// lie side by side in the matrix, so each page's address is then translated once for both.
    ///
    /// # Safety
    /// As for `run`, and `self.output` and `self.input` must have located these places.
    unsafe fn exchange(&self, output: Option<(&Buffer, Place)>, input: Option<Place>) {
        let (a, rows) = (self.runner.arithmetic(), self.runner.rows());
        let spec = a.spec();
        // A chunk has no padding in the tile, and never crosses the middle of a mirrored line.
        let mut chunk = self.runner.contiguous_rows().min(rows / 2);
        if input.is_some_and(|place| place.has_distant_rows()) {
            chunk = chunk.min(DISTANT_CHUNK_ROWS);
        }
        let transfers = [
            output.map(|(tile, place)| (tile, &self.output, place.weights, true)),
            input.map(|place| (&self.tile, &self.input, place.weights, false)),
        ];
        for first in (0..rows).step_by(chunk) {
            let offset = self.runner.offset(first);
            for (tile, tile_cells, weights, is_store) in transfers.iter().flatten() {
                let rows = Rows { first: tile.at(offset), step: spec.row_bytes };
                let prefetch_distance = if weights.is_some_and(|w| w.is_cold) {
                    PREFETCH_WEIGHTS * spec.packed_bytes
                } else {
                    0
                };
                tile_cells.each_stretch(first, 0, chunk, |cells, before, count| {
                    let transfer = Transfer {
                        cells,
                        rows: rows.skip(before),
                        count,
                        weights: weights.map(|weights| weights.factors.skip(first + before)),
                        prefetch_distance,
                    };
                    // SAFETY: the caller's contract, and the rows are the tile's.
                    unsafe {
                        if *is_store {
                            a.store_weighted(&transfer)
                        } else {
                            a.load_weighted(&transfer)
                        }
                    }
                });
            }
        }
    }
}
