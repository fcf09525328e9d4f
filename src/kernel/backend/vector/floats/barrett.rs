//! Barrett arithmetic on `L` limbs of base `B`, for any odd `p` with `B^(L−1) ≤ 8p ≤ B^L`.
//!
//! # Bounds
//! A reduced number's limbs are within `±B`, and its value within `±8p`. The headroom `C` satisfies
//! `L·C ≤ 120`. A number is *balanced* when its limbs are within `±(B/2 + 2^9)` and its value
//! within `±0.52·p`.
//!
//! - A column of an operand times a canonical factor is below `L·C·B² < 2^95`.
//! - `fold` sums each digit of an operand times a balanced multiple, and subtracts `q·p`. There
//!   `q ≤ 0.52·L·C·B < 2^50`, and `p`'s limbs are within `±B/2`, so a column is below `0.77·L·C·B²`.
//!   The digits of a product's upper half are smaller than that.
//! - `q` is the sum of the digits times the ratios `multiple/p`. A ratio is off by less than
//!   `2^−50`, which moves `q` by less than 2. Each of the `L ≤ 24` additions rounds by at most `1/16`,
//!   and the last step by `1/2`. So the result is within `±4p`.
//! - A column with what the one below hands up is an integer below `2^52`. One round of carries
//!   brings it within `±(B/2 + 2^8)`, and the top limb is then within `±(4p/B^(L−1) + 1)`.

use num_bigint::{BigInt, BigUint};

use super::columns::{BASE, BITS, ColumnSum, INTEGER_ROUNDER, carry, round};
use crate::kernel::arithmetic::Arithmetic;
use crate::kernel::backend::prime::Prime;
use crate::kernel::backend::vector::limbs::{self, Scratch, Width, inlined, limbs_of};
use crate::kernel::backend::vector::modulus::Modulus;
use crate::kernel::backend::vector::rows::Vector;
use crate::kernel::simd::{Doubles, Gather};

/// An operand's ratio to `p` is off by far less than this, which is `2^−20`.
const RATIO_ERROR: f64 = 1.0 / (1 << 20) as f64;

/// The columns are summed `BLOCK` at a time, which is as many as stay in registers.
pub(super) struct Barrett<const BLOCK: usize>(Constants);

struct Constants {
    /// The carried limbs of `p`.
    modulus: Vec<u64>,
    /// The limbs of `−p`, within `±B/2`, padded with zeros to whole blocks.
    negated: Vec<f64>,
    /// `B^j/p` for the top limb and the two below it.
    top_ratios: [f64; 3],
    /// Row `i` is the balanced `B^(L+i) mod p`, padded like `negated`.
    powers: Vec<f64>,
    /// Their ratios to `p`.
    power_ratios: Vec<f64>,
    headroom: u32,
}

/// Returns `None` if the prime does not suit the width.
pub(super) fn arithmetic<V: Gather + Doubles, W: Width, const BLOCK: usize>(
    prime: &Prime,
) -> Option<Box<dyn Arithmetic>> {
    let len = (prime.value.bits() as usize + 3).div_ceil(BITS as usize);
    let width = W::new(prime.words_in_cell()?, len).filter(|width| width.limbs() == len)?;
    assert!(!W::IS_FIXED || len.is_multiple_of(BLOCK));

    Some(Box::new(Vector::<V, W, _>::new(width, Barrett::<BLOCK>::new(&prime.value, len))))
}

impl Constants {
    fn new(p: &BigUint, len: usize, padded: usize) -> Self {
        // Adding `B/2` to each limb makes them the plain limbs of a positive number.
        let halves = (0..len).fold(BigInt::ZERO, |sum, _| (sum << BITS) + (1u64 << (BITS - 1)));
        let centred = |value: BigInt| {
            let limbs = limbs_of((value + &halves).magnitude(), BITS, len);
            let limbs = limbs.into_iter().map(|limb| limb as f64 - BASE / 2.0);
            limbs.chain(core::iter::repeat_n(0.0, padded - len))
        };
        // For a value below `2^6·p`, to 120 bits after the point.
        let ratio = |value: &BigUint| {
            let scaled: BigUint = (value << 120u8) / p;
            u128::try_from(scaled).expect("the ratio is small") as f64 / (1u128 << 120) as f64
        };
        let top = BigUint::from(1u8) << (BITS as usize * (len - 1));
        let top_ratio = ratio(&top);
        let (mut power, mut powers, mut power_ratios) = (top, Vec::new(), Vec::new());
        for _ in 0..len {
            power = (power << BITS) % p;
            let (size, sign) =
                if &power * 2u8 > *p { (p - &power, -1) } else { (power.clone(), 1) };
            power_ratios.push(ratio(&size) * f64::from(sign));
            powers.extend(centred(BigInt::from(size) * sign));
        }
        Self {
            modulus: limbs_of(p, BITS, len),
            negated: centred(-BigInt::from(p.clone())).collect(),
            top_ratios: [top_ratio, top_ratio / BASE, top_ratio / BASE / BASE],
            powers,
            power_ratios,
            headroom: (120 / len as u32).min(16),
        }
    }

