//! Montgomery arithmetic on `N` words for any odd modulus, with or without a spare top bit.
//! Values are always canonical, and no branch depends on them.

use std::sync::Arc;

use super::{Prime, words};
use crate::kernel::arithmetic::{Addresses, Arithmetic, Multiples};
use crate::kernel::engine::Engine;

struct Montgomery<const BYTES: usize, const N: usize> {
    modulus: [u64; N],
    negated_inverse: u64,
}

pub(super) fn engine<const BYTES: usize, const N: usize>(prime: &Prime) -> Arc<dyn Engine> {
    assert_eq!(prime.bytes, BYTES);
    let digits = prime.value.to_u64_digits();
    Arc::new(Montgomery::<BYTES, N> {
        modulus: core::array::from_fn(|i| digits.get(i).copied().unwrap_or(0)),
        negated_inverse: prime.negated_inverse(),
    })
}

impl<const BYTES: usize, const N: usize> Montgomery<BYTES, N> {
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

impl<const BYTES: usize, const N: usize> Arithmetic for Montgomery<BYTES, N> {
    one_lane!([u64; N]);

    #[inline(always)]
    fn enter<R>(&self, work: impl FnOnce() -> R) -> R {
        words::enter(work)
    }

    #[inline(always)]
    unsafe fn load(&self, from: &Addresses) -> [u64; N] {
        // SAFETY: the field type is a plain integer of `BYTES` bytes.
        unsafe { words::read::<BYTES, N>(from[0]) }
    }

    #[inline(always)]
    unsafe fn store(&self, to: &Addresses, value: [u64; N]) {
        // SAFETY: as for `load`.
        unsafe { words::write::<BYTES, N>(to[0], value) }
    }

    #[inline(always)]
    fn add(&self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        let (sum, carry) = words::add(a, b);
        self.subtract_once(sum, carry)
    }

    #[inline(always)]
    fn sub(&self, a: [u64; N], b: [u64; N]) -> [u64; N] {
        let (difference, borrow) = words::sub(a, b);
        words::add(difference, words::select(borrow, self.modulus, [0; N])).0
    }

    #[inline(always)]
    fn mul(&self, a: [u64; N], factor: [u64; N]) -> [u64; N] {
        // The running value `sum + overflow·2^(64N)` stays below `2p`.
        let (mut sum, mut overflow) = ([0; N], 0);
        for word in factor {
            let (low, top) = words::mul_add(sum, a, word);
            (sum, overflow) = self.divide(low, overflow + u128::from(top));
        }
        self.subtract_once(sum, overflow != 0)
    }

    /// The method and its bound are those of `vector_montgomery`, with `B = 2^64` and `t + N < B`.
    #[inline(always)]
    fn has_multiples(&self) -> bool {
        N > 2 && self.modulus[N - 1].checked_add(N as u64).is_some()
    }

    #[inline(always)]
    fn fill_multiples(&self, factor: [u64; N], multiples: &mut Multiples<Self>) {
        multiples[0] = factor;
        for i in 1..N - 1 {
            multiples[i] = self.divide(multiples[i - 1], 0).0;
        }
    }

    #[inline(always)]
    fn mul_by_multiples(&self, a: [u64; N], multiples: &Multiples<Self>) -> [u64; N] {
        let (mut sum, mut above) = ([0; N], 0);
        for i in 0..N - 1 {
            let (low, top) = words::mul_add(sum, multiples[N - 2 - i], a[i]);
            (sum, above) = (low, above + u128::from(top));
        }
        let (sum, overflow) = self.divide(sum, above);
        let (low, top) = words::mul_add(sum, multiples[0], a[N - 1]);
        let (sum, overflow) = self.divide(low, overflow + u128::from(top));
        self.subtract_once(sum, overflow != 0)
    }
}
