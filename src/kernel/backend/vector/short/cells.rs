//! The way from cells to rows of short limbs, and back. A cell is read as words of 32 bits.

use super::montgomery::Montgomery;
use super::unroll::each;
use crate::kernel::arithmetic::LaneCells;
use crate::kernel::backend::vector::limbs::{Scratch, Width, inlined};
use crate::kernel::simd::LimbLanes;

/// Digit `index` in base `2^to_bits`, of the number whose digits in base `2^from_bits` are given. Its
/// bits above `to_bits` are arbitrary. It spans at most three of the given digits.
#[inline(always)]
fn regrouped<V: LimbLanes>(digits: &[V], [from_bits, to_bits]: [u32; 2], index: usize) -> V {
    let bit = index as u32 * to_bits;
    let (first, skipped) = ((bit / from_bits) as usize, bit % from_bits);
    let mut digit = digits.get(first).map_or(V::splat(0), |lowest| lowest.shr(skipped));
    for next in 1..3 {
        let shift = next as u32 * from_bits - skipped;
        if shift < to_bits && first + next < digits.len() {
            digit = digit.or(digits[first + next].shl(shift));
        }
    }
    digit
}

impl<V: LimbLanes, W: Width> Montgomery<V, W> {
    /// Calls `visit` with the first of each four words of a cell. The last four may overlap those
    /// before them.
    #[inline(always)]
    fn each_quad(&self, mut visit: impl FnMut(usize)) {
        let words = 2 * self.width.words();
        each::<W>(0..words.div_ceil(4), inlined!(|quad: usize| visit((4 * quad).min(words - 4))));
    }

    /// # Safety
    /// The cells of this row must be readable, and `to` a row.
    #[inline(never)]
    pub unsafe fn read_cells(&self, from: &LaneCells, row: usize, to: *mut V) {
        let mut scratch = Scratch::<V, W>::new();
        let words = scratch.as_mut_ptr();
        from.prefetch(row);
        // SAFETY: the caller's contract. `new` checked that the scratch has room for the words, and
        // all of those are written before they are read.
        unsafe {
            self.each_quad(inlined!(|word: usize| {
                let quad = V::read_four(from.lanes, from.word_offset(row, word / 2));
                words.add(word).cast::<[V; 4]>().write(quad);
            }));
            let words = core::slice::from_raw_parts(words, 2 * self.width.words());
            Self::balance(
                self.width,
                inlined!(|j| regrouped(words, [32, Self::BITS], j).low_bits(Self::BITS)),
                inlined!(|j, limb| to.add(j).write(limb)),
            );
        }
    }

    /// # Safety
    /// `from` must hold an operand, and the cells of this row be writable.
    #[inline(never)]
    pub unsafe fn write_cells(&self, from: *const V, to: &LaneCells, row: usize) {
        let mut scratch = Scratch::<V, W>::new();
        to.prefetch(row);
        // SAFETY: the caller's contract.
        unsafe {
            let limbs = self.canonical(from, &mut scratch);
            let word = inlined!(|index| regrouped(limbs, [Self::BITS, 32], index));
            self.each_quad(inlined!(|first: usize| {
                let quad = [word(first), word(first + 1), word(first + 2), word(first + 3)];
                V::write_four(to.lanes, to.word_offset(row, first / 2), quad);
            }));
        }
    }
}
