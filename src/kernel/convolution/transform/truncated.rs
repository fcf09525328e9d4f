//! Transforms to and from only the first values of a block: van der Hoeven's truncated Fourier
//! transform. Those values fill whole blocks of at least two vectors.

use super::layers::one_layer;
use super::whole::{transform, twiddle};
use crate::kernel::convolution::primes::Prime;
use crate::kernel::simd::ResidueLanes;

/// Turns the coefficients of block `index` into its first `wanted` vectors of values.
pub(in crate::kernel::convolution) fn forward<V: ResidueLanes>(
    prime: &Prime,
    block: &mut [V],
    index: usize,
    wanted: usize,
) {
    if wanted >= block.len() {
        transform::<V, true>(prime, block, index);
    } else if wanted > 0 {
        let (low, high) = block.split_at_mut(block.len() / 2);
        one_layer::<V, true>(prime, low, high, twiddle::<V, true>(prime, index));
        forward(prime, low, 2 * index, wanted);
        forward(prime, high, 2 * index + 1, wanted.saturating_sub(low.len()));
    }
}

/// The first `known` vectors are values, and the rest are coefficients times the block's size.
/// Turns those values into such coefficients too, and leaves the rest meaningless.
pub(in crate::kernel::convolution) fn inverse<V: ResidueLanes>(
    prime: &Prime,
    block: &mut [V],
    index: usize,
    known: usize,
) {
    if known == block.len() {
        return transform::<V, false>(prime, block, index);
    } else if known == 0 {
        return;
    }
    // With `u` and `v` the halves' coefficients, the two smaller blocks have `(u ± w·v)/2`.
    let (low, high) = block.split_at_mut(block.len() / 2);
    let twiddle_here = twiddle::<V, true>(prime, index);
    if let Some(beyond) = known.checked_sub(low.len()) {
        transform::<V, false>(prime, low, 2 * index);
        complete(prime, &mut low[beyond..], &mut high[beyond..], twiddle_here);
        inverse(prime, high, 2 * index + 1, beyond);
        let twiddle = twiddle::<V, false>(prime, index);
        one_layer::<V, false>(prime, &mut low[..beyond], &mut high[..beyond], twiddle);
    } else {
        V::enter(
            #[inline(always)]
            || {
                let (modulus, half) = (prime.modulus(), V::float(prime.inverse_power_of_two(1)));
                for (u, &v) in low[known..].iter_mut().zip(&high[known..]) {
                    *u = modulus.mul(u.plus(modulus.mul(v, V::float(twiddle_here))), half);
                }
            },
        );
        inverse(prime, low, 2 * index, known);
        complete(prime, &mut low[..known], &mut high[..known], twiddle_here);
    }
}

/// From `(u + w·v)/2` and `v`, to `u` and `(u − w·v)/2`.
fn complete<V: ResidueLanes>(prime: &Prime, low: &mut [V], high: &mut [V], twiddle: f64) {
    V::enter(
        #[inline(always)]
        || {
            let modulus = prime.modulus();
            for (left, v) in low.iter_mut().zip(high) {
                let right = modulus.reduce(left.minus(modulus.mul(*v, V::float(twiddle))));
                (*left, *v) = (modulus.reduce(left.plus(right)), right);
            }
        },
    );
}
