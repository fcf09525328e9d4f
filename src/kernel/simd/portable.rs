//! Lanes in plain Rust, for any processor.

use core::hint::select_unpredictable;

use super::lanes::*;

pub(super) fn offer<J: Job>(job: &mut J) -> Option<J::Output> {
    job.on_words::<Plain32, Plain64<1>>()
        .or_else(|| job.on_scalar_limbs())
        .or_else(|| job.on_residues::<Plain64<2>>())
}

/// Four words of 32 bits, which the compiler can put in any 128-bit vector.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Plain32([u32; 4]);

impl Lanes for Plain32 {
    const WORD: usize = 4;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self([word as u32; 4])
    }

    lane_by_lane! { #[inline(always)]
        add(a, b) = a.wrapping_add(b);
        sub(a, b) = a.wrapping_sub(b);
    }
}

impl WordLanes for Plain32 {
    lane_by_lane! { #[inline(always)]
        mul_low(a, b) = a.wrapping_mul(b);
        unless_negative(a, more) = select_unpredictable((a as i32) < 0, more, a);
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let (Self(a), Self(b)) = (self, other);
        [Self([a[0], b[0], a[1], b[1]]), Self([a[2], b[2], a[3], b[3]])]
    }
}

impl NarrowLanes for Plain32 {
    lane_by_lane! { #[inline(always)] mul_high(a, b) = a.carrying_mul(b, 0).1; }
}

/// `N` words of 64 bits. In tests, a `STAND_IN` takes the vectors' place on any machine: it fuses
/// products of doubles, builds those of words from halves, and checks the operands' bounds.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Plain64<const N: usize, const STAND_IN: bool = false>([u64; N]);

impl<const N: usize, const STAND_IN: bool> Plain64<N, STAND_IN> {
    /// Elsewhere `f64::mul_add` may be a slow library call, so the low half of a product of doubles
    /// comes from the integer unit.
    const IS_FUSED: bool = STAND_IN || cfg!(any(target_arch = "aarch64", target_feature = "fma"));

    /// WebAssembly has no instruction for the high word of a product, and a product of `u128`s
    /// would be a library call.
    const MULTIPLIES_HALVES: bool = STAND_IN || cfg!(target_family = "wasm");

    #[inline(always)]
    fn from_fn(word: impl Fn(usize) -> u64) -> Self {
        let mut words = [0; N];
        (0..N).for_each(|lane| words[lane] = word(lane));
        Self(words)
    }

    lane_by_lane! { #[inline(always)]
        integer_remainder(a, b, c, d) =
            small_difference([double(a), double(b), double(c), double(d)]).to_bits();
    }
}

impl<const N: usize, const STAND_IN: bool> Lanes for Plain64<N, STAND_IN> {
    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self([word; N])
    }

    lane_by_lane! { #[inline(always)]
        add(a, b) = a.wrapping_add(b);
        sub(a, b) = a.wrapping_sub(b);
    }
}

impl<const N: usize, const STAND_IN: bool> Bits for Plain64<N, STAND_IN> {
    lane_by_lane! { #[inline(always)]
        and(a, b) = a & b;
        or(a, b) = a | b;
        shl(a; bits) = a.unbounded_shl(bits);
        shr(a; bits) = a.unbounded_shr(bits);
    }
}

impl<const STAND_IN: bool> WordLanes for Plain64<1, STAND_IN> {
    lane_by_lane! { #[inline(always)]
        mul_low(a, b) = a.wrapping_mul(b);
        unless_negative(a, more) = {
            let result = select_unpredictable((a as i64) < 0, more, a);
            assert!(!STAND_IN || result == a.min(more));
            result
        };
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        [self, other]
    }
}

impl<const STAND_IN: bool> WideLanes for Plain64<1, STAND_IN> {
    lane_by_lane! { #[inline(always)]
        mul_halves(a, b) = u64::from(a as u32) * u64::from(b as u32);
        sub_or_wrap(a, b, modulus) = {
            let (difference, borrows) = a.overflowing_sub(b);
            select_unpredictable(borrows, difference.wrapping_add(modulus), difference)
        };
    }