    /// `a/p`, from the top three limbs.
    #[inline(always)]
    fn ratio<V: Doubles>(&self, a: &[V]) -> V {
        let (top, mut ratio) = (a.len() - 1, V::float(-0.0));
        for below in (0..3).rev() {
            if below <= top {
                ratio = ratio.plus_product(a[top - below], V::float(self.top_ratios[below]));
            }
        }
        ratio
    }

    /// Subtracts the multiple of `p` that is nearest to this ratio, which is within `±2^7`.
    #[inline(always)]
    fn subtract_nearest<V: Doubles>(&self, a: &mut [V], ratio: V) {
        let (quotient, negated) = (round(ratio, INTEGER_ROUNDER), &self.negated[..a.len()]);
        for j in 0..a.len() {
            a[j] = a[j].plus_product(quotient, V::float(negated[j]));
        }
    }
}

impl<const BLOCK: usize> Barrett<BLOCK> {
    pub fn new(p: &BigUint, len: usize) -> Self {
        Self(Constants::new(p, len, len.next_multiple_of(BLOCK)))
    }

    /// `low + Σ digits[i]·multiple(i) − quotient·p`, carried. It must be within `±4p`.
    #[inline(always)]
    fn fold<V: Doubles>(
        &self,
        low: impl Fn(usize) -> V,
        digits: &[V],
        multiple: impl Fn(usize, usize) -> V,
        quotient: V,
        result: &mut [V],
    ) {
        let (len, mut handed) = (result.len(), V::float(-0.0));
        let negated = &self.0.negated[..len.next_multiple_of(BLOCK)];
        for block in 0..len.div_ceil(BLOCK) {
            let (first, mut columns) = (block * BLOCK, [ColumnSum::empty(); BLOCK]);
            for j in 0..BLOCK {
                if first + j < len {
                    columns[j] = ColumnSum::new(low(first + j));
                }
            }
            for i in 0..digits.len() {
                for j in 0..BLOCK {
                    columns[j] = columns[j].plus(digits[i], multiple(i, first + j));
                }
            }
            for j in 0..BLOCK {
                if first + j < len {
                    result[first + j] =
                        columns[j].plus(quotient, V::float(negated[first + j])).finish(&mut handed);
                }
            }
        }
        result[len - 1] = result[len - 1].plus(handed);
        carry(result);
    }

    /// Adds the schoolbook product to `columns`. A window of columns slides along the operand, for
    /// each block of the factor.
    #[inline(always)]
    fn convolve<V: Doubles>(operand: &[V], factor: &[V], columns: &mut [V]) {
        let len = operand.len();
        for block in 0..len.div_ceil(BLOCK) {
            let (mut window, mut y) = ([ColumnSum::empty(); BLOCK], [V::float(0.0); BLOCK]);
            let (columns, mut handed) =
                (&mut columns[block * BLOCK..][..len + BLOCK], V::float(-0.0));
            for j in 0..BLOCK {
                if block * BLOCK + j < len {
                    y[j] = factor[block * BLOCK + j];
                }
            }
            for i in 0..len {
                columns[i] = columns[i].plus(window[0].plus(operand[i], y[0]).finish(&mut handed));
                for j in 1..BLOCK {
                    window[j - 1] = window[j].plus(operand[i], y[j]);
                }
            }
            for j in 0..BLOCK {
                columns[len + j] = columns[len + j].plus(window[j].finish(&mut handed));
            }
        }
    }
}

impl<V: Gather + Doubles, W: Width, const BLOCK: usize> Modulus<V, W> for Barrett<BLOCK> {
    type Bundle = V;

    const BITS: u32 = BITS;
    const MIN_USES: usize = 8;
    /// The multiples' ratios to `p`.
    const EXTRA_MULTIPLES: usize = 1;

    super::columns::limbs_are_doubles!();

    fn headroom(&self) -> u32 {
        self.0.headroom
    }

