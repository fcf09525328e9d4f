//! Eight lanes of AVX-512F.

use core::arch::x86_64::*;

use super::Lanes;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel::convolution) struct Avx512(__m512d);

pub(in crate::kernel::convolution) fn is_available() -> bool {
    is_x86_feature_detected!("avx512f")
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
        register!(_mm512_castsi512_pd($instruction(
            _mm512_castpd_si512($a.0),
            _mm512_castpd_si512($b.0)
        )))
    };
}

impl Avx512 {
    #[inline(always)]
    fn pick([a, b]: [Self; 2], lanes: [i64; 8]) -> Self {
        register!(_mm512_permutex2var_pd(
            a.0,
            core::mem::transmute::<[i64; 8], __m512i>(lanes),
            b.0
        ))
    }
}

impl Lanes for Avx512 {
    const COUNT: usize = 8;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f")]
        fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: this type is used only after `is_available`.
        unsafe { with_avx512(work) }
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        register!(_mm512_set1_pd(value))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        register!(_mm512_add_pd(self.0, other.0))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        register!(_mm512_sub_pd(self.0, other.0))
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        register!(_mm512_mul_pd(self.0, other.0))
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        register!(_mm512_fmadd_pd(self.0, factor.0, addend.0))
    }

    #[inline(always)]
    fn remainder(self, factor: Self, quotient: Self, modulus: Self) -> Self {
        let rounded = self.mul(factor);
        let high = register!(_mm512_fnmadd_pd(quotient.0, modulus.0, rounded.0));
        high.add(self.fraction_of(factor, rounded))
    }

    #[inline(always)]
    fn fraction_of(self, fraction: Self, whole: Self) -> Self {
        register!(_mm512_fmsub_pd(self.0, fraction.0, whole.0))
    }

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        on_bits!(_mm512_add_epi64, self, other)
    }

    #[inline(always)]
    fn sub_bits(self, other: Self) -> Self {
        on_bits!(_mm512_sub_epi64, self, other)
    }

    #[inline(always)]
    fn and_bits(self, other: Self) -> Self {
        on_bits!(_mm512_and_si512, self, other)
    }

    #[inline(always)]
    fn or_bits(self, other: Self) -> Self {
        on_bits!(_mm512_or_si512, self, other)
    }

    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        on_bits!(_mm512_sllv_epi64, self, Self::splat_bits(bits.into()))
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        on_bits!(_mm512_srlv_epi64, self, Self::splat_bits(bits.into()))
    }

    /// Interleaving makes the twiddles repeat along the lanes, which a load does for free.
    #[inline(always)]
    fn split(pair: [Self; 2], _: u32) -> [Self; 2] {
        [
            Self::pick(pair, [0, 8, 1, 9, 2, 10, 3, 11]),
            Self::pick(pair, [4, 12, 5, 13, 6, 14, 7, 15]),
        ]
    }

    #[inline(always)]
    fn join(pair: [Self; 2], _: u32) -> [Self; 2] {
        [
            Self::pick(pair, [0, 2, 4, 6, 8, 10, 12, 14]),
            Self::pick(pair, [1, 3, 5, 7, 9, 11, 13, 15]),
        ]
    }

    #[inline(always)]
    fn spread(twiddles: &[f64], step: u32) -> Self {
        let from = twiddles[..1 << step].as_ptr();
        // SAFETY: each arm reads `2^step` doubles, and this type is used only after `is_available`.
        Self(unsafe {
            match step {
                1 => _mm512_castps_pd(_mm512_broadcast_f32x4(_mm_loadu_ps(from.cast()))),
                2 => _mm512_broadcast_f64x4(_mm256_loadu_pd(from)),
                _ => Self::load(twiddles).0,
            }
        })
    }
}
