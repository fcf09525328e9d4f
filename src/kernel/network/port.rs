//! Moving one line a lane between a matrix and a tile.

use super::plan::{Pass, Stage};
use crate::field::Layout;
use crate::kernel::arithmetic::{
    Arithmetic, Factors, Hints, LaneCells, Lead, MAX_LANES, Passage, Rows,
};
use crate::memory::CACHE_LINE;

/// Enough for the cache lines of eight scattered cells of 128 bytes.
const MAX_TOUCHED: usize = 24;

/// A matrix of up to this many bytes is taken to be in cache.
const CACHED_BYTES: usize = 256 << 10;

/// A line of up to this many bytes stays in the first-level cache, in whatever order it is visited.
const SHORT_LINE_BYTES: usize = 2 << 10;

/// The lines in one tile: each lane's column and first row. Lanes may repeat a line.
pub(super) struct Lines {
    pub pass: Pass,
    pub lanes: usize,
    pub starts: [(usize, usize); MAX_LANES],
}

/// Some evenly spaced rows of a tile.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub first: usize,
    pub log_step: u32,
    pub count: usize,
}

impl Group {
    #[inline(always)]
    pub fn of(stage: Stage, first: usize) -> Self {
        Self { first, log_step: stage.low, count: stage.rows() }
    }
}

/// A stretch of a tile's rows in which no line turns round.
struct Run {
    /// Each lane's cell in the first row, and the distance to its next.
    lanes: [*mut u8; MAX_LANES],
    steps: [isize; MAX_LANES],
    /// Whether the steps are all the same.
    is_even: bool,
    /// An address in each cache line that the first row touches.
    touched: Vec<*const u8>,
}

impl Run {
    const EMPTY: Self = Self {
        lanes: [core::ptr::null_mut(); MAX_LANES],
        steps: [0; MAX_LANES],
        is_even: true,
        touched: Vec::new(),
    };

    fn locate(&mut self, layout: &Layout, lines: &Lines, row: usize) {
        self.is_even = true;
        for (lane, &(column, first)) in lines.starts[..lines.lanes].iter().enumerate() {
            let (address, step) = layout.cell(column, first + (row << lines.pass.log_stride));
            (self.lanes[lane], self.steps[lane]) = (address, step << lines.pass.log_stride);
            self.is_even &= self.steps[lane] == self.steps[0];
        }
        self.touched.clear();
        if self.is_even && layout.rows * layout.columns * layout.cell_size > CACHED_BYTES {
            self.list_touched(lines.lanes, layout.cell_size);
        }
    }

    fn list_touched(&mut self, lanes: usize, cell_size: usize) {
        // Where rows adjoin, the next ones cover the end of a cell.
        let size = if self.steps[0].unsigned_abs() <= CACHE_LINE { 1 } else { cell_size };
        for &cell in &self.lanes[..lanes] {
            for offset in (0..size).step_by(CACHE_LINE).chain([size - 1]) {
                let address = cell.wrapping_add(offset).cast_const();
                let recent = &self.touched[self.touched.len().saturating_sub(3)..];
                let is_new = recent.iter().all(|seen| (seen.addr() ^ address.addr()) >= CACHE_LINE);
                if is_new && self.touched.len() < MAX_TOUCHED {
                    self.touched.push(address);
                }
            }
        }
    }
}

/// Where a tile's rows lie in one matrix.
pub(super) struct Port {
    /// A layout turns round only at its middle, so a line does too.
    runs: [Run; 2],
    /// The first row of the second run.
    turn: usize,
    is_visited_in_order: bool,
}

impl Port {
    pub const fn new() -> Self {
        Self { runs: [Run::EMPTY; 2], turn: 0, is_visited_in_order: false }
    }

    pub fn locate(&mut self, layout: &Layout, lines: &Lines) -> &Self {
        self.turn = lines.pass.rows();
        self.runs[0].locate(layout, lines, 0);
        let Run { lanes, steps, .. } = &self.runs[0];
        let gap = if lines.lanes > 1 { lanes[1].addr().abs_diff(lanes[0].addr()) } else { 0 };
        let is_long = lines.pass.rows() * layout.cell_size > SHORT_LINE_BYTES;
        self.is_visited_in_order = match lines.pass.log_stride {
            0 => is_long && steps[0].unsigned_abs() < gap.max(CACHE_LINE),
            _ => self.is_prefetched(),
        };
        if lines.pass.span() > layout.run_end(0) {
            self.turn /= 2;
            self.runs[1].locate(layout, lines, self.turn);
        }
        self
    }