    /// The mask is hidden from the compiler. Otherwise it would recognise the product by halves, and
    /// turn it back into the library call.
    #[cfg(target_family = "wasm")]
    #[inline(always)]
    fn low_half(self) -> Self {
        self.and(Self([super::reload(&0xFFFF_FFFF)]))
    }

    #[inline(always)]
    fn mul_wide(self, other: Self) -> [Self; 3] {
        let (low, high) = self.0[0].carrying_mul(other.0[0], 0);
        let whole = [Self([low]), Self([low >> 32]), Self([high])];
        if Self::MULTIPLIES_HALVES { wide_by_halves(self, other) } else { whole }
    }

    #[inline(always)]
    fn rough_mul_high(self, other: Self) -> Self {
        if Self::MULTIPLIES_HALVES { high_by_halves(self, other) } else { self.mul_wide(other)[2] }
    }
}

#[inline(always)]
pub(super) fn double(bits: u64) -> f64 {
    f64::from_bits(bits)
}

#[inline(always)]
fn integer(value: f64) -> i64 {
    #[cfg(test)]
    assert!(value.abs() < (1u64 << 53) as f64 && value as i64 as f64 == value, "{value}");
    // SAFETY: the convolution's bounds keep every operand finite and below 2^53, whatever the input.
    unsafe { value.to_int_unchecked() }
}

/// `a·b − c·d`, for integers that make it less than `2^52`.
#[inline(always)]
fn small_difference([a, b, c, d]: [f64; 4]) -> f64 {
    let [a, b, c, d] = [integer(a), integer(b), integer(c), integer(d)];
    #[cfg(test)]
    assert!((i128::from(a) * i128::from(b) - i128::from(c) * i128::from(d)).abs() < 1 << 52);
    a.wrapping_mul(b).wrapping_sub(c.wrapping_mul(d)) as f64
}

impl<const N: usize, const STAND_IN: bool> Doubles for Plain64<N, STAND_IN> {
    lane_by_lane! { #[inline(always)]
        plus(a, b) = (double(a) + double(b)).to_bits();
        minus(a, b) = (double(a) - double(b)).to_bits();
        plus_product(sum, a, b) = f64::to_bits(match Self::IS_FUSED {
            true => double(a).mul_add(double(b), double(sum)),
            false => double(a) * double(b) + double(sum),
        });
    }
}

impl<const N: usize, const STAND_IN: bool> ResidueLanes for Plain64<N, STAND_IN> {
    lane_by_lane! { #[inline(always)]
        times(a, b) = (double(a) * double(b)).to_bits();
        product_minus(a, fraction, whole) = f64::to_bits(if Self::IS_FUSED {
            double(a).mul_add(double(fraction), -double(whole))
        } else {
            let unit = (1u64 << FRACTION_BITS) as f64;
            small_difference([double(a), double(fraction) * unit, double(whole), unit]) / unit
        });
    }

    #[inline(always)]
    fn remainder(self, factor: Self, quotient: Self, modulus: Self) -> Self {
        if !Self::IS_FUSED {
            return self.integer_remainder(factor, quotient, modulus);
        }
        let rounded = self.times(factor);
        self.product_minus(factor, rounded).minus(quotient.product_minus(modulus, rounded))
    }

    #[inline(always)]
    fn split(pair: [Self; 2], _: u32) -> [Self; 2] {
        let interleaved = |index: usize| pair[index % 2].0[index / 2];
        [Self::from_fn(interleaved), Self::from_fn(|lane| interleaved(N + lane))]
    }

    #[inline(always)]
    fn join(pair: [Self; 2], _: u32) -> [Self; 2] {
        let point = |index: usize| pair[index / N].0[index % N];
        [Self::from_fn(|lane| point(2 * lane)), Self::from_fn(|lane| point(2 * lane + 1))]
    }

    #[inline(always)]
    fn spread(twiddles: &[f64], step: u32) -> Self {
        Self::from_fn(|lane| twiddles[lane % (1 << step)].to_bits())
    }
}
