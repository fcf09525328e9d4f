//! Montgomery arithmetic on `N` words for any odd modulus, with or without a spare top bit.
//! Values are always canonical, and no branch depends on them.

use std::sync::Arc;

use super::{Prime, words};
use crate::kernel::arithmetic::{Addresses, Arithmetic};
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
        let (mut sum, mut overflow) = ([0; N], false);
        for word in factor {
            let (low, top) = words::mul_add(sum, a, word);
            let multiple = low[0].wrapping_mul(self.negated_inverse);
            let (low, more) = words::mul_add(low, self.modulus, multiple);
            let (top, carry) = top.carrying_add(more, overflow);
            (sum, overflow) = (words::shift_in(low, top), carry);
        }
        self.subtract_once(sum, overflow)
    }
}
