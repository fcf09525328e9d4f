//! AVX-512 F and DQ: sixteen lanes of 32 bits, or eight of 64.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::{Lanes, NarrowLanes, WideLanes};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel::word) struct Avx512<const WORD: usize>(__m512i);

pub(in crate::kernel::word) fn is_available() -> bool {
    is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq")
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

impl<const WORD: usize> Avx512<WORD> {
    /// Interleaves the lanes from number `FIRST` on, counting by 32 bits.
    #[inline(always)]
    fn interleave_from<const FIRST: usize>(self, other: Self) -> Self {
        let picks = const {
            let (mut picks, mut at, width) = ([0u32; 16], 0, WORD / 4);
            while at < 16 {
                picks[at] =
                    (at / width % 2 * 16 + FIRST + at / width / 2 * width + at % width) as u32;
                at += 1;
            }
            picks
        };
        register!(_mm512_permutex2var_epi32(
            self.0,
            transmute::<[u32; 16], __m512i>(picks),
            other.0
        ))
    }
}

impl<const WORD: usize> Lanes for Avx512<WORD> {
    const WORD: usize = WORD;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512dq")]
        fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: this type is used only after `is_available`.
        unsafe { with_avx512(work) }
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        register!(_mm512_set1_epi32(word as i32), _mm512_set1_epi64(word as i64))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        register!(_mm512_add_epi32(self.0, other.0), _mm512_add_epi64(self.0, other.0))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        register!(_mm512_sub_epi32(self.0, other.0), _mm512_sub_epi64(self.0, other.0))
    }

    #[inline(always)]
    fn mul_low(self, other: Self) -> Self {
        register!(_mm512_mullo_epi32(self.0, other.0), _mm512_mullo_epi64(self.0, other.0))
    }

    #[inline(always)]
    fn unless_negative(self, more: Self) -> Self {
        register!(_mm512_min_epu32(self.0, more.0), _mm512_min_epu64(self.0, more.0))
    }

    #[inline(always)]
    fn interleave(self, other: Self) -> [Self; 2] {
        [self.interleave_from::<0>(other), self.interleave_from::<8>(other)]
    }
}

impl NarrowLanes for Avx512<4> {
    #[inline(always)]
    fn mul_high(self, other: Self) -> Self {
        register!({
            let odd =
                _mm512_mul_epu32(_mm512_srli_epi64::<32>(self.0), _mm512_srli_epi64::<32>(other.0));
            _mm512_mask_shuffle_epi32::<0xF5>(odd, 0x5555, _mm512_mul_epu32(self.0, other.0))
        })
    }
}

impl WideLanes for Avx512<8> {
    #[inline(always)]
    fn mul_halves(self, other: Self) -> Self {
        register!(_mm512_mul_epu32(self.0, other.0))
    }

    #[inline(always)]
    fn low_half(self) -> Self {
        register!(_mm512_maskz_mov_epi32(0x5555, self.0))
    }

    #[inline(always)]
    fn high_half(self) -> Self {
        register!(_mm512_srli_epi64::<32>(self.0))
    }

    #[inline(always)]
    fn raised(self) -> Self {
        register!(_mm512_slli_epi64::<32>(self.0))
    }

    #[inline(always)]
    fn sub_or_wrap(self, other: Self, modulus: Self) -> Self {
        let difference = self.sub(other).0;
        register!({
            let borrows = _mm512_cmplt_epu64_mask(self.0, other.0);
            _mm512_mask_add_epi64(difference, borrows, difference, modulus.0)
        })
    }
}
