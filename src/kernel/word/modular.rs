//! Arithmetic modulo a prime of one word, in four forms by the room that the prime leaves.
//!
//! With `R` the words' base, `2^32` or `2^64`, each form's product is Montgomery's, `a·b/R`. All
//! results are below `p`, so no bound carries over from one operation to the next.

use crate::kernel::simd::{NarrowLanes, WideLanes, WordLanes};

pub(in crate::kernel) const GOLDILOCKS: u64 = 0xFFFF_FFFF_0000_0001;

/// An odd modulus, and its inverse modulo `2^64`.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Modulus<T = u64> {
    pub value: T,
    inverse: T,
}

/// `1/odd mod 2^64`, by Newton's iteration, which doubles the correct bits each round.
pub(in crate::kernel) fn inverse_modulo_word(odd: u64) -> u64 {
    (0..6).fold(1, |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

impl Modulus {
    pub fn new(value: u64) -> Self {
        Self { value, inverse: inverse_modulo_word(value) }
    }

    #[inline(always)]
    pub fn splat<V: WordLanes>(self) -> Modulus<V> {
        Modulus { value: V::splat(self.value), inverse: V::splat(self.inverse) }
    }
}

pub(in crate::kernel) trait Reduction<V: WordLanes>:
    Send + Sync + 'static
{
    /// The part of a product that depends only on `factor`.
    fn prepare(p: Modulus<V>, factor: V) -> [V; 2];

    /// `a` may be what `sum` or `difference` returns.
    fn mul(p: Modulus<V>, a: V, prepared: [V; 2]) -> V;

    /// The default needs `p < R/2`.
    #[inline(always)]
    fn add(p: Modulus<V>, a: V, b: V) -> V {
        subtract_once(a.add(b), p.value)
    }

    /// The default needs `p < R/2`.
    #[inline(always)]
    fn sub(p: Modulus<V>, a: V, b: V) -> V {
        a.sub(b).unless_negative(a.sub(b).add(p.value))
    }

    /// `a + b`, only as reduced as `mul` needs it. The default needs `p < R/2`.
    #[inline(always)]
    fn sum(_p: Modulus<V>, a: V, b: V) -> V {
        a.add(b)
    }

    /// `a − b`, only as reduced as `mul` needs it. The default needs `p < R/2`.
    #[inline(always)]
    fn difference(p: Modulus<V>, a: V, b: V) -> V {
        a.sub(b).add(p.value)
    }
}

/// For `value < 2·amount < R`.
#[inline(always)]
fn subtract_once<V: WordLanes>(value: V, amount: V) -> V {
    value.sub(amount).unless_negative(value)
}

/// Shoup's method, for `p < 2^31`.
///
/// A factor `b` stands for the `w < p` with `w·R = s·p + b`. So `s = ⌊w·R/p⌋` is `−b/p mod R`, and
/// `w` is the high word of `(s + 1)·p`. For any `a < R`, the high word of `a·s` is at most 1 below
/// the quotient of `a·w` by `p`, which leaves a remainder below `2p`.
pub(in crate::kernel) struct Shoup31;

impl<V: NarrowLanes> Reduction<V> for Shoup31 {
    #[inline(always)]
    fn prepare(p: Modulus<V>, factor: V) -> [V; 2] {
        let ratio = factor.mul_low(V::splat(0).sub(p.inverse));
        [ratio.add(V::splat(1)).mul_high(p.value), ratio]
    }

    #[inline(always)]
    fn mul(p: Modulus<V>, a: V, [factor, ratio]: [V; 2]) -> V {
        subtract_once(a.mul_low(factor).sub(a.mul_high(ratio).mul_low(p.value)), p.value)
    }
}

/// The same for `p < 2^62`, where the quotient may be short by 2 more, and the remainder reach `4p`.
pub(in crate::kernel) struct Shoup62;

impl<V: WideLanes> Reduction<V> for Shoup62 {
    #[inline(always)]
    fn prepare(p: Modulus<V>, factor: V) -> [V; 2] {
        let ratio = factor.mul_low(V::splat(0).sub(p.inverse));
        [ratio.add(V::splat(1)).mul_wide(p.value)[2], ratio]
    }

    #[inline(always)]
    fn mul(p: Modulus<V>, a: V, [factor, ratio]: [V; 2]) -> V {
        let remainder = a.mul_low(factor).sub(a.rough_mul_high(ratio).mul_low(p.value));
        subtract_once(subtract_once(remainder, p.value.add(p.value)), p.value)
    }
}

/// Montgomery's method, for a prime that may fill its word. Both ways subtract from the product's
/// high word, which is below `p`, only numbers below `p`.
///
/// In general that is the high word of the multiple of `p` that has the product's low word. Modulo
/// Goldilocks, `2^−64 = −2^32` and `2^−32 = 1 − 2^32`, so it is each half of the low word times one
/// of `2^32` and `2^32 − 1`.
pub(in crate::kernel) struct FullWord<const IS_GOLDILOCKS: bool>;

impl<V: WideLanes, const IS_GOLDILOCKS: bool> Reduction<V> for FullWord<IS_GOLDILOCKS> {
    #[inline(always)]
    fn prepare(p: Modulus<V>, factor: V) -> [V; 2] {
        [factor, if IS_GOLDILOCKS { factor } else { factor.mul_low(p.inverse) }]
    }

    #[inline(always)]
    fn mul(p: Modulus<V>, a: V, [factor, over_p]: [V; 2]) -> V {
        let [lowest, next, high] = a.mul_wide(factor);
        if IS_GOLDILOCKS {
            let rest = high.sub_or_wrap_inner(lowest.shl(32), p.value);
            rest.sub_or_wrap_inner(next.mul_halves(V::splat(0).sub(p.value)), p.value)
        } else {
            high.sub_or_wrap_inner(a.mul_low(over_p).mul_wide(p.value)[2], p.value)
        }
    }

    #[inline(always)]
    fn add(p: Modulus<V>, a: V, b: V) -> V {
        a.sub_or_wrap(p.value.sub(b), p.value)
    }

    #[inline(always)]
    fn sub(p: Modulus<V>, a: V, b: V) -> V {
        a.sub_or_wrap(b, p.value)
    }

    #[inline(always)]
    fn sum(p: Modulus<V>, a: V, b: V) -> V {
        Self::add(p, a, b)
    }

    #[inline(always)]
    fn difference(p: Modulus<V>, a: V, b: V) -> V {
        Self::sub(p, a, b)
    }
}
