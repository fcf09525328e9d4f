//! Where a batch of cells lies in a formula's inputs and outputs, and what to prefetch with it.

use core::ops::Range;

use crate::field::Layout;
use crate::kernel::arithmetic::{Arithmetic, CacheLines, LaneCells, MAX_LANES, Prefetch, Rows};
use crate::memory::CACHE_LINE;

/// Cells in a register: enough to hide the cost of decoding, few enough to stay in cache.
pub(super) const BATCH: usize = 128;

/// Cells up to this many bytes apart are prefetched a whole batch ahead. With wider steps a batch
/// would crowd a few sets of the cache, so those are prefetched only 8 cells ahead.
const MAX_STREAMED_STEP: usize = 128;

/// A column of up to this many bytes is taken to be in cache.
const MAX_CACHED_BYTES: usize = 256 << 10;

/// More columns than this in all bands would push each other out of the second-level cache.
const MAX_BANDED: usize = 96;

/// `count` consecutive cells of a matrix with `rows` rows, counting column by column. `first` is
/// the column and the row of the first.
pub(super) struct Batch {
    pub rows: usize,
    pub first: (usize, usize),
    pub count: usize,
    pub lanes: usize,
}

/// Takes evenly spaced cells, the register's rows that go with them, and the number of rows.
type Visit<'a> = &'a mut dyn FnMut(LaneCells, Rows, usize);

impl Batch {
    /// Visits the batch's cells in evenly spaced stretches. Spare lanes repeat the last cell. A
    /// layout of one column stands for that column repeated.
    pub fn each_stretch(&self, layout: &Layout, register: Rows, visit: Visit) {
        if let Some(start) = self.in_short_column(layout) {
            let (size, count) = (layout.cell_size, BATCH >> self.lanes.ilog2());
            let lanes = core::array::from_fn(|lane| start.wrapping_add(lane * size));
            return visit(LaneCells::new(&lanes, (size * self.lanes) as isize), register, count);
        }
        let is_many = self.count == BATCH && self.rows.is_power_of_two() && self.rows <= BATCH / 4;
        match layout.column_gap().filter(|_| is_many) {
            Some(gap) => self.across_columns(layout, gap, register, visit),
            None => self.down_columns(layout, register, visit),
        }
    }

    /// The first cell, if a whole batch is contiguous in a lone column that is short enough to be in
    /// cache. Such cells need no prefetching, and are all that building a table touches.
    #[inline(always)]
    fn in_short_column(&self, layout: &Layout) -> Option<*mut u8> {
        let (row, size) = (self.first.1, layout.cell_size);
        let is_short = layout.columns == 1 && layout.rows * size <= MAX_CACHED_BYTES;
        let is_one_run = self.count == BATCH && row + BATCH <= layout.run_end(row);
        let (start, step) = (is_short && is_one_run).then(|| layout.cell(0, row))?;
        (step == size as isize).then_some(start)
    }

    /// For a batch of many short columns. One call for each column would do too little work, so a
    /// stretch takes the same rows of every column.
    fn across_columns(&self, layout: &Layout, gap: isize, register: Rows, visit: Visit) {
        let (start, step) = layout.cell(self.first.0.min(layout.columns - 1), 0);
        let (log_rows, log_lanes) = (self.rows.ilog2(), self.lanes.ilog2());
        let (stretches, columns) =
            ((self.rows >> log_lanes).max(1), (self.lanes >> log_rows).max(1) as isize);
        let lanes = core::array::from_fn(|lane| {
            let (column, row) = (lane >> log_rows, lane & (self.rows - 1));
            start
                .wrapping_offset(gap.wrapping_mul(column as isize))
                .wrapping_offset(row as isize * step)
        });
        let (lines, len) = self.cache_lines(&lanes, layout.cell_size);
        for stretch in 0..stretches {
            let offset = (stretch << log_lanes) as isize * step;
            let ahead = Prefetch {
                lines: &lines[..len],
                offset: offset.wrapping_add(gap.wrapping_mul((BATCH >> log_rows) as isize)),
            };
            let cells = LaneCells { lanes: &lanes, offset, step: columns * gap, ahead };
            visit(cells, register.skip(stretch).every(stretches), (BATCH >> log_lanes) / stretches);
        }
    }

    fn down_columns(&self, layout: &Layout, register: Rows, visit: Visit) {
        let (mut column, mut row) = self.first;
        let (mut addresses, mut filled) = ([core::ptr::null_mut(); MAX_LANES], 0);
        let (mut left, mut done, log_lanes) = (self.count, 0, self.lanes.ilog2());
        while left > 0 {
            let (start, step) = layout.cell(column.min(layout.columns - 1), row);
            let mut len = left.min(layout.run_end(row) - row);
            if filled == 0 && len >= self.lanes {
                len = len >> log_lanes << log_lanes;
                let lanes =
                    core::array::from_fn(|i| start.wrapping_offset(step.wrapping_mul(i as isize)));
                let (lines, lists) = self.cache_lines(&lanes, layout.cell_size);
                let offset = match layout.column_gap() {
                    _ if step.unsigned_abs() > MAX_STREAMED_STEP => {
                        step.wrapping_mul(MAX_LANES as isize)
                    }
                    Some(gap) if self.rows <= BATCH => {
                        gap.wrapping_mul((BATCH / self.rows) as isize)
                    }
                    _ => BATCH as isize * step,
                };
                let ahead = Prefetch { lines: &lines[..lists], offset };
                let cells = LaneCells { lanes: &lanes, offset: 0, step: step << log_lanes, ahead };
                visit(cells, register.skip(done), len >> log_lanes);
                done += len >> log_lanes;
            } else {
                len = len.min(self.lanes - filled);
                for (i, address) in addresses[filled..filled + len].iter_mut().enumerate() {
                    *address = start.wrapping_offset(step.wrapping_mul(i as isize));
                }
                filled += len;
                if filled == self.lanes || len == left {
                    let last = addresses[filled - 1];
                    addresses[filled..].fill(last);
                    visit(LaneCells::new(&addresses, 0), register.skip(done), 1);
                    (done, filled) = (done + 1, 0);
                }
            }
            (left, row) = (left - len, row + len);
            if row == self.rows {
                (column, row) = (column + 1, 0);
            }
        }
    }

