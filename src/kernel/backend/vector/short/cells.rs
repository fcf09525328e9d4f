//! The way from cells to rows of short limbs, and back.

use super::montgomery::Montgomery;
use crate::kernel::arithmetic::LaneCells;
use crate::kernel::backend::vector::limbs::{self, Scratch, Width};
use crate::kernel::simd::LimbLanes;

/// Where each four of a cell's 32-bit words begin. The last four may overlap those before them.
#[inline(always)]
fn quads(words: usize) -> impl Iterator<Item = usize> {
    (0..words.div_ceil(4)).map(move |quad| (4 * quad).min(words - 4))
}

impl<V: LimbLanes, W: Width> Montgomery<V, W> {
    /// # Safety
    /// The cells of this row must be readable, and `to` a row.
    #[inline(never)]
    pub unsafe fn read_cells(&self, from: &LaneCells, row: usize, to: *mut V) {
        let (mut first, mut second) = (Scratch::<V, W>::new(), Scratch::<V, W>::new());
        let (words, value) =
            (first.zeros(2 * self.width.words()), second.zeros(self.width.limbs()));
        from.prefetch(row);
        for word in quads(words.len()) {
            // SAFETY: these words are among the cell's.
            let four = unsafe { V::read_four(from.lanes, from.word_offset(row, word / 2)) };
            words[word..word + 4].copy_from_slice(&four);
        }
        limbs::split::<V, 32>(words, Self::BITS, value);
        Self::balance(value);
        // SAFETY: the caller's contract.
        unsafe { to.copy_from_nonoverlapping(value.as_ptr(), value.len()) };
    }

    /// # Safety
    /// `from` must hold an operand, and the cells of this row be writable.
    #[inline(never)]
    pub unsafe fn write_cells(&self, from: *const V, to: &LaneCells, row: usize) {
        let (mut first, mut second) = (Scratch::<V, W>::new(), Scratch::<V, W>::new());
        let (words, value) =
            (first.zeros(2 * self.width.words()), second.zeros(self.width.limbs()));
        to.prefetch(row);
        // SAFETY: the caller's contract.
        self.canonical(unsafe { core::slice::from_raw_parts(from, value.len()) }, value);
        limbs::join::<V, 32>(value, Self::BITS, words);
        for word in quads(words.len()) {
            let four = [words[word], words[word + 1], words[word + 2], words[word + 3]];
            // SAFETY: these words are among the cell's.
            unsafe { V::write_four(to.lanes, to.word_offset(row, word / 2), four) };
        }
    }
}
