//! The bit-reversal permutation of a view's rows, at close to the speed of a copy.
//!
//! Moving one row at a time would miss the cache on nearly every row. So a row's index is cut into
//! three parts, of which the outer two have equally many bits:
//!
//! ```text
//! (high, middle, low)  ↦  (reverse(low), reverse(middle), reverse(high))
//! ```
//!
//! The rows of one `middle` make a *square*: a run of consecutive rows for each `high`. It maps onto
//! the square of `reverse(middle)`, transposed. A square is read run by run into a buffer that stays
//! in cache, and written run by run from the buffer's columns. This is Carter and Gatlin's method.
#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::ops::Range;
use core::sync::atomic::{AtomicUsize, Ordering};

use super::{Grid, GridMut, Layout};
use crate::memory::{CACHE_LINE, prefetch};

/// The most that a square's buffer may take.
const SQUARE_BYTES: usize = 32 << 10;

/// The columns of a row-major matrix are moved in bands of up to this many bytes a row.
const BAND_BYTES: usize = 512;

/// Reverses the lowest `bits` bits of `index`.
#[inline]
pub(crate) fn reverse_bits(index: usize, bits: u32) -> usize {
    index.reverse_bits().checked_shr(usize::BITS - bits).unwrap_or(0)
}

/// One permutation, as jobs that any number of threads may take.
pub(crate) struct BitReversal<'a> {
    /// `None` if the rows move within `to`.
    from: Option<Layout>,
    to: Layout,
    band_columns: usize,
    /// The bits of `high`, and of `low`.
    log_side: u32,
    next_job: AtomicUsize,
    borrow: PhantomData<&'a mut [u8]>,
}

impl<'a> BitReversal<'a> {
    /// Row `i` of `from`, or without one of `to` itself, will become row `reverse(i)` of `to`. It
    /// panics unless both have one shape, a power of two of rows, and evenly spaced ones.
    pub fn new(from: Option<Grid<'a>>, to: GridMut<'a>) -> Self {
        let (from, to) = (from.map(|from| from.layout(to.0.format).clone()), to.0.layout);
        let layouts = || from.iter().chain([&to]);
        assert!(to.rows.is_power_of_two());
        assert!(layouts().all(|layout| layout.mirror.is_none()));
        assert!(layouts().all(|layout| (layout.rows, layout.columns) == (to.rows, to.columns)));

        let has_rows = layouts().any(|layout| layout.step.unsigned_abs() > layout.cell_size);
        let most_columns = if has_rows { BAND_BYTES / to.cell_size } else { 1 };
        let bands = to.columns.div_ceil(most_columns.max(1)).max(1);
        let band_columns = to.columns.div_ceil(bands).max(1);
        let most_rows = (SQUARE_BYTES / (band_columns * to.cell_size)).clamp(1, to.rows);
        let (log_side, next_job) = (most_rows.ilog2() / 2, AtomicUsize::new(0));
        Self { from, to, band_columns, log_side, next_job, borrow: PhantomData }
    }

    /// There is a job for each square of each band.
    pub fn jobs(&self) -> usize {
        self.squares() * self.to.columns.div_ceil(self.band_columns)
    }

    /// The cells that a job moves.
    pub fn job_cells(&self) -> usize {
        self.band_columns << (2 * self.log_side)
    }

    fn squares(&self) -> usize {
        self.to.rows >> (2 * self.log_side)
    }

    /// Does the next `count` jobs that no thread has taken yet.
    pub fn run(&self, count: usize) {
        let take = |next: usize| Some(next.saturating_add(count).min(self.jobs()));
        let (Ok(first) | Err(first)) =
            self.next_job.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take);
        let jobs = first..first.saturating_add(count).min(self.jobs());
        let mut buffers = [(); 2].map(|()| Square::new(self));
        for band in jobs.start / self.squares()..jobs.end.div_ceil(self.squares()) {
            let columns =
                band * self.band_columns..self.to.columns.min((band + 1) * self.band_columns);
            let from = strips(self.from.as_ref().unwrap_or(&self.to), columns.clone());
            let (to, base) = (strips(&self.to, columns), band * self.squares());
            for middle in jobs.start.saturating_sub(base)..self.squares().min(jobs.end - base) {
                let partner = reverse_bits(middle, self.squares().ilog2());
                // In place, the job of the lower square of a pair exchanges the two.
                let moves: &[_] = match self.from {
                    None if partner < middle => &[],
                    None if partner > middle => &[(middle, partner), (partner, middle)],
                    _ => &[(middle, partner)],
                };
                // SAFETY: the strips are cells of views that are borrowed, `to` exclusively. Each job
                // is taken once, and no other job writes these squares or, in place, reads them.
                unsafe {
                    for (square, &(source, _)) in buffers.iter_mut().zip(moves) {
                        square.load(&from, source);
                    }
                    for (square, &(_, target)) in buffers.iter().zip(moves) {
                        square.store(&to, target);
                    }
                }
            }
        }
    }
}

/// Neighbouring columns whose cells adjoin in each row.
struct Strip {
    start: *mut u8,
    step: isize,
    bytes: usize,
    /// Where it starts in a row of its band.
    offset: usize,
}

