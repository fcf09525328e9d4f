//! Where a tile's rows lie in a matrix, with one line in each lane.

use crate::field::Layout;
use crate::kernel::arithmetic::{CacheLines, LaneCells, MAX_LANES, Prefetch};
use crate::kernel::pass::Pass;
use crate::memory::CACHE_LINE;

/// Enough for the cache lines of eight scattered cells of 128 bytes.
const MAX_TOUCHED: usize = 25;

const LIST_LEN: usize = size_of::<CacheLines>() / size_of::<usize>();

/// Rows are prefetched this far ahead. Rows whose stride is a large power of two all fall in one
/// set of the first-level cache, which has about this many ways.
const PREFETCH_ROWS: isize = 8;

/// The same where consecutive rows share cache lines.
const PREFETCH_CONTIGUOUS_ROWS: isize = 16;

/// A matrix of up to this many bytes is taken to be in cache.
const CACHED_BYTES: usize = 256 << 10;

pub(super) fn is_large(layout: &Layout) -> bool {
    layout.rows * layout.columns * layout.cell_size > CACHED_BYTES
}

/// The lines in one tile, as each lane's column and first row. Spare lanes repeat a line.
#[derive(Clone, Copy)]
pub(super) struct Lines {
    pub pass: Pass,
    pub lanes: usize,
    pub starts: [(usize, usize); MAX_LANES],
}

/// Consecutive rows of a tile in which each lane's cells are evenly spaced.
struct Segment {
    /// Each lane's cell in the first row, and the distance to its next.
    lanes: [*mut u8; MAX_LANES],
    steps: [isize; MAX_LANES],
    /// Whether all lanes have the same step. They differ where some lines lie in the first half of
    /// a mirrored layout, which runs forwards, and some in the second, which runs backwards.
    has_one_step: bool,
    /// An address in each cache line that the first row touches, if rows are worth prefetching.
    touched: [*const u8; MAX_TOUCHED],
    touched_len: usize,
}

impl Segment {
    const EMPTY: Self = Self {
        lanes: [core::ptr::null_mut(); MAX_LANES],
        steps: [0; MAX_LANES],
        has_one_step: true,
        touched: [core::ptr::null(); MAX_TOUCHED],
        touched_len: 0,
    };

    #[inline(always)]
    fn cache_lines(&self) -> &[CacheLines] {
        &self.touched.as_chunks().0[..self.touched_len.div_ceil(LIST_LEN)]
    }

    fn locate(&mut self, layout: &Layout, lines: &Lines, row: usize) {
        self.has_one_step = true;
        for (lane, &(column, first)) in lines.starts[..lines.lanes].iter().enumerate() {
            let (address, step) = layout.cell(column, first + (row << lines.pass.log_stride));
            (self.lanes[lane], self.steps[lane]) = (address, step << lines.pass.log_stride);
            self.has_one_step &= self.steps[lane] == self.steps[0];
        }
        self.touched_len = 0;
        if self.has_one_step && is_large(layout) {
            self.list_touched(lines.lanes, layout.cell_size);
        }
    }

    fn list_touched(&mut self, lanes: usize, cell_size: usize) {
        let (mut len, mut recent) = (0, [usize::MAX; 2]);
        // The bytes of each cell to prefetch. If consecutive rows share cache lines, one end of the
        // cell is enough: the one that reaches a new cache line first.
        let (first, last) = match self.steps[0] {
            step if step.unsigned_abs() > CACHE_LINE => (0, cell_size - 1),
            ..0 => (0, 0),
            _ => (cell_size - 1, cell_size - 1),
        };
        for &cell in &self.lanes[..lanes] {
            let line_of = |offset| (cell.addr() + offset) / CACHE_LINE;
            for cache_line in line_of(first)..line_of(last) + 1 {
                if !recent.contains(&cache_line) && len < MAX_TOUCHED {
                    let address = (cache_line * CACHE_LINE).max(cell.addr() + first);
                    self.touched[len] = cell.with_addr(address);
                    (len, recent) = (len + 1, [cache_line, recent[0]]);
                }
            }
        }
        self.touched_len = len;
        let last = self.touched[len - 1];
        self.touched[len..len.next_multiple_of(LIST_LEN)].fill(last);
    }
}

/// The cells of one tile.
pub(super) struct TileCells {
    /// A mirrored layout reverses direction at its middle. A line that spans the whole column then
    /// has two segments, and any other line has one.
    segments: [Segment; 2],
    /// The first row of the second segment, or the tile's length if there is none.
    middle: usize,
}

impl TileCells {
    pub const fn new() -> Self {
        Self { segments: [Segment::EMPTY; 2], middle: 0 }
    }

    pub fn locate(&mut self, layout: &Layout, lines: &Lines) {
        self.middle = lines.pass.rows();
        self.segments[0].locate(layout, lines, 0);
        if lines.pass.span() > layout.run_end(0) {
            self.middle /= 2;
            self.segments[1].locate(layout, lines, self.middle);
        }
    }

    /// The segment that a row lies in, and the row's number there.
    #[inline(always)]
    fn find(&self, row: usize) -> (&Segment, isize) {
        match row.checked_sub(self.middle) {
            None => (&self.segments[0], row as isize),
            Some(row) => (&self.segments[1], row as isize),
        }
    }

    /// A value that prefetches the rows from this one on, and names no cells.
    #[inline(always)]
    pub fn prefetch_only(&self, row: usize) -> LaneCells<'_> {
        let (segment, first) = self.find(row);
        let cache_lines = segment.cache_lines();
        let ahead = Prefetch { lines: cache_lines, offset: first.wrapping_mul(segment.steps[0]) };
        LaneCells { step: segment.steps[0], ahead, ..LaneCells::NONE }
    }

    /// Visits the `count` rows `first + i·2^log_step`, which must lie in one segment.
    ///
    /// Each call of `visit` gets evenly spaced cells, the `i` of their first row, and their number
    /// of rows. If the lanes' steps differ, that is one call for each row.
    #[inline(always)]
    pub fn each_stretch(
        &self,
        first: usize,
        log_step: u32,
        count: usize,
        mut visit: impl FnMut(LaneCells, usize, usize),
    ) {
        let (segment, first) = self.find(first);
        if segment.has_one_step {
            let (offset, step) = (first * segment.steps[0], segment.steps[0] << log_step);
            let cache_lines = segment.cache_lines();
            let prefetch_distance = if step.unsigned_abs() > CACHE_LINE {
                PREFETCH_ROWS
            } else {
                PREFETCH_CONTIGUOUS_ROWS
            };
            let ahead = Prefetch {
                lines: cache_lines,
                offset: offset.wrapping_add(step.wrapping_mul(prefetch_distance)),
            };
            return visit(LaneCells { lanes: &segment.lanes, offset, step, ahead }, 0, count);
        }
        for index in 0..count {
            let row = first + ((index as isize) << log_step);
            let lanes =
                core::array::from_fn(|i| segment.lanes[i].wrapping_offset(row * segment.steps[i]));
            visit(LaneCells::new(&lanes, 0), index, 1);
        }
    }
}
