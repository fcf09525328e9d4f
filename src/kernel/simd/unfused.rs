//! The exact products of [`ResidueLanes`], for vectors without a fused multiply-add.
//!
//! As in Dekker's product, each factor is cut into a high and a low part, which are short enough
//! that the product of any two parts is exact. The large terms are subtracted first. They nearly
//! cancel, so every partial sum is exact too.

use super::lanes::{FRACTION_BITS, ResidueLanes};

/// Integers are cut at this power of two.
const INTEGER_CUT: f64 = (1u64 << 26) as f64;

/// Fractions are cut in the middle of their bits.
const FRACTION_CUT: f64 = 1.0 / (1u64 << (FRACTION_BITS / 2)) as f64;

/// The multiple of `unit` that is nearest to `value`, and the rest, which is at most `unit/2`.
#[inline(always)]
fn cut<V: ResidueLanes>(value: V, unit: f64) -> [V; 2] {
    let rounder = V::float((3u64 << 51) as f64 * unit);
    let high = value.plus(rounder).minus(rounder);
    [high, value.minus(high)]
}

/// [`ResidueLanes::remainder`], for `|a|` and `|b|` up to `2^53`.
///
/// `modulus − 1` has only 17 significant bits, so it needs no cut.
///
/// | term | a multiple of | at most |
/// |---|---|---|
/// | `high` | `2^32` | `2^80` |
/// | `middle` | `2^26` | `2^79` |
/// | `high + middle`, which is the result less `low` | `2^26` | `2^53` |
/// | `low` | 1 | `2^52` |
#[inline(always)]
pub(super) fn remainder<V: ResidueLanes>(a: V, b: V, quotient: V, modulus: V) -> V {
    let ([a_high, a_low], [b_high, b_low]) = (cut(a, INTEGER_CUT), cut(b, INTEGER_CUT));
    let [quotient_high, quotient_low] = cut(quotient, INTEGER_CUT);
    let short_modulus = modulus.minus(V::float(1.0));
    let highest = a_high.times(b_high).minus(quotient_high.times(short_modulus));
    let high = highest.minus(quotient_low.times(short_modulus));
    let middle = a_high.times(b_low).plus(a_low.times(b_high));
    let low = a_low.times(b_low).minus(quotient);
    high.plus(middle).plus(low)
}

/// [`ResidueLanes::product_minus`], for `|a|` up to `2^52` and `|fraction|` up to 1.
///
/// | term | a multiple of | at most |
/// |---|---|---|
/// | `high` | 1 | `2^28` |
/// | `middle` | `2^−24` | `2^28` |
/// | `low` | `2^−48` | 1 |
#[inline(always)]
pub(super) fn product_minus<V: ResidueLanes>(a: V, fraction: V, whole: V) -> V {
    let ([a_high, a_low], [b_high, b_low]) = (cut(a, INTEGER_CUT), cut(fraction, FRACTION_CUT));
    let high = a_high.times(b_high).minus(whole);
    let middle = a_high.times(b_low).plus(a_low.times(b_high));
    let low = a_low.times(b_low);
    high.plus(middle).plus(low)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::{Doubles, Plain64};

    fn lanes(value: i128) -> Plain64<2> {
        assert_eq!(value as f64 as i128, value);
        Plain64::float(value as f64)
    }

    fn first_lane(vector: Plain64<2>) -> f64 {
        let mut values = [0.0; 2];
        vector.store(&mut values);
        values[0]
    }

    /// Integers of every length up to `2^bits`, with the longest parts on each side of both cuts.
    fn extremes(bits: u32) -> Vec<i128> {
        let tails = [0, 1, (1 << 23) - 1, (1 << 23) + 1, (1 << 25) - 1, 1 << 25, (1 << 25) + 1];
        let near = |length: u32| tails.map(|tail| (1 << length) - tail);
        let scrambled = (0..bits).map(|length| 0x1B_7E15_1628_AED3 >> (53 - length));
        (0..=bits).flat_map(near).chain(scrambled).flat_map(|value: i128| [value, -value]).collect()
    }

    #[test]
    fn remainders_are_exact() {
        let values = extremes(53);
        for modulus in [2, 677].map(|gap: i128| (1 << 49) - (gap << 32) + 1) {
            for (&a, &b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
                let quotient = a * b / modulus + (a ^ b) % 7;
                if quotient.abs() <= 1 << 51 {
                    let result = remainder(lanes(a), lanes(b), lanes(quotient), lanes(modulus));
                    assert_eq!(first_lane(result), (a * b - quotient * modulus) as f64, "{a}·{b}");
                }
            }
        }
    }

    #[test]
    fn fractional_parts_are_exact() {
        let (unit, numerators) = (1i128 << FRACTION_BITS, extremes(FRACTION_BITS));
        for a in extremes(52) {
            for &numerator in &numerators {
                let fraction = Plain64::float(numerator as f64 / unit as f64);
                let result = product_minus(lanes(a), fraction, lanes(a * numerator / unit));
                let expected = (a * numerator % unit) as f64 / unit as f64;
                assert_eq!(first_lane(result), expected, "{a}·{numerator}");
            }
        }
    }
}
