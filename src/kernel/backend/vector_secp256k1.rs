//! Arithmetic modulo `p = 2^256 − FOLD` on five 52-bit limbs.
//!
//! Whatever lies above bit 256 folds back in one step, so only the limbs need bounds. A product's
//! limbs are sums of at most 12 parts, below `2^56`. An operand is a sum of at most 16 results, so
//! its limbs are within `±2^60`.

use core::marker::PhantomData;

use super::Prime;
use super::lanes::{self, Lanes};
use super::scalar_secp256k1::FOLD;
use crate::kernel::arithmetic::{Addresses, Arithmetic, Multiples};
use crate::kernel::network::plan::MAX_LOG_TILE;

/// The bits of the top limb that lie below `2^256`.
const TOP_BITS: u32 = 48;

pub(super) struct Secp256k1<V> {
    modulus: [u64; 5],
    lanes: PhantomData<V>,
}

impl<V: Lanes> Secp256k1<V> {
    pub fn new(prime: &Prime) -> Self {
        assert!(V::LIMB_BITS == 52 && V::SPLITS_PRODUCTS && prime.is_secp256k1());
        Self { modulus: lanes::limbs_of::<V, 5>(&prime.value), lanes: PhantomData }
    }
}

/// Subtracts a multiple of `p` that leaves `keep` above bit 48 of the top limb. The result is within
/// `2^218` of `[keep·2^256, (keep + 1)·2^256)`.
#[inline(always)]
fn fold_top<V: Lanes>(mut a: [V; 5], keep: u64) -> [V; 5] {
    let excess = a[4].shr_signed(TOP_BITS).sub(V::splat(keep));
    a[4] = a[4].low_bits(TOP_BITS).or(V::splat(keep << TOP_BITS));
    a[0] = a[0].add(excess.mul_signed(V::splat(FOLD)));
    a
}

/// Carries without masking: the multiplier ignores the bits above 52.
#[inline(always)]
fn carry_unmasked<V: Lanes>(mut a: [V; 5]) -> [V; 5] {
    unroll!(i < 4 => a[i + 1] = a[i + 1].add(a[i].shr_signed(52)));
    a
}

/// Makes an operand positive and below `2^258`, by keeping one `2^256`, and carries it.
#[inline(always)]
fn operand<V: Lanes>(a: [V; 5]) -> [V; 5] {
    carry_unmasked(fold_top(a, 1))
}

/// Folds a sixth limb, which must be below `2^52`. Its weight is `2^260 ≡ 16·FOLD`.
#[inline(always)]
fn fold_spill<V: Lanes>(mut a: [V; 5], spill: V) -> [V; 5] {
    a[0] = a[0].mul_low(spill, V::splat(FOLD << 4));
    a[1] = a[1].mul_high(spill, V::splat(FOLD << 4));
    a
}

impl<V: Lanes> Arithmetic for Secp256k1<V> {
    limb_arithmetic!(V, 32, 4, 5);

    // Each layer of a pass adds one product to a sum that starts with at most two.
    const BOUNDED_VALUES: bool = {
        assert!(MAX_LOG_TILE + 2 <= 16);
        false
    };

    #[inline(always)]
    fn mul(&self, a: [V; 5], factor: [V; 5]) -> [V; 5] {
        self.mul_canonical(operand(a), factor)
    }

    #[inline(always)]
    fn mul_canonical(&self, a: [V; 5], factor: [V; 5]) -> [V; 5] {
        V::inline_in_release(
            #[inline(always)]
            || {
                let [low, high] = lanes::product(a, factor);
                // The high half folds as a sixth limb does. Its top limb is below `2^47`, so what
                // it spills in turn is below `2^32`.
                let mut columns = [low, [V::splat(0); 5]];
                lanes::add_row(&mut columns, 0, V::splat(FOLD << 4), carry_unmasked(high));
                fold_spill(columns[0], columns[1][0])
            },
        )
    }

    #[inline(always)]
    fn has_multiples(&self) -> bool {
        true
    }

    /// Entry `i` is `factor·2^(52i)`, carried, with a top limb of at most `2^48`.
    #[inline(always)]
    fn fill_multiples(&self, factor: [V; 5], multiples: &mut Multiples<Self>) {
        multiples[0] = factor;
        for i in 1..5 {
            let [a, b, c, d, spill] = multiples[i - 1];
            multiples[i] = self.reduce(fold_spill([V::splat(0), a, b, c, d], spill));
        }
    }

    #[inline(always)]
    fn mul_by_multiples(&self, a: [V; 5], multiples: &Multiples<Self>) -> [V; 5] {
        V::inline_in_release(
            #[inline(always)]
            || {
                let (a, mut columns) = (operand(a), [[V::splat(0); 5]; 2]);
                unroll!(i < 5 => lanes::add_row(&mut columns, 0, a[i], multiples[i]));
                // The sixth limb is five high parts, each below `2^48`.
                fold_spill(columns[0], columns[1][0])
            },
        )
    }

    #[inline(always)]
    fn reduce(&self, a: [V; 5]) -> [V; 5] {
        lanes::carry(fold_top(a, 0))
    }
}