    /// The product's upper limbs `d_i` are folded onto its lower half, as `Σ d_i·(B^(L+i) mod p)`.
    /// Limb `L − 1` takes part in the upper half's carries, so that the lower half is within
    /// `±4B·p`.
    #[inline(always)]
    fn mul(&self, operand: &[V], factor: &[V], product: &mut [V]) {
        let (len, mut scratch) = (operand.len(), Scratch::<V, W, 2>::new());
        let padded = len.next_multiple_of(BLOCK);
        let columns = scratch.fill(len + padded, inlined!(|_| V::float(-0.0)));
        Self::convolve(operand, factor, columns);
        carry(&mut columns[len - 1..2 * len]);
        let (low, digits) = (&columns[..len], &columns[len..2 * len]);
        let (powers, ratios) = (&self.0.powers[..len * padded], &self.0.power_ratios[..len]);
        let mut ratio = self.0.ratio(low);
        for i in 0..len {
            ratio = ratio.plus_product(digits[i], V::float(ratios[i]));
        }
        // SAFETY: `fold` reads `len` rows of whole blocks.
        let power = inlined!(|i: usize, j: usize| V::float(unsafe {
            *powers.get_unchecked(i * padded + j)
        }));
        self.fold(
            inlined!(|j: usize| low[j]),
            digits,
            power,
            round(ratio, INTEGER_ROUNDER),
            product,
        );
    }

    #[inline(always)]
    fn mul_by_multiples(
        &self,
        operand: &[V],
        multiple: impl Fn(usize, usize) -> V,
        product: &mut [V],
    ) {
        let mut ratio = V::float(-0.0);
        for i in 0..operand.len() {
            ratio = ratio.plus_product(operand[i], multiple(operand.len(), i));
        }
        self.fold(
            inlined!(|_| V::float(-0.0)),
            operand,
            multiple,
            round(ratio, INTEGER_ROUNDER),
            product,
        );
    }

    /// Multiple `i` is the balanced `factor·B^i`. The ratio of the one before gives its quotient to
    /// within `1/2 + 2^−6`.
    #[inline(always)]
    fn multiples(&self, factor: &mut [V], mut emit: impl FnMut(usize, usize, V)) {
        let (len, mut scratch) = (factor.len(), Scratch::<V, W>::new());
        self.0.subtract_nearest(factor, self.0.ratio(factor));
        carry(factor);
        for i in 0..len {
            let ratio = self.0.ratio(factor);
            emit(len, i, ratio);
            for j in 0..len {
                emit(i, j, factor[j]);
            }
            if i + 1 < len {
                let quotient = V::float(INTEGER_ROUNDER).plus_product(ratio, V::float(BASE));
                let (quotient, mut handed) =
                    (quotient.minus(V::float(INTEGER_ROUNDER)), V::float(-0.0));
                let (before, negated) =
                    (scratch.fill(len, inlined!(|j| factor[j])), &self.0.negated[..len]);
                for j in 0..len {
                    let column =
                        if j == 0 { ColumnSum::empty() } else { ColumnSum::new(before[j - 1]) };
                    factor[j] = column.plus(quotient, V::float(negated[j])).finish(&mut handed);
                }
                factor[len - 1] =
                    factor[len - 1].plus(handed.plus_product(before[len - 1], V::float(BASE)));
                carry(factor);
            }
        }
    }

    #[inline(always)]
    fn reduce(&self, a: &mut [V], _source: &[V]) {
        self.0.subtract_nearest(a, self.0.ratio(a));
        carry(a);
    }

    /// The estimated quotient is never too small. It is too large only just below a multiple of
    /// `p`, so the correction is rarely needed.
    #[inline(always)]
    fn canonical_integers(&self, a: &mut [V], _source: &[V]) {
        /// The bits of the double `limb + INTEGER_ROUNDER` are the integer `limb + OFFSET`. The
        /// offset is a multiple of `B`, and keeps the carries positive.
        const OFFSET: u64 = INTEGER_ROUNDER.to_bits();
        self.0.subtract_nearest(a, self.0.ratio(a).plus(V::float(RATIO_ERROR - 0.5)));
        let (top, mut sum) = (a.len() - 1, a[0].plus(V::float(INTEGER_ROUNDER)));
        for j in 0..top {
            a[j] = sum.low_bits(BITS);
            sum = a[j + 1]
                .plus(V::float(INTEGER_ROUNDER - (OFFSET >> BITS) as f64))
                .add(sum.shr(BITS));
        }
        a[top] = sum.sub(V::splat(OFFSET));
        if a[top].any_negative() {
            limbs::add_if_negative(a, &self.0.modulus[..=top], BITS);
        }
    }
}
