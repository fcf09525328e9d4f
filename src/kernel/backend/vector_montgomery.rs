//! Montgomery arithmetic on `L` limbs for any odd `p` with `16p ≤ R = 2^(L·LIMB_BITS)`.
//!
//! `mul` adds `8p` to its operand, which puts it in `[0, R)`, so the result is below
//! `(R·p + R·p)/R = 2p`.
//!
//! `mul_by_multiples` divides by the base `B = 2^LIMB_BITS` only twice. The lower limbs' products sum
//! to less than `(L − 1)·B·p`, and the first division leaves less than `L·p`. With the top limb `t`,
//! the second leaves less than `(L + t + B − 1)·p/B`, which is below `2p` if `t + L ≤ B`. That
//! holds unless `16p` is within a hair of `R`.
//!
//! With 52-bit limbs a product's limbs are sums of at most `4L ≤ 32` parts, below `2^57`, and an
//! operand's limbs are within `±2^61`. With 29-bit limbs a column is at most 18 whole products,
//! below `2^63`; the result is carried, and an operand's limbs are within `±2^33`.

use core::marker::PhantomData;
use std::sync::Arc;

use num_bigint::BigUint;

use super::Prime;
use super::lanes::{self, Lanes};
use crate::kernel::arithmetic::{Addresses, Arithmetic, Multiples};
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
    /// Whether `mul_by_multiples` stays below `2p`.
    multiples_fit: bool,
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
    let largest_top = (&prime.value * 16u8) >> top_limb;
    Some(Arc::new(Montgomery::<V, BYTES, N, L> {
        modulus: lanes::limbs_of::<V, L>(&prime.value),
        negated_inverse: prime.negated_inverse() & ((1 << V::LIMB_BITS) - 1),
        bias,
        up: top_limb.saturating_sub(unit),
        down: unit.saturating_sub(top_limb),
        reciprocal: reciprocal.try_into().ok()?,
        multiples_fit: largest_top + L <= BigUint::from(1u64 << V::LIMB_BITS),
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

impl<V: Lanes, const BYTES: usize, const N: usize, const L: usize> Montgomery<V, BYTES, N, L> {
    #[inline(always)]
    fn operand(&self, a: [V; L]) -> [V; L] {
        carry_operand(lanes::add(a, lanes::splat(&self.bias)))
    }

    /// Adds the multiple of `p` that makes column `i` divisible by the base, and carries it upwards.
    #[inline(always)]
    fn clear_column(&self, columns: &mut [[V; L]; 2], i: usize) {
        let multiple = V::splat(0).mul_low(columns[0][i], V::splat(self.negated_inverse));
        lanes::add_row(columns, i, multiple.operand(), lanes::splat(&self.modulus));
        let flat = columns.as_flattened_mut();
        flat[i + 1] = flat[i + 1].add(flat[i].shr(V::LIMB_BITS));
    }
}

/// What is left above `cleared` columns.
#[inline(always)]
fn quotient<V: Lanes, const L: usize>(columns: [[V; L]; 2], cleared: usize) -> [V; L] {
    let mut limbs = columns[0];
    unroll!(i < L => limbs[i] = columns.as_flattened()[cleared + i]);
    if V::SPLITS_PRODUCTS { limbs } else { carry_operand(limbs) }
}

impl<V: Lanes, const BYTES: usize, const N: usize, const L: usize> Arithmetic
    for Montgomery<V, BYTES, N, L>
{
    limb_arithmetic!(V, BYTES, N, L);

    #[inline(always)]
    fn mul(&self, a: [V; L], factor: [V; L]) -> [V; L] {
        self.mul_canonical(self.operand(a), factor)
    }

    #[inline(always)]
    fn mul_canonical(&self, a: [V; L], factor: [V; L]) -> [V; L] {
        V::inline_in_release(
            #[inline(always)]
            || {
                let mut columns = [[V::splat(0); L]; 2];
                unroll!(i < L => {
                    lanes::add_row(&mut columns, i, a[i], factor);
                    self.clear_column(&mut columns, i);
                });
                quotient(columns, L)
            },
        )
    }

    #[inline(always)]
    fn has_multiples(&self) -> bool {
        // Two limbs take two divisions either way.
        L > 2 && self.multiples_fit
    }

    /// Entry `i` is `factor/B^i`. It is canonical, being below `(p + (B − 1)·p)/B`.
    #[inline(always)]
    fn fill_multiples(&self, factor: [V; L], multiples: &mut Multiples<Self>) {
        multiples[0] = factor;
        for i in 1..L - 1 {
            let mut columns = [multiples[i - 1], [V::splat(0); L]];
            self.clear_column(&mut columns, 0);
            let limbs = quotient(columns, 1);
            multiples[i] = if V::SPLITS_PRODUCTS { lanes::carry(limbs) } else { limbs };
        }
    }

    #[inline(always)]
    fn mul_by_multiples(&self, a: [V; L], multiples: &Multiples<Self>) -> [V; L] {
        V::inline_in_release(
            #[inline(always)]
            || {
                let (a, mut columns) = (self.operand(a), [[V::splat(0); L]; 2]);
                unroll!(i < L - 1 => lanes::add_row(&mut columns, 0, a[i], multiples[L - 2 - i]));
                self.clear_column(&mut columns, 0);
                lanes::add_row(&mut columns, 1, a[L - 1], multiples[0]);
                self.clear_column(&mut columns, 1);
                quotient(columns, 2)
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
