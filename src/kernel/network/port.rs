//! Where a tile's rows lie in a matrix, with one line in each lane.

use super::plan::Pass;
use crate::field::Layout;
use crate::kernel::arithmetic::{Ahead, CacheLines, LaneCells, MAX_LANES};
use crate::memory::CACHE_LINE;

/// Enough for the cache lines of eight scattered cells of 128 bytes.
const MAX_TOUCHED: usize = 25;

const LIST_LEN: usize = size_of::<CacheLines>() / size_of::<usize>();

/// Rows are asked for this far ahead. Those a large stride apart share a set of the first-level cache,
/// which has about as many ways.
const LEAD_ROWS: isize = 8;

/// The same where rows share cache lines.
const LEAD_ADJOINING_ROWS: isize = 16;

/// A matrix of up to this many bytes is taken to be in cache.
const CACHED_BYTES: usize = 256 << 10;

pub(super) fn is_large(layout: &Layout) -> bool {
    layout.rows * layout.columns * layout.cell_size > CACHED_BYTES
}

/// The lines in one tile: each lane's column and first row. Lanes may repeat a line.
#[derive(Clone, Copy)]
pub(super) struct Lines {
    pub pass: Pass,
    pub lanes: usize,
    pub starts: [(usize, usize); MAX_LANES],
}

/// A stretch of a tile's rows in which no line turns round.
struct Run {
    /// Each lane's cell in the first row, and the distance to its next.
    lanes: [*mut u8; MAX_LANES],
    steps: [isize; MAX_LANES],
    /// Whether the steps are all the same.
    is_even: bool,
    /// An address in each cache line that the first row touches, if rows are worth prefetching.
    touched: [*const u8; MAX_TOUCHED],
    touched_len: usize,
}

impl Run {
    const EMPTY: Self = Self {
        lanes: [core::ptr::null_mut(); MAX_LANES],
        steps: [0; MAX_LANES],
        is_even: true,
        touched: [core::ptr::null(); MAX_TOUCHED],
        touched_len: 0,
    };

    #[inline(always)]
    fn cache_lines(&self) -> &[CacheLines] {
        &self.touched.as_chunks().0[..self.touched_len.div_ceil(LIST_LEN)]
    }

    fn locate(&mut self, layout: &Layout, lines: &Lines, row: usize) {
        self.is_even = true;
        for (lane, &(column, first)) in lines.starts[..lines.lanes].iter().enumerate() {
            let (address, step) = layout.cell(column, first + (row << lines.pass.log_stride));
            (self.lanes[lane], self.steps[lane]) = (address, step << lines.pass.log_stride);
            self.is_even &= self.steps[lane] == self.steps[0];
        }
        self.touched_len = 0;
        if self.is_even && is_large(layout) {
            self.list_touched(lines.lanes, layout.cell_size);
        }
    }

    fn list_touched(&mut self, lanes: usize, cell_size: usize) {
        let (mut len, mut recent) = (0, [usize::MAX; 2]);
        // Where rows adjoin, one line a cell is enough: that of the end which comes later.
        let (first, last) = match self.steps[0] {
            step if step.unsigned_abs() > CACHE_LINE => (0, cell_size - 1),
            ..0 => (0, 0),
            _ => (cell_size - 1, cell_size - 1),
        };
        for &cell in &self.lanes[..lanes] {
            let line_of = |offset| (cell.addr() + offset) / CACHE_LINE;
            for line in line_of(first)..line_of(last) + 1 {
                if !recent.contains(&line) && len < MAX_TOUCHED {
                    let address = (line * CACHE_LINE).max(cell.addr() + first);
                    self.touched[len] = cell.with_addr(address);
                    (len, recent) = (len + 1, [line, recent[0]]);
                }
            }
        }
        self.touched_len = len;
        let last = self.touched[len - 1];
        self.touched[len..len.next_multiple_of(LIST_LEN)].fill(last);
    }
}

pub(super) struct Port {
    /// A layout turns round only at its middle, so a line does too.
    runs: [Run; 2],
    /// The first row of the second run.
    turn: usize,
}

impl Port {
    pub const fn new() -> Self {
        Self { runs: [Run::EMPTY; 2], turn: 0 }
    }

    pub fn locate(&mut self, layout: &Layout, lines: &Lines) {
        self.turn = lines.pass.rows();
        self.runs[0].locate(layout, lines, 0);
        if lines.pass.span() > layout.run_end(0) {
            self.turn /= 2;
            self.runs[1].locate(layout, lines, self.turn);
        }
    }

    /// The run that a row lies in, and the row's number there.
    #[inline(always)]
    fn find(&self, row: usize) -> (&Run, isize) {
        match row.checked_sub(self.turn) {
            None => (&self.runs[0], row as isize),
            Some(row) => (&self.runs[1], row as isize),
        }
    }

    /// The rows from this one on, to prefetch only.
    #[inline(always)]
    pub fn preview(&self, row: usize) -> LaneCells<'_> {
        let (run, first) = self.find(row);
        let lines = run.cache_lines();
        let ahead = Ahead { lines, offset: first.wrapping_mul(run.steps[0]) };
        LaneCells { step: run.steps[0], ahead, ..LaneCells::NONE }
    }

    /// Calls `visit` with cells of `count` rows, `2^log_step` apart from `first` on, with the number
    /// of rows before those cells, and with their count. The rows must all lie in one run.
    #[inline(always)]
    pub fn each_stretch(
        &self,
        first: usize,
        log_step: u32,
        count: usize,
        mut visit: impl FnMut(LaneCells, usize, usize),
    ) {
        let (run, first) = self.find(first);
        if run.is_even {
            let (offset, step) = (first * run.steps[0], run.steps[0] << log_step);
            let lines = run.cache_lines();
            let lead =
                if step.unsigned_abs() > CACHE_LINE { LEAD_ROWS } else { LEAD_ADJOINING_ROWS };
            let ahead = Ahead { lines, offset: offset.wrapping_add(step.wrapping_mul(lead)) };
            return visit(LaneCells { lanes: &run.lanes, offset, step, ahead }, 0, count);
        }
        for index in 0..count {
            let row = first + ((index as isize) << log_step);
            let lanes = core::array::from_fn(|i| run.lanes[i].wrapping_offset(row * run.steps[i]));
            visit(LaneCells::new(&lanes, 0), index, 1);
        }
    }
}
