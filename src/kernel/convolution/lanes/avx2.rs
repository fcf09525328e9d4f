//! Four lanes of AVX2 with FMA.

use core::arch::x86_64::*;

use super::Lanes;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel::convolution) struct Avx2(__m256d);

pub(in crate::kernel::convolution) fn is_available() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

/// Wraps instructions that touch registers only.
macro_rules! register {
    ($instructions:expr) => {
        // SAFETY: this type is used only after `is_available`.
        Self(unsafe { $instructions })
    };
}

macro_rules! on_bits {
    ($instruction:ident, $a:expr, $b:expr) => {
        register!(_mm256_castsi256_pd($instruction(
            _mm256_castpd_si256($a.0),
            _mm256_castpd_si256($b.0)
        )))
    };
}

impl Lanes for Avx2 {
    const COUNT: usize = 4;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: this type is used only after `is_available`.
        unsafe { with_avx2(work) }
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        register!(_mm256_set1_pd(value))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        register!(_mm256_add_pd(self.0, other.0))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        register!(_mm256_sub_pd(self.0, other.0))
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        register!(_mm256_mul_pd(self.0, other.0))
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        register!(_mm256_fmadd_pd(self.0, factor.0, addend.0))
    }

    #[inline(always)]
    fn remainder(self, factor: Self, quotient: Self, modulus: Self) -> Self {
        let rounded = self.mul(factor);
        let high = register!(_mm256_fnmadd_pd(quotient.0, modulus.0, rounded.0));
        high.add(self.fraction_of(factor, rounded))
    }

    #[inline(always)]
    fn fraction_of(self, fraction: Self, whole: Self) -> Self {
        register!(_mm256_fmsub_pd(self.0, fraction.0, whole.0))
    }

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        on_bits!(_mm256_add_epi64, self, other)
    }

    #[inline(always)]
    fn sub_bits(self, other: Self) -> Self {
        on_bits!(_mm256_sub_epi64, self, other)
    }

    #[inline(always)]
    fn and_bits(self, other: Self) -> Self {
        on_bits!(_mm256_and_si256, self, other)
    }

    #[inline(always)]
    fn or_bits(self, other: Self) -> Self {
        on_bits!(_mm256_or_si256, self, other)
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        on_bits!(_mm256_sllv_epi64, self, Self::splat_bits(bits.into()))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        on_bits!(_mm256_srlv_epi64, self, Self::splat_bits(bits.into()))
    }

    #[inline(always)]
    fn split([a, b]: [Self; 2], step: u32) -> [Self; 2] {
        match step {
            1 => [
                register!(_mm256_permute2f128_pd::<0x20>(a.0, b.0)),
                register!(_mm256_permute2f128_pd::<0x31>(a.0, b.0)),
            ],
            _ => [register!(_mm256_unpacklo_pd(a.0, b.0)), register!(_mm256_unpackhi_pd(a.0, b.0))],
        }
    }

    #[inline(always)]
    fn join(pair: [Self; 2], step: u32) -> [Self; 2] {
        Self::split(pair, step)
    }

    #[inline(always)]
    fn spread(twiddles: &[f64], step: u32) -> Self {
        match step {
            1 => register!(_mm256_setr_pd(twiddles[0], twiddles[0], twiddles[1], twiddles[1])),
            _ => Self::load(twiddles),
        }
    }
}
