//! Scalar arithmetic modulo `p = 2^256 − FOLD`.
//!
//! A value is any integer below `2^256`. What overflows comes back in multiplied by `FOLD`, which
//! takes 5 multiplications where Montgomery's reduction takes 20.

use super::{OneLane, words};
use crate::kernel::backend::prime::{FOLD, SECP256K1};
use crate::kernel::simd::with_scalar_extensions;

pub(super) struct Secp256k1;

/// `value + FOLD`. It is only called on a value that has just wrapped, which is below `2^68`.
#[cold]
fn wrap_up(value: [u64; 4]) -> [u64; 4] {
    words::add(value, [FOLD, 0, 0, 0]).0
}

/// `value − FOLD`. It is only called on a value within `FOLD` of `2^256`.
#[cold]
fn wrap_down(value: [u64; 4]) -> [u64; 4] {
    words::sub(value, [FOLD, 0, 0, 0]).0
}

#[inline(always)]
fn fold_if(overflow: bool) -> [u64; 4] {
    [core::hint::select_unpredictable(overflow, FOLD, 0), 0, 0, 0]
}

impl OneLane for Secp256k1 {
    type Value = [u64; 4];

    #[inline(always)]
    fn enter(work: impl FnOnce()) {
        with_scalar_extensions(work)
    }

    #[inline(always)]
    unsafe fn read(&self, from: *const u8) -> [u64; 4] {
        // SAFETY: the field type is a plain integer of 32 bytes.
        unsafe { from.cast::<[u64; 4]>().read_unaligned() }
    }

    #[inline(always)]
    unsafe fn write(&self, to: *mut u8, value: [u64; 4]) {
        // SAFETY: as for `read`.
        unsafe { to.cast::<[u64; 4]>().write_unaligned(value) }
    }

    #[inline(always)]
    fn sum(&self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        let (sum, carry) = words::add(a, b);
        let (sum, carry) = words::add(sum, fold_if(carry));
        if carry { wrap_up(sum) } else { sum }
    }

    #[inline(always)]
    fn difference(&self, a: [u64; 4], b: [u64; 4]) -> [u64; 4] {
        let (difference, borrow) = words::sub(a, b);
        let (difference, borrow) = words::sub(difference, fold_if(borrow));
        if borrow { wrap_down(difference) } else { difference }
    }

    #[inline(always)]
    fn product(&self, a: [u64; 4], factor: [u64; 4]) -> [u64; 4] {
        let (mut low, mut high) = ([0; 4], [0; 4]);
        for (low, word) in low.iter_mut().zip(factor) {
            let (sum, top) = words::mul_add(high, a, word);
            (*low, high) = (sum[0], words::shift_in(sum, top));
        }
        let (folded, top) = words::mul_add(low, high, FOLD);
        let (rest_low, rest_high) = top.carrying_mul(FOLD, 0);
        let (product, carry) = words::add(folded, [rest_low, rest_high, 0, 0]);
        if carry { wrap_up(product) } else { product }
    }

    #[inline(always)]
    fn canonical(&self, a: [u64; 4]) -> [u64; 4] {
        let (less, borrow) = words::sub(a, SECP256K1);
        if borrow { a } else { less }
    }
}
