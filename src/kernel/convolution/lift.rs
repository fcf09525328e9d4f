//! From coefficients to their residues modulo each prime.
//!
//! A coefficient is cut into limbs, and each but the first is multiplied by its weight. A limb is
//! below `2^52` and a weight below `q/2`, so the quotient is below `2^51 − 4`, as `mul` needs, and
//! the product is within `1.25q`. The first limb is below `8.1q`, so six more keep the sum exact.

use core::ops::Range;

use super::cells::{Batch, Factor, both};
use super::lanes::Lanes;
use super::primes::basis;
use super::rows::{Rows, prefetch_ahead};

pub(super) const LIMB_BITS: u32 = 52;
pub(super) const MAX_LIMBS: usize = 1024usize.div_ceil(LIMB_BITS as usize);

const LIMBS_A_REDUCTION: usize = 6;

/// Writes these points of every row: the coefficients modulo `x^size − 1`, reduced.
///
/// # Safety
/// No other thread may access these points. They must be whole batches.
pub(super) unsafe fn lift<V: Lanes>(
    factor: Factor,
    limb_count: usize,
    size: usize,
    rows: Rows,
    points: Range<usize>,
) {
    let primes = basis(rows.count());
    V::enter(
        #[inline(always)]
        || {
            let (mut batch, mut limbs) = (Batch::<V>::zero(), [[V::splat(0.0); 2]; MAX_LIMBS]);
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
                        let mut room = LIMBS_A_REDUCTION;
                        for (limb, &weight) in limbs[1..].iter().zip(&prime.limb_weights[1..]) {
                            let weight = modulus.prepare(V::splat(weight));
                            sums = both(
                                #[inline(always)]
                                |half| sums[half].add(modulus.mul_by(limb[half], weight)),
                            );
                            room -= 1;
                            if room == 0 {
                                sums = [modulus.reduce(sums[0]), modulus.reduce(sums[1])];
                                room = LIMBS_A_REDUCTION;
                            }
                        }
                        let to = rows.vectors::<V>(row, point..point + Batch::<V>::LEN).cast::<V>();
                        prefetch_ahead(to);
                        for (half, sum) in sums.into_iter().enumerate() {
                            // SAFETY: the caller's contract. A point is read only once written.
                            unsafe {
                                let sum = if first > point { sum.add(*to.add(half)) } else { sum };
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
fn limb_of<V: Lanes>(batch: &Batch<V>, index: usize, half: usize) -> V {
    let bit = index as u32 * LIMB_BITS;
    let (word, shift) = (bit as usize / 64, bit % 64);
    let (low, high) = (batch.0[word][half], batch.0[word + 1][half]);
    let bits = low.shift_right(shift).or_bits(high.shift_left(64 - shift));
    // As the mantissa of 2^52, the limb is the excess over that.
    let base = V::splat((1u64 << LIMB_BITS) as f64);
    bits.and_bits(V::splat_bits((1 << LIMB_BITS) - 1)).or_bits(base).sub(base)
}