fn strips(layout: &Layout, columns: Range<usize>) -> Vec<Strip> {
    let (mut strips, bytes) = (Vec::<Strip>::new(), layout.cell_size);
    for (index, column) in columns.enumerate() {
        let (start, step) = layout.cell(column, 0);
        match strips.last_mut() {
            Some(last)
                if last.start.wrapping_add(last.bytes) == start
                    && layout.slice_end(column - 1) == layout.slice_end(column) =>
            {
                last.bytes += bytes
            }
            _ => strips.push(Strip { start, step, bytes, offset: index * bytes }),
        }
    }
    strips
}

/// A buffer for one square. Its line `reverse(high)` holds the run of `high`.
struct Square {
    /// Only its capacity is used, since a cell may have padding.
    bytes: Vec<u8>,
    row_bytes: usize,
    /// A spare cache line after each line keeps a column's cells out of each other's cache sets.
    line_bytes: usize,
    log_side: u32,
    /// The rows from one run of the matrix to the next.
    run_gap: usize,
}

impl Square {
    fn new(&BitReversal { ref to, band_columns, log_side, .. }: &BitReversal) -> Self {
        let row_bytes = band_columns * to.cell_size;
        let line_bytes = (row_bytes << log_side) + CACHE_LINE;
        let bytes = Vec::with_capacity(line_bytes << log_side);
        Self { bytes, row_bytes, line_bytes, log_side, run_gap: to.rows >> log_side }
    }

    /// Calls `visit` with `reverse(high)`, a strip, and the strip's first cell in the run of `high`.
    #[inline(always)]
    fn each_run(
        &self,
        strips: &[Strip],
        middle: usize,
        mut visit: impl FnMut(usize, &Strip, *mut u8),
    ) {
        /// Runs are too short for the hardware's prefetcher, so they are prefetched this far ahead.
        const LEAD_RUNS: usize = 2;
        let side = 1 << self.log_side;
        for high in 0..side {
            for strip in strips {
                let cell = |row: usize| strip.start.wrapping_offset(row as isize * strip.step);
                let first = high * self.run_gap + middle * side;
                if high + LEAD_RUNS < side {
                    let rows_a_line = (CACHE_LINE / strip.step.unsigned_abs().max(1)).max(1);
                    for row in (0..side).step_by(rows_a_line) {
                        let later = cell(first + LEAD_RUNS * self.run_gap + row);
                        let offsets = (0..strip.bytes).step_by(CACHE_LINE);
                        offsets.for_each(|offset| prefetch(later.wrapping_add(offset)));
                    }
                }
                visit(reverse_bits(high, self.log_side), strip, cell(first));
            }
        }
    }

    /// # Safety
    /// The strips must make up a band of the matrix that the buffer is for, and their square
    /// `middle` must be readable.
    unsafe fn load(&mut self, strips: &[Strip], middle: usize) {
        let (buffer, step) = (self.bytes.as_mut_ptr(), self.row_bytes as isize);
        self.each_run(strips, middle, |line, strip, cells| {
            let to = buffer.wrapping_add(line * self.line_bytes + strip.offset);
            // SAFETY: the caller's contract, and a line has room for a run.
            unsafe { copy_spaced((cells, strip.step), (to, step), 1 << self.log_side, strip.bytes) }
        });
    }

    /// # Safety
    /// As for `load`, which must have filled the buffer from the same band. The square must be
    /// writable.
    unsafe fn store(&self, strips: &[Strip], middle: usize) {
        let (buffer, step) = (self.bytes.as_ptr(), self.line_bytes as isize);
        self.each_run(strips, middle, |low, strip, cells| {
            let from = buffer.wrapping_add(low * self.row_bytes + strip.offset);
            // SAFETY: the caller's contract, and every line has a row `low`.
            unsafe {
                copy_spaced((from, step), (cells, strip.step), 1 << self.log_side, strip.bytes)
            }
        });
    }
}

/// Copies `count` pieces of `bytes` bytes. Each side is a first address and a step.
///
/// # Safety
/// The pieces must be readable on one side and writable on the other, and must not overlap.
#[inline(always)]
unsafe fn copy_spaced(from: (*const u8, isize), to: (*mut u8, isize), count: usize, bytes: usize) {
    macro_rules! copy {
        ($count:expr, $bytes:expr) => {
            for index in 0..$count as isize {
                let (from, to) = (from.0.offset(index * from.1), to.0.offset(index * to.1));
                from.copy_to_nonoverlapping(to, $bytes);
            }
        };
    }
    // SAFETY: the caller's contract.
    unsafe {
        // A size that is known at compile time needs no call.
        match bytes {
            _ if [from.1, to.1] == [bytes as isize; 2] => copy!(1, count * bytes),
            4 => copy!(count, 4),
            8 => copy!(count, 8),
            16 => copy!(count, 16),
            24 => copy!(count, 24),
            32 => copy!(count, 32),
            48 => copy!(count, 48),
            64 => copy!(count, 64),
            _ => copy!(count, bytes),
        }
    }
}
