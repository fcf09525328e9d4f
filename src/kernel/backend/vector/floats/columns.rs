//! Limbs of base `B = 2^44`, each an integer in a double, and exact sums of their products.
//!
//! A product of two limbs has more bits than a double, so two fused multiply-adds split it:
//!
//! ```text
//! high′ = high + x·y              rounded to a multiple of B, since high is near ROUNDER
//! low′  = low + (high − high′ + x·y)       the rounding error: an integer within ±B/2
//! ```
//!
//! `ROUNDER` is `3·2^95`. So a [`ColumnSum`] is exact as long as the absolute values of its
//! products sum to less than `2^95`.

use crate::kernel::simd::Doubles;

pub(super) const BITS: u32 = 44;
pub(super) const BASE: f64 = (1u64 << BITS) as f64;

/// The doubles within `2^51` of this are the integers, and their bits count up with them.
pub(super) const INTEGER_ROUNDER: f64 = (3u64 << 51) as f64;
const ROUNDER: f64 = INTEGER_ROUNDER * BASE;

/// One column of a schoolbook product. Its exact value is `high − ROUNDER + low`.
#[derive(Clone, Copy)]
pub(super) struct ColumnSum<V> {
    high: V,
    low: V,
}

impl<V: Doubles> ColumnSum<V> {
    #[inline(always)]
    pub fn new(low: V) -> Self {
        Self { high: V::float(ROUNDER), low }
    }

    /// Adding to `−0` is the one addition that the optimiser can leave out.
    #[inline(always)]
    pub fn empty() -> Self {
        Self::new(V::float(-0.0))
    }

    #[inline(always)]
    pub fn plus(self, x: V, y: V) -> Self {
        let high = self.high.plus_product(x, y);
        Self { high, low: self.low.plus(self.high.minus(high).plus_product(x, y)) }
    }

    /// This column's limb: its low part, plus the high part of the column below divided by `B`.
    /// That high part comes in through `handed`, and this column's goes out through it.
    #[inline(always)]
    pub fn finish(self, handed: &mut V) -> V {
        let below = core::mem::replace(handed, self.high.minus(V::float(ROUNDER)));
        self.low.plus_product(below, V::float(1.0 / BASE))
    }
}

/// Rounds to the spacing of the doubles near `rounder`: to an integer for [`INTEGER_ROUNDER`].
#[inline(always)]
pub(super) fn round<V: Doubles>(value: V, rounder: f64) -> V {
    value.plus(V::float(rounder)).minus(V::float(rounder))
}

/// One round of carries: each limb but the top one passes its nearest multiple of `B` to the next.
/// The carries do not ripple, so all are independent.
#[inline(always)]
pub(super) fn carry<V: Doubles>(a: &mut [V]) {
    for j in (1..a.len()).rev() {
        let excess = round(a[j - 1], ROUNDER);
        a[j] = a[j].plus_product(excess, V::float(1.0 / BASE));
        a[j - 1] = a[j - 1].minus(excess);
    }
}

/// The methods of `Modulus` that depend only on the limbs' form.
macro_rules! limbs_are_doubles {
    () => {
        #[inline(always)]
        fn limb(integer: V) -> V {
            integer.or(V::float(INTEGER_ROUNDER)).minus(V::float(INTEGER_ROUNDER))
        }

        #[inline(always)]
        fn integer(limb: V) -> V {
            limb.plus(V::float(INTEGER_ROUNDER)).low_bits(BITS)
        }

        #[inline(always)]
        fn add(a: V, b: V) -> V {
            a.plus(b)
        }

        #[inline(always)]
        fn sub(a: V, b: V) -> V {
            a.minus(b)
        }
    };
}
pub(super) use limbs_are_doubles;
