//! The butterfly network on one tile that fits in cache.
//!
//! The layer that pairs rows `d` apart takes twiddle `d + j` for the `j`-th pair of every block. A
//! tile runs stage by stage and group by group.

use super::plan::{Stage, stages};
use super::port::Port;
use super::schedule::{Layers, Schedule, forward_reductions, inverse_weight};
use super::table::TileFactors;
use crate::kernel::arithmetic::{
    Arithmetic, Buffer, Butterflies, Direction, Factors, Form, LaneCells, Rows, Shape,
    prefetch_entry,
};
use crate::memory::CACHE_LINE;

/// One network on one tile.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub direction: Direction,
    /// Without twiddles the tile is only copied or scaled.
    pub twiddles: Option<TileFactors>,
    /// Another tile, which a forward run starts from.
    pub from: Option<&'a Buffer>,
    /// The most terms in a row at the start. An inverse run takes only 1.
    pub terms: u32,
    /// A canonical row that multiplies an inverse run's results.
    pub scale: Option<&'a Buffer>,
    /// Rows to ask for during the layers.
    pub later: Option<&'a Port>,
}

/// The shape of a pass's tiles, and one thread's scratch space for them.
pub(super) struct Tiling<'a> {
    arithmetic: &'a dyn Arithmetic,
    shape: Shape,
    log_rows: u32,
    stages: Vec<Stage>,
    /// A group's multiples, and after `multiples_len` bytes the twiddles that they are made from.
    multiples: Buffer,
    multiples_len: usize,
    /// For each stage and direction, the list that its groups last ran.
    schedules: Vec<[Schedule; 2]>,
}

impl<'a> Tiling<'a> {
    pub fn new(arithmetic: &'a dyn Arithmetic, log_rows: u32) -> Self {
        let shape = arithmetic.shape();
        let stages = stages(log_rows, shape);
        let shared = stages.iter().filter(|stage| 1 << (log_rows - stage.end()) >= shape.min_uses);
        let in_lanes =
            stages.iter().map(|stage| stage.rows().div_ceil(shape.lanes)).max().unwrap_or(0);
        let entries = shared.map(|stage| stage.rows()).fold(in_lanes, usize::max);
        let multiples =
            Buffer::new(shape.offset(Form::Multiples, entries) + in_lanes * shape.row_bytes);
        Self {
            arithmetic,
            shape,
            log_rows,
            schedules: stages.iter().map(|_| Default::default()).collect(),
            stages,
            multiples,
            multiples_len: shape.offset(Form::Multiples, entries),
        }
    }

