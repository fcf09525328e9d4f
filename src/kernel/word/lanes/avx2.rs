//! AVX2: eight lanes of 32 bits, or four of 64.

use core::arch::x86_64::*;

use super::{Lanes, NarrowLanes, WideLanes};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel::word) struct Avx2<const WORD: usize>(__m256i);

pub(in crate::kernel::word) fn is_available() -> bool {
    is_x86_feature_detected!("avx2")
}

/// Wraps instructions that touch registers only: one form, or one for each width.
macro_rules! register {
    ($instructions:expr) => {
        // SAFETY: this type is used only after `is_available`.
        Self(unsafe { $instructions })
    };
    ($narrow:expr, $wide:expr) => {
        register!(if WORD == 4 { $narrow } else { $wide })
    };
}

impl<const WORD: usize> Lanes for Avx2<WORD> {
    const WORD: usize = WORD;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: this type is used only after `is_available`.
        unsafe { with_avx2(work) }
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        register!(_mm256_set1_epi32(word as i32), _mm256_set1_epi64x(word as i64))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        register!(_mm256_add_epi32(self.0, other.0), _mm256_add_epi64(self.0, other.0))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        register!(_mm256_sub_epi32(self.0, other.0), _mm256_sub_epi64(self.0, other.0))
    }

    #[inline(always)]
    fn mul_low(self, other: Self) -> Self {
        register!(_mm256_mullo_epi32(self.0, other.0), {
            let crosses = _mm256_add_epi64(
                _mm256_mul_epu32(_mm256_srli_epi64::<32>(self.0), other.0),
                _mm256_mul_epu32(self.0, _mm256_srli_epi64::<32>(other.0)),
            );
            _mm256_add_epi64(_mm256_mul_epu32(self.0, other.0), _mm256_slli_epi64::<32>(crosses))
        })
    }

    #[inline(always)]
    fn unless_negative(self, more: Self) -> Self {
        register!(_mm256_min_epu32(self.0, more.0), {
            let (value, more) = (_mm256_castsi256_pd(self.0), _mm256_castsi256_pd(more.0));
            _mm256_castpd_si256(_mm256_blendv_pd(value, more, value))
        })
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        let (a, b) = (self.0, other.0);
        let low = register!(_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi64(a, b)).0;
        let high = register!(_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi64(a, b)).0;
        [
            register!(_mm256_permute2x128_si256::<0x20>(low, high)),
            register!(_mm256_permute2x128_si256::<0x31>(low, high)),
        ]
    }
}

impl NarrowLanes for Avx2<4> {
    #[inline(always)]
    fn mul_high(self, other: Self) -> Self {
        register!({
            let odd =
                _mm256_mul_epu32(_mm256_srli_epi64::<32>(self.0), _mm256_srli_epi64::<32>(other.0));
            _mm256_blend_epi32::<0xAA>(
                _mm256_srli_epi64::<32>(_mm256_mul_epu32(self.0, other.0)),
                odd,
            )
        })
    }
}

impl WideLanes for Avx2<8> {
    #[inline(always)]
    fn mul_halves(self, other: Self) -> Self {
        register!(_mm256_mul_epu32(self.0, other.0))
    }

    #[inline(always)]
    fn low_half(self) -> Self {
        register!(_mm256_blend_epi32::<0xAA>(self.0, _mm256_setzero_si256()))
    }

    #[inline(always)]
    fn high_half(self) -> Self {
        register!(_mm256_srli_epi64::<32>(self.0))
    }

    #[inline(always)]
    fn raised(self) -> Self {
        register!(_mm256_slli_epi64::<32>(self.0))
    }

    /// There is no unsigned comparison, so both top bits are flipped for a signed one.
    #[inline(always)]
    fn sub_or_wrap(self, other: Self, modulus: Self) -> Self {
        let top = Self::splat(1 << 63);
        let (a, b) = (self.add(top), other.add(top));
        a.sub(b).add(register!(_mm256_and_si256(_mm256_cmpgt_epi64(b.0, a.0), modulus.0)))
    }

    /// Flips the top bit of `self` and of the result, which cancels with the next one's flip.
    #[inline(always)]
    fn sub_or_wrap_inner(self, other: Self, modulus: Self) -> Self {
        register!({
            let top = _mm256_set1_epi64x(i64::MIN);
            let flipped = _mm256_xor_si256(self.0, top);
            let difference = _mm256_sub_epi64(flipped, other.0);
            let wrap = _mm256_and_si256(_mm256_cmpgt_epi64(difference, flipped), modulus.0);
            _mm256_xor_si256(_mm256_add_epi64(difference, wrap), top)
        })
    }
}
