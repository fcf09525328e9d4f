//! From coefficients to their residues modulo each prime.
//!
//! A coefficient `Σ a_i·2^(52i)` is reduced as `a_0 + Σ a_i·(2^(52i) mod q)`. A limb is below
//! `2^52` and a power below `q/2`, so the quotient is below `2^51 − 4`, as `mul` needs, and the
//! product is within `1.25q`. The first limb is below `8.1q`, so six more keep the sum exact.

use core::ops::Range;

use super::cells::{Batch, Coefficients, both};
use super::primes::{LIMB_BITS, MAX_LIMBS, basis};
use super::rows::{Rows, prefetch_ahead};
use crate::kernel::simd::ResidueLanes;

const LIMBS_PER_REDUCTION: usize = 6;

/// Writes these points of every row: the coefficients modulo `x^size − 1`, reduced.
///
/// # Safety
/// No other thread may access these points. They must be whole batches.
pub(super) unsafe fn lift<V: ResidueLanes>(
    factor: Coefficients,
    limb_count: usize,
    size: usize,
    rows: Rows,
    points: Range<usize>,
) {
    let primes = basis(rows.count());
    V::enter(
        #[inline(always)]
        || {
            let (mut batch, mut limbs) = (Batch::<V>::zero(), [[V::float(0.0); 2]; MAX_LIMBS]);
            let limbs = &mut limbs[..limb_count];
            for point in points.step_by(Batch::<V>::LEN) {
                for first in (point..factor.len.max(point + 1)).step_by(size) {
                    batch.read(factor, first);
                    for (index, limb) in limbs.iter_mut().enumerate() {
                        *limb = both(
                            #[inline(always)]
                            |half| limb_of(&batch, index, half),
                        );
                    }
                    for (row, (prime, _)) in primes.iter().enumerate() {
                        let (modulus, mut sums) = (prime.modulus::<V>(), limbs[0]);
                        let mut room = LIMBS_PER_REDUCTION;
                        for (limb, &power) in limbs[1..].iter().zip(&prime.limb_powers[1..]) {
                            let power = modulus.prepare(V::float(power));
                            sums = both(
                                #[inline(always)]
                                |half| sums[half].plus(modulus.mul_by(limb[half], power)),
                            );
                            room -= 1;
                            if room == 0 {
                                sums = [modulus.reduce(sums[0]), modulus.reduce(sums[1])];
                                room = LIMBS_PER_REDUCTION;
                            }
                        }
                        let to = rows.vectors::<V>(row, point..point + Batch::<V>::LEN).cast::<V>();
                        prefetch_ahead(to);
                        for (half, sum) in sums.into_iter().enumerate() {
                            // SAFETY: the caller's contract. A point is read only once written.
                            unsafe {
                                let sum = if first > point { sum.plus(*to.add(half)) } else { sum };
                                to.add(half).write(modulus.reduce(sum));
                            }
                        }
                    }
                }
            }
        },
    );
}

#[inline(always)]
fn limb_of<V: ResidueLanes>(batch: &Batch<V>, index: usize, half: usize) -> V {
    let bit = index as u32 * LIMB_BITS;
    let (word, shift) = (bit as usize / 64, bit % 64);
    let (low, high) = (batch.0[word][half], batch.0[word + 1][half]);
    let bits = low.shr(shift).or(high.shl(64 - shift));
    // With the exponent of 2^52, the limb's bits are the double `2^52 + limb`.
    let base = V::float((1u64 << LIMB_BITS) as f64);
    bits.and(V::splat((1 << LIMB_BITS) - 1)).or(base).minus(base)
}
