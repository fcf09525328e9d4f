//! From residues back to coefficients modulo `p`, by the explicit Chinese remainder theorem.
//!
//! Let `M` be the product of the primes `q_i`. An integer `|x| < 0.3·M` is
//!
//! ```text
//! x = Σ y_i·M/q_i − k·M,   where  y_i = x·(M/q_i)^−1 mod q_i  and  k = round(Σ y_i/q_i)
//! ```
//!
//! Modulo `p`, that is a sum of *multipliers*, the `y_i` and `k`, each times a constant
//! `|C| < p/2`. The same sum over the fractions `C/p` gives its quotient by `p`, which becomes one
//! more multiplier, with the constant `−p`. That leaves a remainder within `±p`, to which `p` is
//! added if it is negative.
//!
//! A constant is cut into signed limbs, kept as fractions `|c| ≤ ½` of the limbs' base. Two doubles
//! add up the products exactly: one the whole parts, which carry into the next limb, and one the
//! rest. Multipliers go in groups of seven, each group with its share of the quotient. An inverse
//! transform leaves at most `1.73q`, so `|y_i| < 0.69·2^49`, a share is below `7·0.69·2^48`, and
//! the whole parts of a group stay below `1.5·7·0.69·2^48 < 2^51`. The rests are each below 0.6, so
//! together below 8.

use num_bigint::BigUint;

use super::cells::{Batch, Pair, both};
use super::primes::{MAX_PRIMES, basis};
use super::residue::{ROUNDER, round};
use super::rows::{Rows, prefetch_ahead};
use crate::kernel::simd::{FRACTION_BITS as LIMB_BITS, ResidueLanes};

const GROUP: usize = 7;
const MAX_GROUPS: usize = (MAX_PRIMES + 1).div_ceil(GROUP);

/// With room for a sign.
const MAX_LIMBS: usize = 1025usize.div_ceil(LIMB_BITS as usize);
const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;

/// Doubles within 8 of this are the multiples of `2^−LIMB_BITS`.
const REST_ORIGIN: f64 = 24.0;

/// Keeps a limb's sum positive, since AVX2 has no signed shift for its carry.
const BIAS: u64 = 1 << 60;

/// One number for each multiplier of a group. The share of the quotient comes first.
type Group<T> = [T; GROUP + 1];

/// The constants of one modulus and one number of primes.
pub(super) struct Recombination {
    /// Each `C/p`, as a multiple of `2^−LIMB_BITS` and what that leaves.
    fractions: Vec<Group<[f64; 2]>>,
    /// Limb by limb, then group by group.
    limbs: Vec<Group<f64>>,
    modulus: Vec<u64>,
}

fn limbs_of(value: &BigUint) -> impl Iterator<Item = u64> + use<> {
    let (bytes, len) = (value.to_bytes_le(), LIMB_BITS as usize / 8);
    (0..).map(move |limb| {
        let bytes = bytes.iter().skip(limb * len).take(len);
        bytes.rev().fold(0, |limb, &byte| limb << 8 | u64::from(byte))
    })
}

/// The signed limbs of `±magnitude`, as fractions of their base.
fn signed_limbs(magnitude: &BigUint, is_negative: bool) -> impl Iterator<Item = f64> + use<> {
    limbs_of(magnitude).scan(0, move |carry, limb| {
        let sum = *carry + if is_negative { -(limb as i64) } else { limb as i64 };
        *carry = (sum + (1 << (LIMB_BITS - 1))) >> LIMB_BITS;
        Some((sum - (*carry << LIMB_BITS)) as f64 / (1u64 << LIMB_BITS) as f64)
    })
}

