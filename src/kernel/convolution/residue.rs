//! Arithmetic modulo a prime `q` just below `2^49`, on signed integers held in doubles.
//!
//! Sums are exact below `2^53 > 16q`, and are left unreduced. A product is `a·b − k·q`, where `k`
//! is `a·b/q` after three roundings by `2^−53` at most, then rounded to an integer. That last step
//! needs `|k| < 2^51`. All bounds in the convolution are in units of `q`:
//!
//! | operation | accepts | returns at most |
//! |---|---|---|
//! | `mul(a, b)` | `|a·b| ≤ 4` | `½ + 3·|a·b|/16` |
//! | `reduce(a)` | `|a| ≤ 16` | `½`, and a rounding error |
//!
//! A twiddle is a product of others, so it stays within 0.56, since `½ + 3·0.56²/16 < 0.56`. Hence
//! a product by a twiddle accepts `|a| ≤ 7.1` and returns at most `m(|a|) = ½ + 0.105·|a|`.

use crate::kernel::simd::ResidueLanes;

/// Doubles within `2^51` of this are integers, so adding it rounds.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

/// One prime in every lane.
#[derive(Clone, Copy)]
pub(super) struct Modulus<V> {
    value: V,
    pub reciprocal: V,
}

/// A factor with its ratio to the prime, so that a product's quotient need not wait for the product.
#[derive(Clone, Copy)]
pub(super) struct Prepared<V> {
    value: V,
    ratio: V,
}

impl<V: ResidueLanes> Modulus<V> {
    #[inline(always)]
    pub fn new(value: f64, reciprocal: f64) -> Self {
        Self { value: V::float(value), reciprocal: V::float(reciprocal) }
    }

    #[inline(always)]
    pub fn prepare(self, value: V) -> Prepared<V> {
        Prepared { value, ratio: value.times(self.reciprocal) }
    }

    #[inline(always)]
    pub fn mul_by(self, a: V, b: Prepared<V>) -> V {
        self.finish(a, b.value, [a, b.ratio])
    }

    #[inline(always)]
    pub fn mul(self, a: V, b: V) -> V {
        self.finish(a, b, [a.times(b), self.reciprocal])
    }

    /// `x·y` is about `a·b/q`.
    #[inline(always)]
    fn finish(self, a: V, b: V, [x, y]: [V; 2]) -> V {
        #[cfg(test)]
        check_quotient(x.times(y));
        let rounder = V::float(ROUNDER);
        a.remainder(b, rounder.plus_product(x, y).minus(rounder), self.value)
    }

    #[inline(always)]
    pub fn reduce(self, a: V) -> V {
        let rounder = V::float(ROUNDER);
        a.plus_product(rounder.minus(rounder.plus_product(a, self.reciprocal)), self.value)
    }
}

#[inline(always)]
pub(super) fn round<V: ResidueLanes>(value: V) -> V {
    value.plus(V::float(ROUNDER)).minus(V::float(ROUNDER))
}

#[cfg(test)]
fn check_quotient<V: ResidueLanes>(quotient: V) {
    let mut lanes = [0.0; 8];
    quotient.store(&mut lanes);
    assert!(lanes.iter().all(|lane| lane.abs() < (1u64 << 51) as f64));
}
