//! The butterfly network on one tile that fits in cache.
//!
//! The layer that pairs rows `d` apart takes twiddle `d + j` for the `j`-th pair of every block. A
//! tile runs stage by stage and group by group.

use super::cells::TileCells;
use super::plan::{Stage, stages};
use super::schedule::{Layers, Schedule, forward_reductions, inverse_magnitude};
use super::table::TileFactors;
use crate::kernel::arithmetic::{
    Arithmetic, Buffer, Butterflies, Direction, Factors, Form, LaneCells, Rows, Spec,
    prefetch_entry,
};
use crate::memory::CACHE_LINE;

/// One network on one tile.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub direction: Direction,
    /// Without twiddles the tile is only copied or scaled.
    pub twiddles: Option<TileFactors>,
    /// If set, a forward run first copies each group from this tile.
    pub from: Option<&'a Buffer>,
    /// The largest magnitude of a row at the start. For an inverse run it must be 1.
    pub magnitude: u32,
    /// A canonical row that multiplies an inverse run's results.
    pub scale: Option<&'a Buffer>,
    /// Cells to prefetch during the butterflies.
    pub upcoming: Option<&'a TileCells>,
}

/// The stages of a pass's tiles, and one thread's scratch space for running them.
pub(super) struct TileRunner<'a> {
    arithmetic: &'a dyn Arithmetic,
    spec: Spec,
    log_rows: u32,
    stages: Vec<Stage>,
    /// Room for the multiples of one group's twiddles. After `multiples_len` bytes there is room
    /// for the shared twiddles themselves, which are gathered there first.
    multiples: Buffer,
    multiples_len: usize,
    /// For each stage and direction, the list that its groups last ran.
    schedules: Vec<[Schedule; 2]>,
}

impl<'a> TileRunner<'a> {
    pub fn new(arithmetic: &'a dyn Arithmetic, log_rows: u32) -> Self {
        let spec = arithmetic.spec();
        let stages = stages(log_rows, spec);
        let reused = stages.iter().filter(|stage| 1 << (log_rows - stage.end()) >= spec.min_uses);
        let in_lanes =
            stages.iter().map(|stage| stage.rows().div_ceil(spec.lanes)).max().unwrap_or(0);
        let entries = reused.map(|stage| stage.rows()).fold(in_lanes, usize::max);
        let multiples =
            Buffer::new(spec.offset(Form::Multiples, entries) + in_lanes * spec.row_bytes);
        Self {
            arithmetic,
            spec,
            log_rows,
            schedules: stages.iter().map(|_| Default::default()).collect(),
            stages,
            multiples,
            multiples_len: spec.offset(Form::Multiples, entries),
        }
    }

