//! Layers of butterflies, and the bounds that they keep. Bounds are in units of `q`, and
//! `m(a) = ½ + 0.105·a` bounds the product of a twiddle and a value within `a`: see `residue`.
//!
//! - Forward, values are within 2. Two layers reduce only the first of four rows, which gives
//!   `½ + m(2) + m(2 + m(2)) < 2`. The layers within a vector grow to 2.71 and 3.5, and the last
//!   reduces, so a transform leaves `½ + m(3.5) < 1.38`.
//! - A product of two such values is within `½ + 3·1.38²/16 < 0.86`, and longer sums are reduced.
//! - Inverse, the layers within a vector double that at most three times, to 6.9, and the last
//!   reduces. From then on values are within 1.73: two layers multiply at most `4·1.73 < 7.1`, and
//!   leave at most `2·m(2·1.73) < 1.73`.

use crate::kernel::convolution::primes::Prime;
use crate::kernel::convolution::residue::{Modulus, Prepared};
use crate::kernel::simd::ResidueLanes;

#[inline(always)]
fn butterfly<V: ResidueLanes, const FORWARD: bool>(
    modulus: Modulus<V>,
    [u, v]: [V; 2],
    twiddle: Prepared<V>,
    reduces: bool,
) -> [V; 2] {
    if FORWARD {
        let (u, product) =
            (if reduces { modulus.reduce(u) } else { u }, modulus.mul_by(v, twiddle));
        [u.plus(product), u.minus(product)]
    } else {
        [
            if reduces { modulus.reduce(u.plus(v)) } else { u.plus(v) },
            modulus.mul_by(u.minus(v), twiddle),
        ]
    }
}

/// One layer between two rows of one block.
pub(super) fn one_layer<V: ResidueLanes, const FORWARD: bool>(
    prime: &Prime,
    low: &mut [V],
    high: &mut [V],
    twiddle: f64,
) {
    V::enter(
        #[inline(always)]
        || {
            let modulus = prime.modulus();
            let twiddle = modulus.prepare(V::float(twiddle));
            for (u, v) in low.iter_mut().zip(high) {
                [*u, *v] = butterfly::<V, FORWARD>(modulus, [*u, *v], twiddle, true);
            }
        },
    );
}

/// Two layers on each of the blocks that `wide` has a twiddle for. `narrow` has their halves'.
pub(super) fn two_layers<V: ResidueLanes, const FORWARD: bool>(
    prime: &Prime,
    blocks: &mut [V],
    wide: &[f64],
    narrow: &[f64],
) {
    assert!(wide.len().is_power_of_two());
    let quarter = blocks.len() >> (wide.len().ilog2() + 2);
    V::enter(
        #[inline(always)]
        || {
            let (modulus, mut block) = (prime.modulus(), blocks.as_mut_ptr());
            for (&wide, &[left, right]) in wide.iter().zip(narrow.as_chunks().0) {
                let wide = modulus.prepare(V::float(wide));
                let (left, right) =
                    (modulus.prepare(V::float(left)), modulus.prepare(V::float(right)));
                for index in 0..quarter {
                    // SAFETY: `blocks` has four quarters for each entry of `wide`.
                    let [a, b, c, d] = unsafe {
                        let a = block.add(index);
                        [
                            &mut *a,
                            &mut *a.add(quarter),
                            &mut *a.add(2 * quarter),
                            &mut *a.add(3 * quarter),
                        ]
                    };
                    if FORWARD {
                        let [s, u] = butterfly::<V, true>(modulus, [*a, *c], wide, true);
                        let [t, v] = butterfly::<V, true>(modulus, [*b, *d], wide, false);
                        [*a, *b] = butterfly::<V, true>(modulus, [s, t], left, false);
                        [*c, *d] = butterfly::<V, true>(modulus, [u, v], right, false);
                    } else {
                        let [s, t] = butterfly::<V, false>(modulus, [*a, *b], left, false);
                        let [u, v] = butterfly::<V, false>(modulus, [*c, *d], right, false);
                        [*a, *c] = butterfly::<V, false>(modulus, [s, u], wide, true);
                        [*b, *d] = butterfly::<V, false>(modulus, [t, v], wide, false);
                    }
                }
                block = block.wrapping_add(4 * quarter);
            }
        },
    );
}

/// The layer within vectors that `ResidueLanes::split` numbers `STEP`.
#[inline(always)]
pub(super) fn inner_layer<V: ResidueLanes, const FORWARD: bool, const STEP: u32>(
    prime: &Prime,
    block: &mut [V],
    twiddles: &[f64],
) {
    let (modulus, is_last) = (prime.modulus(), STEP == if FORWARD { V::COUNT.ilog2() } else { 1 });
    for (pair, twiddles) in block.as_chunks_mut().0.iter_mut().zip(twiddles.chunks_exact(1 << STEP))
    {
        let twiddle = modulus.prepare(V::spread(twiddles, STEP));
        *pair = if FORWARD {
            butterfly::<V, true>(modulus, V::split(*pair, STEP), twiddle, is_last)
        } else {
            V::join(butterfly::<V, false>(modulus, *pair, twiddle, is_last), STEP)
        };
    }
}
