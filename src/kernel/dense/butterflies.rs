//! The butterflies of one step, on values that are in registers.

use crate::kernel::simd::{NarrowLanes, WideLanes, WordLanes};
use crate::kernel::word::modular::{FullWord, Modulus, Reduction, Shoup31};

/// `log N` layers on `N` values. The twiddles are a tree, like the table: entry 1 is the widest layer's.
pub(super) trait Butterflies<V: WordLanes>: Reduction<V> + Sized {
    /// Whether two layers at once take fewer instructions than one after the other.
    const GAINS_FROM_RADIX_4: bool = false;

    /// Changes a block's twiddles into what `apply` takes.
    #[inline(always)]
    fn adapt<const N: usize>(_p: Modulus<V>, _twiddles: &mut [[V; 2]; N]) {}

    #[inline(always)]
    fn apply<const N: usize, const SPLITS: bool>(
        p: Modulus<V>,
        values: &mut [V; N],
        twiddles: &[[V; 2]; N],
    ) {
        layers::<Self, V, N, SPLITS>(p, values, twiddles);
    }
}

impl<V: NarrowLanes> Butterflies<V> for Shoup31 {}
impl<V: WideLanes> Butterflies<V> for FullWord<true> {}

#[inline(always)]
fn layers<F: Reduction<V>, V: WordLanes, const N: usize, const SPLITS: bool>(
    p: Modulus<V>,
    values: &mut [V; N],
    twiddles: &[[V; 2]; N],
) {
    if const { SPLITS } {
        layer::<F, V, N, 4, true>(p, values, twiddles);
        layer::<F, V, N, 2, true>(p, values, twiddles);
        layer::<F, V, N, 1, true>(p, values, twiddles);
    } else {
        layer::<F, V, N, 1, false>(p, values, twiddles);
        layer::<F, V, N, 2, false>(p, values, twiddles);
        layer::<F, V, N, 4, false>(p, values, twiddles);
    }
}

/// The layer that pairs values `D` apart, if there is one.
#[inline(always)]
fn layer<F: Reduction<V>, V: WordLanes, const N: usize, const D: usize, const SPLITS: bool>(
    p: Modulus<V>,
    values: &mut [V; N],
    twiddles: &[[V; 2]; N],
) {
    for pair in 0..if D < N { N / 2 } else { 0 } {
        let (block, low) = (pair / D, 2 * pair - pair % D);
        let (u, v, twiddle) = (values[low], values[low + D], twiddles[N / (2 * D) + block]);
        (values[low], values[low + D]) = if const { SPLITS } {
            let product = F::mul(p, v, twiddle);
            // If the next layer multiplies these two, they need not be canonical.
            match low & (D / 2) != 0 {
                true => (F::sum(p, u, product), F::difference(p, u, product)),
                false => (F::add(p, u, product), F::sub(p, u, product)),
            }
        } else {
            (F::add(p, u, v), F::mul(p, F::difference(p, u, v), twiddle))
        };
    }
}

/// Goldilocks on vectors, for a root of unity whose power of order 4 is `i = 2^48`.
///
/// With `φ = 2^32`, `φ² = φ − 1` and `1/φ = 1 − φ`. A factor `b` is prepared together with `c = b/φ`:
///
/// ```text
/// a·b/φ² = (a_0·c + a_1·b)/φ,   for a = a_0 + a_1·φ
/// ```
///
/// That sum has only 97 bits, so it has fewer carries than a plain product, and needs one division.
///
/// Every correction is a subtraction from a running value, as in `(x − y) − z`. AVX2 must flip that
/// value's top bit to compare it, and in such a chain the flips cancel.
pub(super) struct Goldilocks;

/// The low half of `x` times `φ − 1`, which is `−p` as a word. It is below `p`.
#[inline(always)]
fn times_phi_less_one<V: WideLanes>(p: Modulus<V>, x: V) -> V {
    x.mul_halves(V::splat(0).sub(p.value))
}

