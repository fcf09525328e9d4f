//! Vectors of doubles, which hold integers exactly, on each instruction set.

#[cfg(target_arch = "x86_64")]
pub(super) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(super) mod avx512;
pub(super) mod plain;

/// The fractions that `fraction_of` takes are multiples of `2^−FRACTION_BITS`.
pub(super) const FRACTION_BITS: u32 = 48;

/// `COUNT` doubles in a row, and nothing else. `COUNT` is 2, 4 or 8.
///
/// The `_bits` operations and the shifts read each lane as a `u64`.
pub(super) trait Lanes: Copy + Send + Sync + 'static {
    const COUNT: usize;

    /// Runs `work` with these lanes' instructions enabled. `work` must be `#[inline(always)]`.
    fn enter<R>(work: impl FnOnce() -> R) -> R;

    fn splat(value: f64) -> Self;

    fn add(self, other: Self) -> Self;

    fn sub(self, other: Self) -> Self;

    fn mul(self, other: Self) -> Self;

    /// `self·factor + addend`, rounded once or twice.
    fn mul_add(self, factor: Self, addend: Self) -> Self;

    /// Exactly `self·factor − quotient·modulus`, for integers that make it less than `2^52`.
    fn remainder(self, factor: Self, quotient: Self, modulus: Self) -> Self;

    /// Exactly `self·fraction − whole`, for integers `self` and `whole` that make it less than 1.
    fn fraction_of(self, fraction: Self, whole: Self) -> Self;

    fn add_bits(self, other: Self) -> Self;

    fn sub_bits(self, other: Self) -> Self;

    fn and_bits(self, other: Self) -> Self;

    fn or_bits(self, other: Self) -> Self;

    /// A shift by 64 gives 0.
    fn shift_left(self, bits: u32) -> Self;

    fn shift_right(self, bits: u32) -> Self;

    /// Shuffles a pair of vectors for the next of the `log COUNT` layers that lie within a vector.
    /// After steps `1..=step`, equal lanes hold points that were `COUNT >> step` apart.
    fn split(pair: [Self; 2], step: u32) -> [Self; 2];

    /// Undoes `split`.
    fn join(pair: [Self; 2], step: u32) -> [Self; 2];

    /// Gives each lane, as `split` leaves it, its own of the first `2^step` twiddles.
    fn spread(twiddles: &[f64], step: u32) -> Self;

    #[inline(always)]
    fn splat_bits(bits: u64) -> Self {
        Self::splat(f64::from_bits(bits))
    }

    #[inline(always)]
    fn load(from: &[f64]) -> Self {
        // SAFETY: `Self` is `COUNT` doubles, and the slice has that many.
        unsafe { from[..Self::COUNT].as_ptr().cast::<Self>().read_unaligned() }
    }

    #[inline(always)]
    fn store(self, to: &mut [f64]) {
        // SAFETY: as for `load`.
        unsafe { to[..Self::COUNT].as_mut_ptr().cast::<Self>().write_unaligned(self) }
    }
}