    pub fn arithmetic(&self) -> &'a dyn Arithmetic {
        self.arithmetic
    }

    pub fn rows(&self) -> usize {
        1 << self.log_rows
    }

    /// A tile has no padding within each aligned run of this many rows.
    pub fn contiguous_rows(&self) -> usize {
        self.stages[0].rows()
    }

    pub fn new_tile(&self) -> Buffer {
        Buffer::new(self.offset(1 << self.log_rows))
    }

    /// Where a row lies in a tile, in bytes. A group's rows are a power of two apart, and would all
    /// fall in a few sets of the cache. So each later stage adds a cache line of padding after
    /// every `2^low` rows.
    #[inline(always)]
    pub fn offset(&self, row: usize) -> usize {
        let mut offset = row * self.spec.row_bytes;
        for stage in &self.stages[1..] {
            offset += (row >> stage.low) * CACHE_LINE;
        }
        offset
    }

    /// Runs every stage, and returns the largest magnitude of a row afterwards.
    ///
    /// # Safety
    /// The tiles must be this runner's, and the one that the run starts from must hold what it says.
    /// The factors must be of this arithmetic and these rows.
    pub unsafe fn run(&mut self, tile: &Buffer, run: &Run) -> u32 {
        let (headroom, is_forward) = (self.spec.headroom, run.direction == Direction::Forward);
        let (count, mut magnitude) = (run.twiddles.map_or(1, |_| self.stages.len()), run.magnitude);
        for step in 0..count {
            let index = if is_forward { step } else { count - 1 - step };
            let (stage, mut reductions) = (self.stages[index], 0);
            if is_forward && run.twiddles.is_some() {
                reductions =
                    forward_reductions(headroom, stage, self.log_rows - stage.low, &mut magnitude);
            }
            // SAFETY: the caller's contract.
            unsafe { self.sweep(tile, run, index, reductions) };
        }
        if !is_forward && run.twiddles.is_some() && run.scale.is_none() {
            magnitude = inverse_magnitude(headroom, self.log_rows);
        }
        magnitude
    }

    /// Runs stage `index`. Bit `i` of `reductions` is set if a forward run reduces before its layer
    /// `i`.
    ///
    /// # Safety
    /// As for `run`, which has brought the tile this far.
    unsafe fn sweep(&mut self, tile: &Buffer, run: &Run, index: usize, reductions: u32) {
        let (a, spec, stage) = (self.arithmetic, self.spec, self.stages[index]);
        let (count, blocks) = (stage.rows(), 1 << (self.log_rows - stage.end()));
        let row_step = self.offset(stage.phases());
        let [from, scale] = [run.from, run.scale].map(|buffer| buffer.filter(|_| index == 0));
        // The twiddles to prefetch are those that follow this group's in the table. But the table
        // lists a tile's stages narrowest first, and an inverse run takes them widest first. In its
        // narrower stages, what follows may have been read already, so it prefetches one whole tile
        // further on.
        let is_narrower_inverse_stage =
            run.direction == Direction::Inverse && stage.end() < self.log_rows;
        let prefetch_distance = match run.twiddles {
            Some(table) if table.is_cold => {
                (count + if is_narrower_inverse_stage { self.rows() } else { 0 })
                    * spec.packed_bytes
            }
            _ => 0,
        };
        // A backend prefetches one row of upcoming cells in each radix-4 step, so each pair of
        // layers covers a quarter of the tile's rows. This stage goes on where the layers before it
        // have stopped.
        let before = if run.direction == Direction::Forward {
            stage.low
        } else {
            self.log_rows - stage.end()
        };
        let mut upcoming_row = self.rows() / 4 * (before as usize / 2);
        for phase in 0..stage.phases() {
            // SAFETY: the caller's contract.
            let twiddles = run
                .twiddles
                .map(|table| unsafe { self.twiddles(&table, stage, phase, prefetch_distance) });
            if let Some(factors) = twiddles.as_ref().filter(|_| phase == 0) {
                let schedule = &mut self.schedules[index][run.direction as usize];
                schedule.prepare(&spec, run.direction, stage, row_step, factors);
            }
            for block in 0..blocks {
                let offset = self.offset(phase + (block << stage.end()));
                let rows = Rows { first: tile.at(offset), step: row_step };
                // SAFETY: the rows are the group's, in the tile, and the factors are the group's.
                // In the first stage a group's rows are contiguous.
                unsafe {
                    if let Some(from) = from {
                        rows.first.copy_from_nonoverlapping(from.at(offset), count * row_step);
                    }
                    if let Some(twiddles) = &twiddles {
                        let upcoming = run.upcoming.filter(|_| upcoming_row < self.rows());
                        let upcoming = upcoming.map_or(LaneCells::NONE, |tile_cells| {
                            tile_cells.prefetch_only(upcoming_row)
                        });
                        upcoming_row += count / 4 * (stage.layers as usize / 2);
                        let work = Butterflies {
                            upcoming,
                            direction: run.direction,
                            list: self.schedules[index][run.direction as usize].list(),
                            layer_len: count / 2,
                            distance: 0,
                            rows: rows.first,
                            form: twiddles.form,
                            factors: twiddles.address(&spec, 0),
                            prefetch_distance: if block == 0 { prefetch_distance } else { 0 },
                        };
                        let mut layers = Layers { arithmetic: a, work, rows, stage };
                        match run.direction {
                            Direction::Forward => layers.forward(spec.headroom, reductions),
                            Direction::Inverse => layers.inverse(spec.headroom, block | blocks),
                        }
                    }
                    if let Some(scale) = scale {
                        a.mul(rows, &Factors::constant(scale.at(0)), rows, count);
                    }
                }
            }
        }
    }

    /// The twiddles of this phase's groups, expanded to multiples if that repays its cost. It does
    /// where a twiddle serves many blocks. It also does, much sooner, where a twiddle serves all
    /// lanes, since `lanes` such twiddles are expanded at the cost of one.
    ///
    /// # Safety
    /// As for `run`.
    #[inline(always)]
    unsafe fn twiddles(
        &self,
        table: &TileFactors,
        stage: Stage,
        phase: usize,
        prefetch_distance: usize,
    ) -> Factors {
        let (factors, spec, count) = (table.twiddles(stage, phase), &self.spec, stage.rows());
        let is_shared = spec.lanes > 1
            && matches!(factors.form, Form::Shared | Form::SharedPacked)
            && (self.rows() >> stage.low) * stage.layers as usize >= 4 * spec.min_uses;
        let is_reused = self.rows() >> stage.end() >= spec.min_uses;
        if spec.multiples == 0 || factors.form == Form::SharedMultiples || !(is_shared || is_reused)
        {
            return factors;
        }
        prefetch_entry(factors.address(spec, 0), prefetch_distance, count * spec.packed_bytes);
        let multiples =
            Factors { form: Form::Multiples, base: self.multiples.at(0), first: 0, step: 1 };
        // SAFETY: the factors are the group's, and `new` made room for either form.
        unsafe {
            if is_shared {
                let rows = factors.side_by_side(spec, count, self.multiples.at(self.multiples_len));
                self.arithmetic.fill_multiples(
                    &rows,
                    self.multiples.at(0),
                    count.div_ceil(spec.lanes),
                );
                return Factors { form: Form::SharedMultiples, ..multiples };
            }
            let second = self.multiples.at(spec.offset(Form::Multiples, 1));
            self.arithmetic.fill_multiples(&factors.skip(1), second, count - 1);
        }
        multiples
    }
}

