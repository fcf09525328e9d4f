//! One thread's tiles in a pass, each loaded, run and stored in turn.

use super::plan::Pass;
use super::port::{Lines, Port};
use super::table::TileFactors;
use super::tile::{Run, Tiling};
use crate::field::Layout;
use crate::kernel::arithmetic::{Arithmetic, Buffer, Direction, Passage, Rows};

/// Weights are asked for this many rows ahead.
const LEAD_WEIGHTS: usize = 8;

/// Lines of a matrix, and the weights that apply on the way from or to them.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub layout: &'a Layout,
    pub lines: &'a Lines,
    pub weights: Option<TileFactors>,
}

/// What becomes of the present tile, in this order.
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
    /// The next task goes on from these coefficients.
    Keep,
    /// The next task, if there is one, starts from this input.
    Load(Option<Place<'a>>),
}

pub(super) struct Pipeline<'a> {
    tiling: Tiling<'a>,
    tile: Buffer,
    /// The most terms in a row of the tile.
    terms: u32,
    /// Takes the forward network of coefficients that are kept.
    copy: Option<Buffer>,
    input: Port,
    output: Port,
}

impl<'a> Pipeline<'a> {
    /// Loads the first tile.
    ///
    /// # Safety
    /// The input must be readable lines of this pass, of the arithmetic's field type, and its
    /// weights the arithmetic's for them.
    pub unsafe fn new(arithmetic: &'a dyn Arithmetic, pass: Pass, input: Place) -> Self {
        let tiling = Tiling::new(arithmetic, pass.log_rows);
        let tile = tiling.new_tile();
        let mut pipeline =
            Self { tiling, tile, terms: 1, copy: None, input: Port::new(), output: Port::new() };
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
        // The rows of a wide matrix are so far apart that asking a few ahead is too late. The narrowest
        // pass waits longest for its output, and the others have just read theirs.
        let Place { layout, lines, .. } = task.output;
        let later = match lines.pass.log_stride {
            _ if layout.columns < lines.lanes || !layout.is_row_major() => None,
            0 => Some(&self.output),
            _ => next.map(|_| &self.input),
        };
        let Self { tiling, tile, terms, copy, .. } = self;
        // SAFETY: the caller's contract, and the tiles are the tiling's.
        unsafe {
            if task.inverse.is_some() || task.scale.is_some() {
                let (direction, twiddles) = (Direction::Inverse, task.inverse);
                let run = Run {
                    direction,
                    twiddles,
                    from: None,
                    terms: 1,
                    scale: task.scale,
                    later: later.filter(|_| task.forward.is_none()),
                };
                *terms = tiling.run(tile, &run);
            }
            let (direction, twiddles) = (Direction::Forward, task.forward);
            let run = Run { direction, twiddles, from: None, terms: *terms, scale: None, later };
            let is_copied = is_kept && twiddles.is_some();
            if is_copied {
                let copy = copy.get_or_insert_with(|| tiling.new_tile());
                tiling.run(copy, &Run { from: Some(tile), ..run });
            } else if twiddles.is_some() {
                tiling.run(tile, &run);
            }
            if !is_kept {
                *terms = 1;
            }
            let result = self.copy.as_ref().filter(|_| is_copied).unwrap_or(&self.tile);
            self.exchange(Some((result, task.output)), next);
        }
    }

    /// Stores one tile and loads the next, a few rows of each in turn. Where the two lie side by
    /// side, each page of the matrix is then looked up once.
    ///
    /// # Safety
    /// As for `run`, and the ports must be at these places.
    unsafe fn exchange(&self, output: Option<(&Buffer, Place)>, input: Option<Place>) {
        let (a, rows) = (self.tiling.arithmetic(), self.tiling.rows());
        let shape = a.shape();
        // A line may turn round at its middle.
        let chunk = self.tiling.adjoining_rows().min(rows / 2);
        let transfers = [
            output.map(|(tile, place)| (tile, &self.output, place.weights, true)),
            input.map(|place| (&self.tile, &self.input, place.weights, false)),
        ];
        for first in (0..rows).step_by(chunk) {
            let offset = self.tiling.offset(first);
            for (tile, port, weights, is_store) in transfers.iter().flatten() {
                let rows = Rows { first: tile.at(offset), step: shape.row_bytes };
                let weights_lead = if weights.is_some_and(|w| w.is_cold) {
                    LEAD_WEIGHTS * shape.packed_bytes
                } else {
                    0
                };
                port.each_stretch(first, 0, chunk, |cells, before, count| {
                    let passage = Passage {
                        cells,
                        rows: rows.skip(before),
                        count,
                        weights: weights.map(|weights| weights.factors.skip(first + before)),
                        weights_lead,
                    };
                    // SAFETY: the caller's contract, and the rows are the tile's.
                    unsafe {
                        if *is_store {
                            a.store_weighted(&passage)
                        } else {
                            a.load_weighted(&passage)
                        }
                    }
                });
            }
        }
    }
}
