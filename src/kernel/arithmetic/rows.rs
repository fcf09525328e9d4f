//! Rows in a backend's own form, and the memory that holds them.

use core::mem::MaybeUninit;

use crate::Error;
use crate::memory::{CACHE_LINE, with_capacity};

/// A backend's sizes and limits.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Spec {
    /// The elements in a row: a power of two. With several lanes, a row is one register for each
    /// limb.
    pub lanes: usize,
    /// How far apart neighbouring lanes lie: 4 or 8. A row is a whole number of such words.
    pub lane_bytes: usize,
    pub row_bytes: usize,
    /// The bytes of a canonical row in a large table, where its limbs may be packed into words. If
    /// this is `row_bytes`, the backend does not pack.
    pub packed_bytes: usize,
    /// The largest magnitude that an operand may have: at least 4.
    pub headroom: u32,
    /// The rows that a factor's multiples take, or 0 if the backend has no use for them.
    pub multiples: usize,
    /// How many products by one factor it takes to repay the computing of its multiples.
    pub min_uses: usize,
    /// A limit on the layers of a tile's widest stage, which runs without multiples. It is for a
    /// backend where that costs much more than another stage does.
    pub max_plain_layers: u32,
}

/// Evenly spaced rows in a [`Buffer`]. A step of 0 repeats one row.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Rows {
    pub first: *mut u8,
    pub step: usize,
}

impl Rows {
    #[inline(always)]
    pub fn at(self, row: usize) -> *mut u8 {
        self.first.wrapping_add(row.wrapping_mul(self.step))
    }

    #[inline(always)]
    pub fn skip(self, rows: usize) -> Self {
        Self { first: self.at(rows), ..self }
    }

    /// Every `rows`-th row.
    #[inline(always)]
    pub fn every(self, rows: usize) -> Self {
        Self { step: self.step * rows, ..self }
    }
}

/// Uninitialised memory, aligned for any backend's rows.
pub(in crate::kernel) struct Buffer {
    start: *mut u8,
    _lines: Vec<MaybeUninit<[u8; CACHE_LINE]>>,
}

// SAFETY: a buffer owns plain bytes. Whoever dereferences its address answers for the access.
unsafe impl Send for Buffer {}
// SAFETY: as for `Send`.
unsafe impl Sync for Buffer {}

impl Buffer {
    /// For scratch space, which is small.
    pub fn new(bytes: usize) -> Self {
        Self::of(Vec::with_capacity(Self::lines_for(bytes)))
    }

    pub fn for_table(bytes: usize) -> Result<Self, Error> {
        with_capacity(Self::lines_for(bytes)).map(Self::of)
    }

    /// A spare cache line leaves room to align the start. The allocator is several times slower at
    /// aligning a small block.
    fn lines_for(bytes: usize) -> usize {
        bytes.div_ceil(CACHE_LINE) + usize::from(bytes > 0)
    }

    fn of(mut lines: Vec<MaybeUninit<[u8; CACHE_LINE]>>) -> Self {
        let start = lines.as_mut_ptr().cast::<u8>();
        let start = start.map_addr(|address| address.next_multiple_of(CACHE_LINE));
        Self { start, _lines: lines }
    }

    #[inline(always)]
    pub fn at(&self, offset: usize) -> *mut u8 {
        self.start.wrapping_add(offset)
    }

    pub fn rows(&self, spec: Spec) -> Rows {
        Rows { first: self.start, step: spec.row_bytes }
    }
}
