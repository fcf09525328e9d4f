//! Vectors of 32-bit or 64-bit words on each instruction set.

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(super) mod avx512;
pub(super) mod plain;

/// A power of two of words in a row, and nothing else: a cache line at most. Arithmetic wraps.
pub(super) trait Lanes: Copy + Send + Sync + 'static {
    /// The bytes in a word: 4 or 8.
    const WORD: usize;

    /// Runs `work` with these lanes' instructions enabled. `work` must be `#[inline(always)]`.
    fn enter<R>(work: impl FnOnce() -> R) -> R;

    /// Keeps the low bits of `word`.
    fn splat(word: u64) -> Self;

    fn add(self, other: Self) -> Self;

    fn sub(self, other: Self) -> Self;

    fn mul_low(self, other: Self) -> Self;

    /// `self` unless its top bit is set, and else `more`. `more` must exceed `self` as a signed
    /// number, and its own top bit may be set only where `self`'s is clear.
    fn unless_negative(self, more: Self) -> Self;

    /// The lanes of both in turn: the first half of them, and the second.
    fn interleave(self, other: Self) -> [Self; 2];
}

/// Lanes of 32 bits.
pub(super) trait NarrowLanes: Lanes {
    fn mul_high(self, other: Self) -> Self;
}

/// Lanes of 64 bits.
pub(super) trait WideLanes: Lanes {
    /// The product of the low halves.
    fn mul_halves(self, other: Self) -> Self;

    fn low_half(self) -> Self;

    fn high_half(self) -> Self;

    /// The low half moved to the high one.
    fn raised(self) -> Self;

    /// `self − other`, plus `modulus` if that borrows.
    fn sub_or_wrap(self, other: Self, modulus: Self) -> Self;

    /// The same, where the result is an operand of another such subtraction.
    #[inline(always)]
    fn sub_or_wrap_inner(self, other: Self, modulus: Self) -> Self {
        self.sub_or_wrap(other, modulus)
    }

    /// The lowest quarter of the product in a low half, the next in another, and the high word.
    #[inline(always)]
    fn mul_wide(self, other: Self) -> [Self; 3] {
        wide_by_halves(self, other)
    }

    /// The high word of the product, less at most 2: it may leave out the carry from the low word.
    #[inline(always)]
    fn rough_mul_high(self, other: Self) -> Self {
        high_by_halves(self, other)
    }
}

#[inline(always)]
fn wide_by_halves<V: WideLanes>(a: V, b: V) -> [V; 3] {
    // A product of halves leaves room to add two more halves.
    let (a_high, b_high, lowest) = (a.high_half(), b.high_half(), a.mul_halves(b));
    let cross = a_high.mul_halves(b).add(lowest.high_half());
    let middle = a.mul_halves(b_high).add(cross.low_half());
    [lowest, middle, a_high.mul_halves(b_high).add(cross.high_half()).add(middle.high_half())]
}

#[inline(always)]
fn high_by_halves<V: WideLanes>(a: V, b: V) -> V {
    let (a_high, b_high) = (a.high_half(), b.high_half());
    let crosses = a_high.mul_halves(b).high_half().add(a.mul_halves(b_high).high_half());
    a_high.mul_halves(b_high).add(crosses)
}