impl Recombination {
    pub fn new(modulus: &BigUint, factor: &BigUint, prime_count: usize) -> Self {
        let primes: Vec<u64> = basis(prime_count).iter().map(|(prime, _)| prime.value).collect();
        let multiple = primes.iter().fold(factor.clone(), |product, &prime| product * prime);
        let constants = primes.iter().map(|&prime| &multiple / prime % modulus);
        let constants = constants.chain([(modulus - &multiple % modulus) % modulus]);

        let groups = (prime_count + 1).div_ceil(GROUP);
        let limb_count = (modulus.bits() as usize + 1).div_ceil(LIMB_BITS as usize);
        let mut fractions = vec![[[0.0; 2]; GROUP + 1]; groups];
        let mut limbs = vec![[0.0; GROUP + 1]; limb_count * groups];
        let mut set = |group: usize, slot: usize, magnitude: &BigUint, is_negative| {
            let places = limbs[group..].iter_mut().step_by(groups);
            places.zip(signed_limbs(magnitude, is_negative)).for_each(|(to, limb)| to[slot] = limb);
        };
        (0..groups).for_each(|group| set(group, 0, modulus, true));
        for (multiplier, constant) in constants.enumerate() {
            let (group, slot, complement) =
                (multiplier / GROUP, multiplier % GROUP + 1, modulus - &constant);
            let (is_negative, magnitude) = (complement < constant, complement.min(constant));
            set(group, slot, &magnitude, is_negative);
            let fraction = (magnitude << (2 * LIMB_BITS)) / modulus;
            let mut parts = signed_limbs(&fraction, is_negative);
            let [low, high, above] = [(); 3].map(|()| parts.next().expect("limbs never end"));
            let base = (1u64 << LIMB_BITS) as f64;
            // A fraction that rounds to ½ has carried 1 into a third limb.
            fractions[group][slot] = [above * base + high, low / base];
        }
        Self { fractions, limbs, modulus: limbs_of(modulus).take(limb_count).collect() }
    }

    /// Writes the coefficients from `first` on to `out`, divided by `2^log_size`.
    ///
    /// # Safety
    /// The batches that hold those points must be initialised in every row, and not being written.
    pub unsafe fn run<V: ResidueLanes>(
        &self,
        (rows, log_size): (Rows, u32),
        first: usize,
        out: &mut [u8],
        cell_size: usize,
    ) {
        let primes = basis(rows.count());
        V::enter(
            #[inline(always)]
            || {
                let zero = [V::float(0.0); 2];
                let mut scales = [zero[0]; MAX_PRIMES];
                for (scale, &(prime, inverse)) in scales.iter_mut().zip(primes) {
                    let power = V::float(prime.inverse_power_of_two(log_size));
                    *scale = prime.modulus().mul(V::float(inverse), power);
                }
                let (mut multipliers, mut batch) =
                    ([[zero; GROUP + 1]; MAX_GROUPS], Batch::<V>::zero());
                let mut limbs = [zero; MAX_LIMBS];
                let (multipliers, limbs) =
                    (&mut multipliers[..self.fractions.len()], &mut limbs[..self.modulus.len()]);
                let (mut cells, len) = (out.chunks_exact_mut(cell_size), Batch::<V>::LEN);
                let (mut point, mut skipped) = (first / len * len, first % len);
                while cells.len() > 0 {
                    let mut excess = zero;
                    for (row, ((prime, _), &scale)) in primes.iter().zip(&scales).enumerate() {
                        // SAFETY: the caller's contract.
                        let residues = unsafe { &*rows.vectors::<V>(row, point..point + len) };
                        prefetch_ahead(residues.as_ptr());
                        let modulus = prime.modulus::<V>();
                        for half in 0..2 {
                            let multiplier = modulus.mul(residues[half], scale);
                            excess[half] =
                                excess[half].plus_product(multiplier, modulus.reciprocal);
                            multipliers[row / GROUP][row % GROUP + 1][half] = multiplier;
                        }
                    }
                    multipliers[primes.len() / GROUP][primes.len() % GROUP + 1] =
                        [round(excess[0]), round(excess[1])];
                    self.find_quotient(multipliers, primes.len() + 1);
                    self.sum_products(multipliers, primes.len() + 1, limbs, &mut batch);
                    (skipped..len).zip(&mut cells).for_each(|(lane, cell)| batch.write(lane, cell));
                    (point, skipped) = (point + len, 0);
                }
            },
        );
    }

