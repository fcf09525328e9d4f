//! Lanes in plain Rust, for any processor. In tests they check that every result is exact, and
//! stand in for the vectors of each width.

use super::{FRACTION_BITS, Lanes};

/// Without a `FUSED` multiply-add, the low half of a product comes from the integer unit.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel::convolution) struct Plain<const N: usize, const FUSED: bool>(pub [f64; N]);

/// Elsewhere `f64::mul_add` may be a slow library call.
const HAS_FMA: bool = cfg!(any(target_arch = "aarch64", target_feature = "fma"));

pub(in crate::kernel::convolution) type Portable = Plain<2, HAS_FMA>;

const FRACTION_UNIT: f64 = (1u64 << FRACTION_BITS) as f64;

#[inline(always)]
fn integer(value: f64) -> i64 {
    #[cfg(test)]
    assert!(value.abs() < (1u64 << 53) as f64 && value as i64 as f64 == value, "{value}");
    // SAFETY: the bounds in `residue` keep every operand finite and below 2^53, whatever the input.
    unsafe { value.to_int_unchecked() }
}

/// `a·b − c·d`, which is known to be small.
#[inline(always)]
fn small_difference([a, b, c, d]: [f64; 4]) -> f64 {
    let [a, b, c, d] = [integer(a), integer(b), integer(c), integer(d)];
    #[cfg(test)]
    assert!((i128::from(a) * i128::from(b) - i128::from(c) * i128::from(d)).abs() < 1 << 52);
    a.wrapping_mul(b).wrapping_sub(c.wrapping_mul(d)) as f64
}

impl<const N: usize, const FUSED: bool> Plain<N, FUSED> {
    #[inline(always)]
    fn each(lane: impl Fn(usize) -> f64) -> Self {
        let mut lanes = [0.0; N];
        for (index, value) in lanes.iter_mut().enumerate() {
            *value = lane(index);
        }
        Self(lanes)
    }

    #[inline(always)]
    fn on_bits(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        Self::each(|i| f64::from_bits(operation(self.0[i].to_bits(), other.0[i].to_bits())))
    }
}

impl<const N: usize, const FUSED: bool> Lanes for Plain<N, FUSED> {
    const COUNT: usize = N;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([value; N])
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::each(|i| self.0[i] + other.0[i])
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::each(|i| self.0[i] - other.0[i])
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::each(|i| self.0[i] * other.0[i])
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        if FUSED {
            Self::each(|i| self.0[i].mul_add(factor.0[i], addend.0[i]))
        } else {
            self.mul(factor).add(addend)
        }
    }

    #[inline(always)]
    fn remainder(self, factor: Self, quotient: Self, modulus: Self) -> Self {
        if FUSED {
            let rounded = self.mul(factor);
            self.fraction_of(factor, rounded).sub(quotient.fraction_of(modulus, rounded))
        } else {
            Self::each(|i| small_difference([self.0[i], factor.0[i], quotient.0[i], modulus.0[i]]))
        }
    }

    #[inline(always)]
    fn fraction_of(self, fraction: Self, whole: Self) -> Self {
        Self::each(|i| {
            let [value, fraction, whole] = [self.0[i], fraction.0[i], whole.0[i]];
            if FUSED {
                return value.mul_add(fraction, -whole);
            }
            small_difference([value, fraction * FRACTION_UNIT, whole, FRACTION_UNIT])
                / FRACTION_UNIT
        })
    }

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        self.on_bits(other, u64::wrapping_add)
    }

    #[inline(always)]
    fn sub_bits(self, other: Self) -> Self {
        self.on_bits(other, u64::wrapping_sub)
    }

    #[inline(always)]
    fn and_bits(self, other: Self) -> Self {
        self.on_bits(other, |a, b| a & b)
    }

    #[inline(always)]
    fn or_bits(self, other: Self) -> Self {
        self.on_bits(other, |a, b| a | b)
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        self.on_bits(self, |a, _| a.unbounded_shl(bits))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        self.on_bits(self, |a, _| a.unbounded_shr(bits))
    }

    #[inline(always)]
    fn split(pair: [Self; 2], _: u32) -> [Self; 2] {
        [Self::each(|i| pair[i % 2].0[i / 2]), Self::each(|i| pair[i % 2].0[(N + i) / 2])]
    }

    #[inline(always)]
    fn join(pair: [Self; 2], _: u32) -> [Self; 2] {
        let point = |index: usize| pair[index / N].0[index % N];
        [Self::each(|i| point(2 * i)), Self::each(|i| point(2 * i + 1))]
    }

    #[inline(always)]
    fn spread(twiddles: &[f64], step: u32) -> Self {
        Self::each(|i| twiddles[i % (1 << step)])
    }
}