impl<V: WideLanes> Reduction<V> for Goldilocks {
    /// It prepares `−factor`, since `mul` negates.
    #[inline(always)]
    fn prepare(p: Modulus<V>, factor: V) -> [V; 2] {
        let b = p.value.sub(factor);
        [b, Self::sub(p, b.shr(32), times_phi_less_one(p, b))]
    }

    /// The sum is `x + (y + z)·φ`, where `x` is the low half of `low`. So its negative, divided by `φ`,
    /// is `x·(φ − 1) − y − z`. A product of halves plus one more half is below `p`.
    #[inline(always)]
    fn mul(p: Modulus<V>, a: V, [b, c]: [V; 2]) -> V {
        let (a_high, lowest) = (a.shr(32), a.mul_halves(c));
        let low = a_high.mul_halves(b).add(lowest.low_half());
        let y = a.mul_halves(c.shr(32)).add(lowest.shr(32));
        let z = a_high.mul_halves(b.shr(32)).add(low.shr(32));
        Self::sub(p, Self::sub(p, times_phi_less_one(p, low), y), z)
    }

    #[inline(always)]
    fn add(p: Modulus<V>, a: V, b: V) -> V {
        Self::sub(p, a, p.value.sub(b))
    }

    #[inline(always)]
    fn sub(p: Modulus<V>, a: V, b: V) -> V {
        a.sub_or_wrap_inner(b, p.value)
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

impl Goldilocks {
    /// `−i·x = top − low·2^48 − middle·(φ − 1)`, for `x = low + middle·2^16 + top·2^48`.
    #[inline(always)]
    fn times_minus_i<V: WideLanes>(p: Modulus<V>, x: V) -> V {
        Self::sub(p, Self::sub(p, x.shr(48), x.shl(48)), times_phi_less_one(p, x.shr(16)))
    }

    #[inline(always)]
    fn plus_minus<V: WideLanes>(p: Modulus<V>, a: V, b: V) -> [V; 2] {
        [Self::add(p, a, b), Self::sub(p, a, b)]
    }
}

/// Two layers have the twiddles `t`, and then `s` and `±i·s`. The radix-4 butterfly takes `t`, `s` and
/// `s·t`, and its fourth product is by `i`, which is mostly shifts.
impl<V: WideLanes> Butterflies<V> for Goldilocks {
    const GAINS_FROM_RADIX_4: bool = true;

    #[inline(always)]
    fn adapt<const N: usize>(p: Modulus<V>, twiddles: &mut [[V; 2]; N]) {
        if let [_, t, s, last] = &mut twiddles[..] {
            *last = Self::prepare(p, Self::mul(p, p.value.sub(s[0]), *t));
        }
    }

    #[inline(always)]
    fn apply<const N: usize, const SPLITS: bool>(
        p: Modulus<V>,
        values: &mut [V; N],
        twiddles: &[[V; 2]; N],
    ) {
        let ([a, b, c, d], &[_, t, s, st]) = (&mut values[..], &twiddles[..]) else {
            return layers::<Self, V, N, SPLITS>(p, values, twiddles);
        };
        if const { SPLITS } {
            // (a + t·c) ± (s·b + st·d), and (a − t·c) ± i·(s·b − st·d).
            let [left, right] = Self::plus_minus(p, *a, Self::mul(p, *c, t));
            let [sum, difference] = Self::plus_minus(p, Self::mul(p, *b, s), Self::mul(p, *d, st));
            [*a, *b] = Self::plus_minus(p, left, sum);
            [*d, *c] = Self::plus_minus(p, right, Self::times_minus_i(p, difference));
        } else {
            // (a + b) ± (c + d), and (a − b) ∓ i·(c − d), times 1, t, s and st.
            let ([left, x], [right, y]) =
                (Self::plus_minus(p, *a, *b), Self::plus_minus(p, *c, *d));
            let [sum, difference] = Self::plus_minus(p, left, right);
            let [first, second] = Self::plus_minus(p, x, Self::times_minus_i(p, y));
            [*a, *b] = [sum, Self::mul(p, first, s)];
            [*c, *d] = [Self::mul(p, difference, t), Self::mul(p, second, st)];
        }
    }
}