    /// Calls `visit` with the part of the group that lies in each run, numbered from the run's
    /// first row, and with the number of rows before that part.
    #[inline(always)]
    fn split<'a>(&'a self, group: Group, mut visit: impl FnMut(&'a Run, Group, usize)) {
        let before = self.turn.saturating_sub(group.first) + (1 << group.log_step) - 1;
        let before = (before >> group.log_step).min(group.count);
        if before > 0 {
            visit(&self.runs[0], Group { count: before, ..group }, 0);
        }
        if before < group.count {
            let first = group.first + (before << group.log_step) - self.turn;
            visit(&self.runs[1], Group { first, count: group.count - before, ..group }, before);
        }
    }

    /// Calls `visit` with cells of the group, the cache lines of their run's first row, the number
    /// of rows before them, and their count.
    #[inline(always)]
    fn each_stretch(
        &self,
        group: Group,
        mut visit: impl FnMut(LaneCells, &[*const u8], usize, usize),
    ) {
        self.split(group, |run, part, before| {
            if run.is_even {
                let (offset, step) =
                    (part.first as isize * run.steps[0], run.steps[0] << part.log_step);
                return visit(
                    LaneCells { lanes: &run.lanes, offset, step },
                    &run.touched,
                    before,
                    part.count,
                );
            }
            for index in 0..part.count {
                let row = (part.first + (index << part.log_step)) as isize;
                let lanes =
                    core::array::from_fn(|i| run.lanes[i].wrapping_offset(row * run.steps[i]));
                visit(LaneCells { lanes: &lanes, offset: 0, step: 0 }, &[], before + index, 1);
            }
        });
    }

    /// # Safety
    /// The lines must be readable cells of the arithmetic's field type, and `to` its rows.
    pub unsafe fn load(&self, arithmetic: &dyn Arithmetic, group: Group, to: Rows) {
        // SAFETY: the caller's contract.
        self.each_stretch(group, |cells, _, before, count| unsafe {
            arithmetic.load(cells, to.skip(before), count);
        });
    }

    /// Calls `visit` with the passages between the group's cells and `rows`. They prefetch cells and
    /// weights as many rows and bytes ahead as `lead` says, if that is not 0.
    #[inline(always)]
    pub fn each_passage(
        &self,
        group: Group,
        rows: Rows,
        weights: Option<Factors>,
        (lead_rows, lead_bytes): (usize, usize),
        hints: &mut Hints,
        visit: impl Fn(&Passage),
    ) {
        self.each_stretch(group, |cells, lines, before, count| {
            let lines = if lead_rows > 0 { lines } else { &[] };
            visit(&Passage {
                cells,
                rows: rows.skip(before),
                count,
                weights: weights.map(|weights| weights.skip(before)),
                lead: Lead { lines, cells: lead_rows as isize * cells.step, weights: lead_bytes },
                hints: hints.take(if weights.is_some() { count } else { 0 }),
            });
        });
    }

    /// Whether the rows are best visited in order. That holds where a long line's rows lie closer
    /// together than the lanes do, and where they lie far apart in a large matrix.
    pub fn is_visited_in_order(&self) -> bool {
        self.is_visited_in_order
    }

    /// Whether a line's rows lie so close that a whole tile's cells may wait in cache.
    pub fn has_adjoining_rows(&self) -> bool {
        self.runs[0].steps[0].unsigned_abs() <= 2 * CACHE_LINE
    }

    pub fn is_prefetched(&self) -> bool {
        !self.runs[0].touched.is_empty()
    }

    /// Calls `visit` with addresses and an offset to add to them, which together reach nearly every
    /// cache line that the group touches.
    #[inline(always)]
    pub fn each_cache_line(&self, group: Group, mut visit: impl FnMut(&[*const u8], isize)) {
        self.split(group, |run, part, _| {
            let (mut step, mut count) = (run.steps[0] << part.log_step, part.count);
            let mut offset = part.first as isize * run.steps[0];
            if step.unsigned_abs() <= CACHE_LINE {
                count = (count * step.unsigned_abs()).div_ceil(CACHE_LINE);
                step = step.signum() * CACHE_LINE as isize;
                offset += step;
            }
            for _ in 0..count {
                visit(&run.touched, offset);
                offset += step;
            }
        });
    }
}