    #[inline(always)]
    fn find_quotient<V: ResidueLanes>(&self, multipliers: &mut [Group<Pair<V>>], count: usize) {
        let mut rests = [V::float(0.0); 2];
        for (group, (multipliers, fractions)) in
            multipliers.iter_mut().zip(&self.fractions).enumerate()
        {
            let (mut sum, mut fine) = (ExactSum::new(), [V::float(-REST_ORIGIN); 2]);
            for slot in 1..=GROUP.min(count - group * GROUP) {
                let [high, low] = fractions[slot];
                sum.add(multipliers[slot], high);
                fine = both(
                    #[inline(always)]
                    |half| fine[half].plus_product(multipliers[slot][half], V::float(low)),
                );
            }
            for half in 0..2 {
                multipliers[0][half] = sum.whole[half].minus(V::float(ROUNDER));
                rests[half] = rests[half].plus(sum.rest[half].plus(fine[half]));
            }
        }
        for (share, rest) in multipliers[0][0].iter_mut().zip(rests) {
            *share = share.plus(round(rest));
        }
    }

    #[inline(always)]
    fn sum_products<V: ResidueLanes>(
        &self,
        multipliers: &[Group<Pair<V>>],
        count: usize,
        limbs: &mut [Pair<V>],
        batch: &mut Batch<V>,
    ) {
        // Near its origin, a sum's bits as an integer are the origin's bits plus the sum's value.
        // So sums are added as integers, and `offset` takes off the origins' bits, and the carry of
        // the previous limb's bias.
        let origins = |origin: f64| origin.to_bits().wrapping_mul(multipliers.len() as u64);
        let empty_carry = origins(ROUNDER).wrapping_add(BIAS >> LIMB_BITS);
        let offset = BIAS.wrapping_sub(empty_carry).wrapping_sub(origins(REST_ORIGIN));
        let (zero, mask) = ([V::float(0.0); 2], V::splat(LIMB_MASK));

        let mut carry = [V::splat(empty_carry); 2];
        for (limb, constants) in limbs.iter_mut().zip(self.limbs.chunks_exact(multipliers.len())) {
            let (mut rests, mut wholes) = ([V::splat(offset); 2], zero);
            for (group, (multipliers, constants)) in multipliers.iter().zip(constants).enumerate() {
                let mut sum = ExactSum::new();
                for slot in 0..1 + GROUP.min(count - group * GROUP) {
                    sum.add(multipliers[slot], constants[slot]);
                }
                for half in 0..2 {
                    rests[half] = rests[half].add(sum.rest[half]);
                    wholes[half] = wholes[half].add(sum.whole[half]);
                }
            }
            for half in 0..2 {
                let sum = rests[half].add(carry[half]);
                limb[half] = sum.and(mask);
                carry[half] = wholes[half].add(sum.shr(LIMB_BITS));
            }
        }

        for half in 0..2 {
            let sign = limbs[limbs.len() - 1][half].shr(LIMB_BITS - 1);
            let (if_negative, mut carry, mut word) = (zero[0].sub(sign), zero[0], zero[0]);
            for (index, (limb, &modulus)) in limbs.iter().zip(&self.modulus).enumerate() {
                let addend = V::splat(modulus).and(if_negative);
                let sum = limb[half].add(addend).add(carry);
                let (limb, bit) = (sum.and(mask), index as u32 * LIMB_BITS);
                carry = sum.shr(LIMB_BITS);
                word = word.or(limb.shl(bit % 64));
                batch.0[bit as usize / 64][half] = word;
                if bit % 64 + LIMB_BITS >= 64 {
                    word = limb.shr(64 - bit % 64);
                    batch.0[bit as usize / 64 + 1][half] = word;
                }
            }
        }
    }
}

/// A sum of integers times fractions, as distances from `ROUNDER` and `REST_ORIGIN`.
struct ExactSum<V> {
    whole: Pair<V>,
    rest: Pair<V>,
}

impl<V: ResidueLanes> ExactSum<V> {
    #[inline(always)]
    fn new() -> Self {
        Self { whole: [V::float(ROUNDER); 2], rest: [V::float(REST_ORIGIN); 2] }
    }

    #[inline(always)]
    fn add(&mut self, multiplier: Pair<V>, fraction: f64) {
        let fraction = V::float(fraction);
        for (half, multiplier) in multiplier.into_iter().enumerate() {
            let whole = self.whole[half].plus_product(multiplier, fraction);
            let rest = multiplier.product_minus(fraction, whole.minus(self.whole[half]));
            (self.whole[half], self.rest[half]) = (whole, self.rest[half].plus(rest));
        }
    }
}
