//! Montgomery arithmetic on `L` limbs for any odd `p` with `16p ≤ R = 2^(L·LIMB_BITS)`.
//!
//! `mul` adds `8p` to its operand, which puts it in `[0, R)`, so the result is below
//! `(R·p + R·p)/R = 2p`.
//!
//! With 52-bit limbs a product's limbs are sums of at most `4L ≤ 32` parts, below `2^57`, and an
//! operand's limbs are within `±2^61`. With 29-bit limbs a column is at most 18 whole products,
//! below `2^63`; the result is carried, and an operand's limbs are within `±2^33`.

use core::marker::PhantomData;
use std::sync::Arc;

use num_bigint::BigUint;

use super::Prime;
use super::lanes::{self, Lanes};
use crate::kernel::arithmetic::{Addresses, Arithmetic};
use crate::kernel::engine::Engine;

/// `reduce` estimates a quotient from this many leading bits of `p`, where the top two limbs hold
/// as many.
const ESTIMATE_BITS: u32 = 20;

/// With this many bits of `p` in the top two limbs, the lower limbs (within `±2^61`, so `2^9` units
/// of the second limb) move the quotient by at most 1/8.
const MIN_ESTIMATE_BITS: u32 = 13;

/// The precision of the reciprocal.
const RECIPROCAL_BITS: u32 = 40;

/// Each lower limb of the bias borrows this much from the next, which keeps a biased limb positive.
const BORROWED: u64 = 1 << 62;

struct Montgomery<V, const BYTES: usize, const N: usize, const L: usize> {
    modulus: [u64; L],
    negated_inverse: u64,
    /// `8p`.
    bias: [u64; L],
    /// An estimate is `((top << up) + (second >> LIMB_BITS − up)) >> down`.
    up: u32,
    down: u32,
    /// `2^RECIPROCAL_BITS` divided by the estimate of `p`.
    reciprocal: u64,
    lanes: PhantomData<V>,
}

/// Returns `None` if the prime does not suit `L` limbs.
pub(super) fn engine<V: Lanes, const BYTES: usize, const N: usize, const L: usize>(
    prime: &Prime,
) -> Option<Arc<dyn Engine>> {
    assert_eq!(prime.bytes, BYTES);
    let bits = prime.value.bits() as u32;
    let second_limb = (L as u32 - 2) * V::LIMB_BITS;
    let top_limb = second_limb + V::LIMB_BITS;
    let least_bits = match (V::SPLITS_PRODUCTS, L) {
        (true, 2) => 0,
        (true, _) => second_limb + MIN_ESTIMATE_BITS,
        (false, _) => top_limb + 1,
    };
    if bits < least_bits || bits + 4 > top_limb + V::LIMB_BITS {
        return None;
    }
    let unit = bits.saturating_sub(ESTIMATE_BITS).max(second_limb);
    let reciprocal = (BigUint::from(1u8) << (unit + RECIPROCAL_BITS)) / &prime.value;
    let mut bias = lanes::limbs_of::<V, L>(&(&prime.value * 8u8));
    for i in 0..L - 1 {
        bias[i] = bias[i].wrapping_add(BORROWED);
        bias[i + 1] = bias[i + 1].wrapping_sub(BORROWED >> V::LIMB_BITS);
    }
    Some(Arc::new(Montgomery::<V, BYTES, N, L> {
        modulus: lanes::limbs_of::<V, L>(&prime.value),
        negated_inverse: prime.negated_inverse() & ((1 << V::LIMB_BITS) - 1),
        bias,
        up: top_limb.saturating_sub(unit),
        down: unit.saturating_sub(top_limb),
        reciprocal: reciprocal.try_into().ok()?,
        lanes: PhantomData,
    }))
}

/// Carries limbs that are not negative, far enough for the multiplier.
#[inline(always)]
fn carry_operand<V: Lanes, const L: usize>(mut a: [V; L]) -> [V; L] {
    unroll!(i < L - 1 => {
        a[i + 1] = a[i + 1].add(a[i].shr(V::LIMB_BITS));
        a[i] = a[i].operand();
    });
    a
}

impl<V: Lanes, const BYTES: usize, const N: usize, const L: usize> Arithmetic
    for Montgomery<V, BYTES, N, L>
{
    limb_arithmetic!(V, BYTES, N, L);

    #[inline(always)]
    fn mul(&self, a: [V; L], factor: [V; L]) -> [V; L] {
        self.mul_canonical(carry_operand(lanes::add(a, lanes::splat(&self.bias))), factor)
    }

    #[inline(always)]
    fn mul_canonical(&self, a: [V; L], factor: [V; L]) -> [V; L] {
        V::inline_in_release(
            #[inline(always)]
            || {
                let mut columns = [[V::splat(0); L]; 2];
                unroll!(i < L => {
                    lanes::add_row(&mut columns, i, a[i], factor);
                    let multiple = V::splat(0).mul_low(columns[0][i], V::splat(self.negated_inverse));
                    lanes::add_row(&mut columns, i, multiple.operand(), lanes::splat(&self.modulus));
                    let flat = columns.as_flattened_mut();
                    flat[i + 1] = flat[i + 1].add(flat[i].shr(V::LIMB_BITS));
                });
                if V::SPLITS_PRODUCTS { columns[1] } else { carry_operand(columns[1]) }
            },
        )
    }

    /// Subtracts `q·p`, where `q` is `⌊a/p⌋` for an estimate of `a/p` that is off by less than 1/4.
    #[inline(always)]
    fn reduce(&self, mut a: [V; L]) -> [V; L] {
        V::inline_in_release(
            #[inline(always)]
            || {
                let leading =
                    a[L - 1].shl(self.up).add(a[L - 2].shr_signed(V::LIMB_BITS - self.up));
                let scaled = leading.shr_signed(self.down).mul_signed(V::splat(self.reciprocal));
                let quotient = scaled.shr_signed(RECIPROCAL_BITS);
                unroll!(i < L => a[i] = a[i].sub(quotient.mul_signed(V::splat(self.modulus[i]))));
                lanes::carry(a)
            },
        )
    }
}
