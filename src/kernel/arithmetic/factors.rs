//! Where the factors of products lie: twiddles, weights and constants.

use super::rows::Spec;
use crate::memory::{CACHE_LINE, prefetch};

/// How a table stores its canonical factors. In the `Shared` forms all lanes use the same factor,
/// so one row of the table holds as many entries as there are lanes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) enum Form {
    /// An entry is a row.
    Rows,
    /// An entry is one lane of a row, and serves all lanes.
    Shared,
    /// An entry is a packed row, which `Arithmetic::pack` wrote.
    Packed,
    /// An entry is one lane of a packed row, and serves all lanes.
    SharedPacked,
    /// An entry is the rows of multiples that `Arithmetic::fill_multiples` wrote.
    Multiples,
    /// An entry is one lane of such rows, and serves all lanes.
    SharedMultiples,
}

impl Spec {
    /// Where an entry lies, in bytes from the first.
    #[inline(always)]
    pub fn offset(&self, form: Form, entry: usize) -> usize {
        let shared = |bytes| {
            (entry >> self.lanes.ilog2()) * bytes + (entry & (self.lanes - 1)) * self.lane_bytes
        };
        match form {
            Form::Rows => entry * self.row_bytes,
            Form::Shared => shared(self.row_bytes),
            Form::Packed => entry * self.packed_bytes,
            Form::SharedPacked => shared(self.packed_bytes),
            Form::Multiples => entry * self.multiples * self.row_bytes,
            Form::SharedMultiples => shared(self.multiples * self.row_bytes),
        }
    }
}

/// A sequence of factors in a table at `base`. Factor `i` is the table's *entry* `first + i·step`.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Factors {
    pub form: Form,
    pub base: *const u8,
    pub first: usize,
    pub step: usize,
}

impl Factors {
    /// The same factor for every row.
    pub fn constant(row: *const u8) -> Self {
        Self { form: Form::Rows, base: row, first: 0, step: 0 }
    }

    #[inline(always)]
    pub fn entry(&self, index: usize) -> usize {
        self.first.wrapping_add(index.wrapping_mul(self.step))
    }

    #[inline(always)]
    pub fn address(&self, spec: &Spec, index: usize) -> *const u8 {
        self.base.wrapping_add(spec.offset(self.form, self.entry(index)))
    }

    #[inline(always)]
    pub fn skip(self, factors: usize) -> Self {
        Self { first: self.entry(factors), ..self }
    }

    /// Copies a group's shared twiddles to `to`, so that twiddle `i` is lane `i % lanes` of row
    /// `i / lanes`. One call of `fill_multiples` on a row then expands `lanes` twiddles at once. A
    /// group has no twiddle 0, so that lane and any spare ones repeat a neighbour.
    ///
    /// # Safety
    /// The form must be `Shared` or `SharedPacked`, `count` at least 2, and factors 1 to
    /// `count − 1` initialised. `to` must lie in a `Buffer`, with room for the whole rows that
    /// `count` lanes take.
    #[inline(always)]
    pub unsafe fn side_by_side(&self, spec: &Spec, count: usize, to: *mut u8) -> Self {
        let (form, bytes) = match self.form {
            Form::Shared => (Form::Rows, spec.row_bytes),
            _ => (Form::Packed, spec.packed_bytes),
        };
        let vector = spec.lanes * spec.lane_bytes;
        for index in 0..count.max(spec.lanes) {
            let from = self.address(spec, index.clamp(1, count - 1));
            let to = to.wrapping_add(spec.offset(self.form, index));
            let mut word = 0;
            while word < bytes {
                // SAFETY: the caller's contract.
                unsafe {
                    match spec.lane_bytes {
                        4 => to.add(word).copy_from_nonoverlapping(from.add(word), 4),
                        _ => to.add(word).copy_from_nonoverlapping(from.add(word), 8),
                    }
                }
                word += vector;
            }
        }
        Self { form, base: to, first: 0, step: 1 }
    }
}

/// Prefetches `bytes` bytes from `prefetch_distance` after a table's entry, unless that is 0.
#[inline(always)]
pub(in crate::kernel) fn prefetch_entry(entry: *const u8, prefetch_distance: usize, bytes: usize) {
    if prefetch_distance > 0 {
        for line in 0..bytes.div_ceil(CACHE_LINE) {
            prefetch(entry.wrapping_add(prefetch_distance + line * CACHE_LINE));
        }
    }
}
