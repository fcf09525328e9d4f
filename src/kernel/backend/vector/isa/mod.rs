//! What the vector backends need of an instruction set.
//!
//! The methods are safe to call because an implementing type is only named by the dispatcher, after
//! it has detected the instructions.

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(super) mod avx512;
#[cfg(test)]
pub(super) mod emulated;
mod pair;

pub(super) use pair::{Bundle, Pair};

use crate::kernel::arithmetic::LaneCells;

/// Lanes of 64 bits, as integers.
pub(super) trait Integers: Copy + Send + Sync + 'static {
    fn splat(value: u64) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn shl(self, bits: u32) -> Self;
    fn shr(self, bits: u32) -> Self;
    fn shr_signed(self, bits: u32) -> Self;

    #[inline(always)]
    fn low_bits(self, bits: u32) -> Self {
        self.and(Self::splat((1 << bits) - 1))
    }
}

/// A 52-bit multiplier.
pub(super) trait Ifma: Integers {
    /// Adds the low 52 bits of the product of the low 52 bits of `a` and `b`.
    fn mul_low(self, a: Self, b: Self) -> Self;
    /// Adds the high 52 bits.
    fn mul_high(self, a: Self, b: Self) -> Self;
    /// The product of the whole lanes.
    fn mul_signed(self, other: Self) -> Self;

    /// Returns both as they are, but makes the compiler compute them before it uses either.
    #[inline(always)]
    fn in_step(self, other: Self) -> (Self, Self) {
        (self, other)
    }
}

/// The same lanes, as the bits of doubles. Results are rounded to nearest.
pub(super) trait Floats: Integers {
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// Adds `a·b`, and rounds only once.
    fn plus_product(self, a: Self, b: Self) -> Self;

    #[inline(always)]
    fn float(value: f64) -> Self {
        Self::splat(value.to_bits())
    }
}

/// One register of `COUNT` lanes, which lies in memory as that many `u64`s.
pub(super) trait Lanes: Integers {
    const COUNT: usize;

    /// Runs `work` with the instructions enabled. `work` must be `#[inline(always)]`.
    fn enter(work: impl FnOnce());

    fn any_negative(self) -> bool;

    /// Two words of each lane's cell in this row.
    ///
    /// # Safety
    /// The cells must be readable, and have the words from `word` on.
    unsafe fn read_two(from: &LaneCells, row: usize, word: usize) -> [Self; 2];

    /// # Safety
    /// As for `read_two`.
    unsafe fn read_four(from: &LaneCells, row: usize, word: usize) -> [Self; 4];

    /// # Safety
    /// As for `read_two`, but writable.
    unsafe fn write_two(to: &LaneCells, row: usize, word: usize, words: [Self; 2]);

    /// # Safety
    /// As for `write_two`.
    unsafe fn write_four(to: &LaneCells, row: usize, word: usize, words: [Self; 4]);
}
