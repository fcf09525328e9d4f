//! Storage for residues: one aligned row a prime.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::primes::MAX_LOG_SIZE;
use crate::Error;
use crate::kernel::simd::ResidueLanes;
use crate::memory::{ensure_room, prefetch, with_capacity};

/// Doubles in a cache line, to which the rows are aligned.
const LINE: usize = 8;

const PREFETCH_BYTES: usize = 384;

/// Room for the rows of some factors. It starts out uninitialised.
pub(super) struct Storage {
    /// Owns the memory that `rows` points into.
    _memory: Vec<MaybeUninit<f64>>,
    rows: Rows<'static>,
    factors: usize,
}

/// The rows of one factor. Threads fill disjoint parts of them through copies of this.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    first: *mut f64,
    stride: usize,
    count: usize,
    storage: PhantomData<&'a [f64]>,
}

// SAFETY: it only computes addresses. Whoever dereferences them answers for the access.
unsafe impl Send for Rows<'_> {}
// SAFETY: as for `Send`.
unsafe impl Sync for Rows<'_> {}

impl Storage {
    pub fn bytes(rows: usize, size: usize) -> u128 {
        rows as u128 * (size as u128 + LINE as u128) * size_of::<f64>() as u128
    }

    /// One allocation for all factors: glibc keeps that for the next product, where it would return
    /// two to the system, and faulting them in again costs nearly as much as the product.
    pub fn new(factors: usize, count: usize, size: usize) -> Result<Self, Error> {
        let bytes = Self::bytes(factors * count, size);
        if size.ilog2() > MAX_LOG_SIZE || bytes > (isize::MAX / 2) as u128 {
            return Err(Error::OutOfMemory { bytes });
        }
        // The spare line keeps the rows out of each other's cache sets.
        let stride = size + LINE;
        ensure_room(bytes)?;
        let mut memory = with_capacity::<MaybeUninit<f64>>(factors * count * stride)?;
        let start = memory.as_mut_ptr().cast::<f64>();
        // The last row's spare line makes up for the doubles skipped here.
        let first = start.wrapping_add(start.addr().wrapping_neg() / size_of::<f64>() % LINE);
        let rows = Rows { first, stride, count, storage: PhantomData };
        Ok(Self { _memory: memory, rows, factors })
    }

    pub fn rows(&self, factor: usize) -> Rows<'_> {
        assert!(factor < self.factors);
        let Rows { first, stride, count, .. } = self.rows;
        Rows { first: first.wrapping_add(factor * count * stride), ..self.rows }
    }
}

impl Rows<'_> {
    pub fn count(self) -> usize {
        self.count
    }

    /// The address of the vectors that hold these points of a row.
    #[inline(always)]
    pub fn vectors<V: ResidueLanes>(self, row: usize, points: Range<usize>) -> *mut [V] {
        assert!(row < self.count && points.start <= points.end && points.end <= self.stride - LINE);
        assert!(points.start.is_multiple_of(V::COUNT));
        let start = self.first.wrapping_add(row * self.stride + points.start);
        core::ptr::slice_from_raw_parts_mut(start.cast(), points.len() / V::COUNT)
    }
}

/// Conversions walk along all rows at once, which is more than the processor's prefetcher follows.
#[inline(always)]
pub(super) fn prefetch_ahead<V>(pair: *const V) {
    for offset in (0..2 * size_of::<V>()).step_by(size_of::<[f64; LINE]>()) {
        prefetch(pair.cast::<u8>().wrapping_add(PREFETCH_BYTES + offset));
    }
}
