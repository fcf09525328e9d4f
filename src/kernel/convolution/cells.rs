//! Moving coefficients between their cells and vectors of words.

use crate::kernel::simd::ResidueLanes;

/// The words of the widest cell, and spare ones for limbs that reach past it.
const WORDS: usize = 18;

/// Coefficients are converted two vectors at a time, so that each hides the other's latency.
pub(super) type Pair<V> = [V; 2];

#[inline(always)]
pub(super) fn both<V>(vector: impl Fn(usize) -> V) -> Pair<V> {
    [vector(0), vector(1)]
}

/// The coefficients of a factor.
#[derive(Clone, Copy)]
pub(super) struct Coefficients<'a> {
    pub bytes: &'a [u8],
    pub cell_size: usize,
    pub len: usize,
}

/// A pair of vectors of coefficients, word by word.
pub(super) struct Batch<V>(pub [Pair<V>; WORDS]);

impl<V: ResidueLanes> Batch<V> {
    pub const LEN: usize = 2 * V::COUNT;

    #[inline(always)]
    pub fn zero() -> Self {
        Self([[V::float(0.0); 2]; WORDS])
    }

    #[inline(always)]
    fn words(&mut self) -> &mut [u64] {
        // SAFETY: the vectors are that many doubles, and any bits are both a double and a word.
        unsafe { core::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), WORDS * Self::LEN) }
    }

    /// Reads the coefficients from `first` on, and zeros past the last.
    #[inline(always)]
    pub fn read(&mut self, factor: Coefficients, first: usize) {
        let (size, count) = (factor.cell_size, Self::LEN.min(factor.len.saturating_sub(first)));
        if count < Self::LEN {
            *self = Self::zero();
        }
        let words = self.words();
        for lane in 0..count {
            let cell = &factor.bytes[(first + lane) * size..][..size];
            if let Ok(&half) = cell.try_into() {
                words[lane] = u32::from_ne_bytes(half).into();
            }
            for (row, &word) in words.chunks_exact_mut(Self::LEN).zip(cell.as_chunks().0) {
                row[lane] = u64::from_ne_bytes(word);
            }
        }
    }

    #[inline(always)]
    pub fn write(&mut self, lane: usize, cell: &mut [u8]) {
        let words = self.words();
        if let Ok(half) = <&mut [u8; 4]>::try_from(&mut *cell) {
            *half = (words[lane] as u32).to_ne_bytes();
        }
        for (row, word) in words.chunks_exact(Self::LEN).zip(cell.as_chunks_mut().0) {
            *word = row[lane].to_ne_bytes();
        }
    }
}