    /// Addresses in the cache lines that the lanes' cells touch, and how many of the two lists are
    /// used.
    #[inline(always)]
    fn cache_lines(
        &self,
        lanes: &[*mut u8; MAX_LANES],
        cell_size: usize,
    ) -> ([CacheLines; 2], usize) {
        let at = |lane: usize| lanes[lane.min(self.lanes - 1)].cast_const();
        let span = at(MAX_LANES).addr().wrapping_sub(at(0).addr());
        if span.saturating_add(cell_size) <= 4 * CACHE_LINE {
            let list = [0, 1, 2, 3, 3].map(|line| at(0).wrapping_add(line * CACHE_LINE));
            ([list; 2], usize::from(self.lanes > 1))
        } else {
            ([[0, 1, 2, 3, 4].map(at), [5, 6, 7, 7, 7].map(at)], self.lanes.div_ceil(5))
        }
    }
}

/// A *band* is a run of inputs that are neighbouring columns of a wide row-major matrix. Loaded one
/// by one, each would fetch the same far-apart cache lines again. So a band is loaded together, row
/// by row, into a staging buffer.
#[derive(Default)]
pub(super) struct Bands {
    runs: Vec<Range<usize>>,
    /// Each input's number among all the runs' inputs.
    places: Vec<Option<usize>>,
}

impl Bands {
    pub fn new(inputs: &[&Layout], loaded: impl Iterator<Item = usize>) -> Self {
        let is_wide = |&input: &usize| {
            let layout = inputs[input];
            layout.columns == 1
                && layout.rows >= BATCH
                && layout.column_gap().is_some()
                && layout.cell(0, 0).1.unsigned_abs() > MAX_STREAMED_STEP
        };
        let mut wide: Vec<_> = loaded.filter(is_wide).collect();
        wide.sort_unstable();
        wide.truncate(MAX_BANDED);
        let are_neighbours = |&left: &usize, &right: &usize| {
            let (cell, step) = inputs[left].cell(0, 0);
            // A band is read through its first input's pointer, which may access only one slice.
            left + 1 == right
                && inputs[left].slice_end(0) == inputs[right].slice_end(0)
                && (cell.wrapping_add(inputs[left].cell_size), step) == inputs[right].cell(0, 0)
        };
        let mut bands = Self::default();
        for run in wide.chunk_by(are_neighbours).filter(|run| run.len() > 1) {
            let places = bands.len()..bands.len() + run.len();
            bands.places.resize(run[0], None);
            bands.places.extend(places.map(Some));
            bands.runs.push(run[0]..run[0] + run.len());
        }
        bands
    }

    /// The inputs in all bands.
    pub fn len(&self) -> usize {
        self.runs.iter().map(Range::len).sum()
    }

    pub fn place(&self, input: usize) -> Option<usize> {
        self.places.get(input).copied().flatten()
    }

    /// Loads the batch's cells of each input in a band, to the `width` rows from
    /// `place(input)·width` on.
    ///
    /// # Safety
    /// The inputs must be those of `new`: readable, of the arithmetic's field type, and with the
    /// batch's rows. `to` must have room for `width` rows an input, and they for the batch.
    pub unsafe fn load(
        &self,
        a: &dyn Arithmetic,
        inputs: &[&Layout],
        batch: &Batch,
        mut to: Rows,
        width: usize,
    ) {
        for run in &self.runs {
            let layout = inputs[run.start];
            for (index, first) in (0..batch.count).step_by(batch.lanes).enumerate() {
                // A lone column stands for itself repeated.
                let row = |lane: usize| {
                    (batch.first.1 + (first + lane).min(batch.count - 1)) % batch.rows
                };
                let lanes = core::array::from_fn(|lane| layout.cell(0, row(lane)).0);
                let (lines, len) = batch.cache_lines(&lanes, layout.cell_size);
                let ahead = Prefetch {
                    lines: &lines[..len],
                    offset: layout.cell(0, 0).1.wrapping_mul(MAX_LANES as isize),
                };
                let cells =
                    LaneCells { lanes: &lanes, offset: 0, step: layout.cell_size as isize, ahead };
                // SAFETY: row `i` of the cells is input `run.start + i`, which lies `i` cells after
                // the first, in the same slice.
                unsafe { a.load(cells, to.skip(index).every(width), run.len()) };
            }
            to = to.skip(run.len() * width);
        }
    }
}
