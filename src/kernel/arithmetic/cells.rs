//! The cells of a matrix that rows are loaded from and stored to, and what to prefetch meanwhile.

use crate::kernel::simd::Addresses;
use crate::memory::prefetch;

/// Cells of a matrix: lane `l` of row `r` is at `lanes[l] + offset + r·step`. Several lanes may
/// name the same cell.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct LaneCells<'a> {
    pub lanes: &'a Addresses,
    /// Added to every address.
    pub offset: isize,
    pub step: isize,
    pub ahead: Prefetch<'a>,
}

impl<'a> LaneCells<'a> {
    pub fn new(lanes: &'a Addresses, step: isize) -> Self {
        Self { lanes, offset: 0, step, ahead: Prefetch::default() }
    }

    /// No cells. It is the base of a value that is used only to prefetch.
    pub const NONE: Self = Self {
        lanes: &[core::ptr::null_mut(); _],
        offset: 0,
        step: 0,
        ahead: Prefetch { lines: &[], offset: 0 },
    };

    /// What is added to the prefetched addresses in this row.
    #[inline(always)]
    fn ahead_at(&self, row: usize) -> isize {
        self.ahead.offset.wrapping_add((row as isize).wrapping_mul(self.step))
    }

    /// Advances the prefetched addresses by this many rows.
    #[inline(always)]
    pub fn advance_prefetch(&mut self, rows: usize) {
        self.ahead.offset = self.ahead_at(rows);
    }

    /// A cheaper [`prefetch`](Self::prefetch) for a backend of one lane: only the first and the
    /// last cache line of the cell.
    #[inline(always)]
    pub fn prefetch_ends(&self, row: usize) {
        if let [[first, .., last], ..] = self.ahead.lines {
            let offset = self.ahead_at(row);
            prefetch(first.wrapping_offset(offset));
            prefetch(last.wrapping_offset(offset));
        }
    }

    /// Prefetches the cache lines that are due when this row is processed.
    #[inline(always)]
    pub fn prefetch(&self, row: usize) {
        let offset = self.ahead_at(row);
        for lines in self.ahead.lines {
            lines.iter().for_each(|line| prefetch(line.wrapping_offset(offset)));
        }
    }

    /// What is added to each lane's address to reach this word of its cell in this row.
    #[inline(always)]
    pub fn word_offset(&self, row: usize, word: usize) -> isize {
        self.offset
            .wrapping_add((row as isize).wrapping_mul(self.step))
            .wrapping_add(8 * word as isize)
    }

    /// The first lane's cell in this row.
    #[inline(always)]
    pub fn at(&self, row: usize) -> *mut u8 {
        self.lanes[0].wrapping_offset(self.word_offset(row, 0))
    }
}

/// What to prefetch with each row of cells. Strides defeat the hardware's prefetcher.
#[derive(Clone, Copy, Default)]
pub(in crate::kernel) struct Prefetch<'a> {
    /// An address in each cache line that one row of cells touches. For row `r` the addresses are
    /// `offset + r·step` further on, with the cells' own `step`.
    pub lines: &'a [CacheLines],
    /// This includes the distance by which the prefetching runs ahead.
    pub offset: isize,
}

/// Eight contiguous cells of 32 bytes touch at most five cache lines. Lists of a fixed length let
/// the compiler unroll the loop over them.
pub(in crate::kernel) type CacheLines = [*const u8; 5];
