//! Montgomery arithmetic on `N` words for any odd modulus, with or without a spare top bit.
//! Values are always canonical, and no branch depends on them.

use super::{OneLane, words};
use crate::kernel::arithmetic::Arithmetic;
use crate::kernel::backend::prime::Prime;
use crate::kernel::simd::with_scalar_extensions;

struct Montgomery<const N: usize> {
    modulus: [u64; N],
    negated_inverse: u64,
}

pub(super) fn arithmetic<const N: usize>(prime: &Prime) -> Box<dyn Arithmetic> {
    assert_eq!(prime.bytes, 8 * N);
    Box::new(Montgomery::<N> { modulus: prime.words(), negated_inverse: prime.negated_inverse() })
}

impl<const N: usize> Montgomery<N> {
    /// Reduces `value + carry·2^(64N)`, which is below `2p`.
    #[inline(always)]
    fn subtract_once(&self, value: [u64; N], carry: bool) -> [u64; N] {
        let (less, borrow) = words::sub(value, self.modulus);
        words::select(borrow & !carry, value, less)
    }

    /// Adds the multiple of `p` that makes `low + top·2^(64N)` divisible by `2^64`, and divides.
    #[inline(always)]
    fn divide(&self, low: [u64; N], top: u128) -> ([u64; N], u128) {
        let multiple = low[0].wrapping_mul(self.negated_inverse);
        let (low, more) = words::mul_add(low, self.modulus, multiple);
        let top = top + u128::from(more);
        (words::shift_in(low, top as u64), top >> 64)
    }
}

impl<const N: usize> OneLane for Montgomery<N> {
    type Value = [u64; N];

    // A product by multiples takes two Montgomery divisions, and a plain one `N`. So multiples pay
    // only from three words on.
    const MULTIPLES: usize = if N > 2 { N - 1 } else { 0 };

    #[inline(always)]
    fn enter(work: impl FnOnce()) {
        with_scalar_extensions(work)
    }

    #[inline(always)]
    unsafe fn read(&self, from: *const u8) -> [u64; N] {
        // SAFETY: the field type is a plain integer of `N` words.
        unsafe { from.cast::<[u64; N]>().read_unaligned() }
    }

    #[inline(always)]
    unsafe fn write(&self, to: *mut u8, value: [u64; N]) {
        // SAFETY: as for `read`.
        unsafe { to.cast::<[u64; N]>().write_unaligned(value) }
    }

    #[inline(always)]
    fn sum(&self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        let (sum, carry) = words::add(a, b);
        self.subtract_once(sum, carry)
    }

    #[inline(always)]
    fn difference(&self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        let (difference, borrow) = words::sub(a, b);
        words::add(difference, words::select(borrow, self.modulus, [0; N])).0
    }

    #[inline(always)]
    fn product(&self, a: [u64; N], factor: [u64; N]) -> [u64; N] {
        // The running value `sum + overflow·2^(64N)` stays below `2p`.
        let (mut sum, mut overflow) = ([0; N], 0);
        for word in factor {
            let (low, top) = words::mul_add(sum, a, word);
            (sum, overflow) = self.divide(low, overflow + u128::from(top));
        }
        self.subtract_once(sum, overflow != 0)
    }

    /// With `B = 2^64`, multiple `i` is `t/B^i`, and a product of `a = Σ a_i·B^i` is
    ///
    /// ```text
    /// (Σ_(i < N−1) a_i·multiple(N − 2 − i) / B  +  a_(N−1)·multiple(0)) / B
    /// ```
    ///
    /// That is below `2p` if the top word of `a`, and so of `p`, is at most `B − N`.
    fn has_multiples(&self) -> bool {
        self.modulus[N - 1].checked_add(N as u64).is_some()
    }

    #[inline(always)]
    fn multiples(&self, mut factor: [u64; N], mut emit: impl FnMut(usize, [u64; N])) {
        emit(0, factor);
        for i in 1..N - 1 {
            factor = self.divide(factor, 0).0;
            emit(i, factor);
        }
    }

    #[inline(always)]
    fn product_by_multiples(&self, a: [u64; N], multiple: impl Fn(usize) -> [u64; N]) -> [u64; N] {
        let (mut sum, mut above) = ([0; N], 0);
        for (i, &word) in a[..N - 1].iter().enumerate() {
            let (low, top) = words::mul_add(sum, multiple(N - 2 - i), word);
            (sum, above) = (low, above + u128::from(top));
        }
        let (sum, overflow) = self.divide(sum, above);
        let (low, top) = words::mul_add(sum, multiple(0), a[N - 1]);
        let (sum, overflow) = self.divide(low, overflow + u128::from(top));
        self.subtract_once(sum, overflow != 0)
    }
}