/// The benchmarks' speed limit: runs both networks `rounds` times on one tile, with no matrix, and
/// with `value` for every row and twiddle. As in a transform of two passes, half of the rounds find
/// all their multiples in a table.
///
/// # Safety
/// `value` must hold a canonical row, with the same element in all lanes.
pub(in crate::kernel) unsafe fn spin(
    a: &dyn Arithmetic,
    log_rows: u32,
    value: &Buffer,
    rounds: usize,
) {
    let (mut runner, spec, rows) = (TileRunner::new(a, log_rows), a.spec(), 1usize << log_rows);
    let (tile, factors) = (runner.new_tile(), Factors::constant(value.at(0)));
    let multiples = Buffer::new(spec.offset(Form::Multiples, (2 * rows).div_ceil(spec.lanes)));
    // SAFETY: the buffers have room, and every row and factor is written before it is read. Only
    // the bounds on magnitudes are broken, which no access depends on.
    unsafe {
        if spec.multiples > 0 {
            a.fill_multiples(&factors, multiples.at(0), (2 * rows).div_ceil(spec.lanes));
        }
        for row in 0..rows {
            tile.at(runner.offset(row)).copy_from_nonoverlapping(value.at(0), spec.row_bytes);
        }
        for round in 0..rounds {
            let has_table = spec.multiples > 0 && round < rounds / 2;
            let twiddles = Some(TileFactors {
                factors,
                is_in_order_of_use: false,
                is_cold: false,
                multiples: multiples.at(0),
                last_with_multiples: runner.stages.last().copied().filter(|_| has_table),
            });
            // After the first round the true magnitude is larger, which only spoils the unused
            // result.
            let mut magnitude = 1;
            for direction in [Direction::Inverse, Direction::Forward] {
                let run =
                    Run { direction, twiddles, from: None, magnitude, scale: None, upcoming: None };
                magnitude = runner.run(&tile, &run);
            }
        }
    }
}