    pub fn arithmetic(&self) -> &'a dyn Arithmetic {
        self.arithmetic
    }

    pub fn rows(&self) -> usize {
        1 << self.log_rows
    }

    /// Aligned runs of this many rows have no padding between them.
    pub fn adjoining_rows(&self) -> usize {
        self.stages[0].rows()
    }

    pub fn new_tile(&self) -> Buffer {
        Buffer::new(self.offset(1 << self.log_rows))
    }

    /// Where a row lies in a tile. A cache line of padding for each stage keeps the rows of a group
    /// in different sets of the cache.
    #[inline(always)]
    pub fn offset(&self, row: usize) -> usize {
        let mut offset = row * self.shape.row_bytes;
        for stage in &self.stages[1..] {
            offset += (row >> stage.low) * CACHE_LINE;
        }
        offset
    }

    /// Returns the most terms in a row that it leaves.
    ///
    /// # Safety
    /// The tiles must be this tiling's, and the one that the run starts from must hold what it says.
    /// The factors must be of this arithmetic and these rows.
    pub unsafe fn run(&mut self, tile: &Buffer, run: &Run) -> u32 {
        let (headroom, is_forward) = (self.shape.headroom, run.direction == Direction::Forward);
        let (count, mut terms) = (run.twiddles.map_or(1, |_| self.stages.len()), run.terms);
        for step in 0..count {
            let index = if is_forward { step } else { count - 1 - step };
            let (stage, mut reductions) = (self.stages[index], 0);
            if is_forward && run.twiddles.is_some() {
                reductions =
                    forward_reductions(headroom, stage, self.log_rows - stage.low, &mut terms);
            }
            // SAFETY: the caller's contract.
            unsafe { self.sweep(tile, run, index, reductions) };
        }
        if !is_forward && run.twiddles.is_some() && run.scale.is_none() {
            terms = inverse_weight(headroom, self.log_rows);
        }
        terms
    }

    /// Runs stage `index`. Bit `i` of `reductions` is set if a forward run reduces before its layer `i`.
    ///
    /// # Safety
    /// As for `run`, which has brought the tile this far.
    unsafe fn sweep(&mut self, tile: &Buffer, run: &Run, index: usize, reductions: u32) {
        let (a, shape, stage) = (self.arithmetic, self.shape, self.stages[index]);
        let (count, blocks) = (stage.rows(), 1 << (self.log_rows - stage.end()));
        let row_step = self.offset(stage.phases());
        let [from, scale] = [run.from, run.scale].map(|buffer| buffer.filter(|_| index == 0));
        // A table lists a tile's groups narrowest first, and an inverse run takes the widest first.
        // So what follows its narrower stages is the next tile's part.
        let ends_tile = run.direction == Direction::Inverse && stage.end() < self.log_rows;
        let lead = match run.twiddles {
            Some(table) if table.is_cold => {
                (count + if ends_tile { self.rows() } else { 0 }) * shape.packed_bytes
            }
            _ => 0,
        };
        // Each row is asked for during four butterflies.
        let before = if run.direction == Direction::Forward {
            stage.low
        } else {
            self.log_rows - stage.end()
        };
        let mut later_row = self.rows() / 4 * (before as usize / 2);
        for phase in 0..stage.phases() {
            // SAFETY: the caller's contract.
            let twiddles =
                run.twiddles.map(|table| unsafe { self.twiddles(&table, stage, phase, lead) });
            if let Some(factors) = twiddles.as_ref().filter(|_| phase == 0) {
                let schedule = &mut self.schedules[index][run.direction as usize];
                schedule.prepare(&shape, run.direction, stage, row_step, factors);
            }
            for block in 0..blocks {
                let offset = self.offset(phase + (block << stage.end()));
                let rows = Rows { first: tile.at(offset), step: row_step };
                // SAFETY: the rows are the group's, in the tile, and the factors are the group's.
                // In the first stage a group's rows adjoin.
                unsafe {
                    if let Some(from) = from {
                        rows.first.copy_from_nonoverlapping(from.at(offset), count * row_step);
                    }
                    if let Some(twiddles) = &twiddles {
                        let later = run.later.filter(|_| later_row < self.rows());
                        let later = later.map_or(LaneCells::NONE, |port| port.preview(later_row));
                        later_row += count / 4 * (stage.layers as usize / 2);
                        let work = Butterflies {
                            later,
                            direction: run.direction,
                            list: self.schedules[index][run.direction as usize].list(),
                            layer_len: count / 2,
                            distance: 0,
                            rows: rows.first,
                            form: twiddles.form,
                            factors: twiddles.address(&shape, 0),
                            lead: if block == 0 { lead } else { 0 },
                        };
                        let mut layers = Layers { arithmetic: a, work, rows, stage };
                        match run.direction {
                            Direction::Forward => layers.forward(shape.headroom, reductions),
                            Direction::Inverse => layers.inverse(shape.headroom, block | blocks),
                        }
                    }
                    if let Some(scale) = scale {
                        a.mul(rows, &Factors::constant(scale.at(0)), rows, count);
                    }
                }
            }
        }
    }

    /// The twiddles of this phase's groups: as multiples, wherever those repay their cost.
    ///
    /// # Safety
    /// As for `run`.
    #[inline(always)]
    unsafe fn twiddles(
        &self,
        table: &TileFactors,
        stage: Stage,
        phase: usize,
        lead: usize,
    ) -> Factors {
        let (factors, shape, count) = (table.twiddles(stage, phase), &self.shape, stage.rows());
        let is_shared = shape.lanes > 1
            && matches!(factors.form, Form::Shared | Form::SharedPacked)
            && (self.rows() >> stage.low) * stage.layers as usize >= 4 * shape.min_uses;
        let is_reused = self.rows() >> stage.end() >= shape.min_uses;
        if shape.multiples == 0
            || factors.form == Form::SharedMultiples
            || !(is_shared || is_reused)
        {
            return factors;
        }
        prefetch_entry(factors.address(shape, 0), lead, count * shape.packed_bytes);
        let multiples =
            Factors { form: Form::Multiples, base: self.multiples.at(0), first: 0, step: 1 };
        // SAFETY: the factors are the group's, and `new` made room for either form.
        unsafe {
            if is_shared {
                let rows =
                    factors.side_by_side(shape, count, self.multiples.at(self.multiples_len));
                self.arithmetic.fill_multiples(
                    &rows,
                    self.multiples.at(0),
                    count.div_ceil(shape.lanes),
                );
                return Factors { form: Form::SharedMultiples, ..multiples };
            }
            let second = self.multiples.at(shape.offset(Form::Multiples, 1));
            self.arithmetic.fill_multiples(&factors.skip(1), second, count - 1);
        }
        multiples
    }
}

/// Runs both networks `rounds` times on one tile, with no matrix and with `value` for every row and
/// twiddle. As in a transform of two passes, half of the rounds find all their multiples in a table.
///
/// # Safety
/// `value` must hold a canonical row, with the same element in all lanes.
pub(in crate::kernel) unsafe fn spin(
    a: &dyn Arithmetic,
    log_rows: u32,
    value: &Buffer,
    rounds: usize,
) {
    let (mut tiling, shape, rows) = (Tiling::new(a, log_rows), a.shape(), 1usize << log_rows);
    let (tile, factors) = (tiling.new_tile(), Factors::constant(value.at(0)));
    let multiples = Buffer::new(shape.offset(Form::Multiples, (2 * rows).div_ceil(shape.lanes)));
    // SAFETY: the buffers have room, and every row and factor is written before it is read. Only the
    // bounds on terms are broken, which no access depends on.
    unsafe {
        if shape.multiples > 0 {
            a.fill_multiples(&factors, multiples.at(0), (2 * rows).div_ceil(shape.lanes));
        }
        for row in 0..rows {
            tile.at(tiling.offset(row)).copy_from_nonoverlapping(value.at(0), shape.row_bytes);
        }
        for round in 0..rounds {
            let has_table = shape.multiples > 0 && round < rounds / 2;
            let twiddles = Some(TileFactors {
                factors,
                is_in_order_of_use: false,
                is_cold: false,
                multiples: multiples.at(0),
                reach: tiling.stages.last().copied().filter(|_| has_table),
            });
            // A round's rows have more terms than this says, which only spoils the result.
            let mut terms = 1;
            for direction in [Direction::Inverse, Direction::Forward] {
                let run = Run { direction, twiddles, from: None, terms, scale: None, later: None };
                terms = tiling.run(&tile, &run);
            }
        }
    }
}
