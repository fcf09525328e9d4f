//! Eight lanes of AVX-512, with or without IFMA.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::{Floats, Ifma, Integers, Lanes};
use crate::kernel::arithmetic::LaneCells;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel::backend::vector) struct Avx512<const IFMA: bool>(__m512i);

pub(in crate::kernel::backend::vector) fn is_available() -> bool {
    is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq")
}

pub(in crate::kernel::backend::vector) fn has_ifma() -> bool {
    is_available() && is_x86_feature_detected!("avx512ifma")
}

/// Wraps an instruction that touches registers only.
macro_rules! register {
    ($instruction:expr) => {
        // SAFETY: the dispatcher uses this type only after `is_available`, and IFMA only after
        // `has_ifma`.
        unsafe { $instruction }
    };
}

#[repr(C, align(64))]
struct Indices([[u64; 8]; 2]);

static INDICES: Indices = Indices([[0, 1, 8, 9, 4, 5, 12, 13], [2, 3, 10, 11, 6, 7, 14, 15]]);

/// Transposes the 4×4 matrix in each half of four vectors.
#[inline(always)]
fn transpose_halves([a, b, c, d]: [__m512i; 4]) -> [__m512i; 4] {
    register!({
        let (ab_even, ab_odd) = (_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b));
        let (cd_even, cd_odd) = (_mm512_unpacklo_epi64(c, d), _mm512_unpackhi_epi64(c, d));
        // Shown the indices, the optimiser would shuffle each half apart before a store.
        let indices = (&raw const INDICES).cast::<__m512i>();
        let (low, high) = (indices.read_volatile(), indices.add(1).read_volatile());
        [
            _mm512_permutex2var_epi64(ab_even, low, cd_even),
            _mm512_permutex2var_epi64(ab_odd, low, cd_odd),
            _mm512_permutex2var_epi64(ab_even, high, cd_even),
            _mm512_permutex2var_epi64(ab_odd, high, cd_odd),
        ]
    })
}

impl<const IFMA: bool> Integers for Avx512<IFMA> {
    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self(register!(_mm512_set1_epi64(value as i64)))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(register!(_mm512_add_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(register!(_mm512_sub_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(register!(_mm512_and_si512(self.0, other.0)))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(register!(_mm512_or_si512(self.0, other.0)))
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(register!(_mm512_sllv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(register!(_mm512_srlv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn shr_signed(self, bits: u32) -> Self {
        Self(register!(_mm512_srav_epi64(self.0, Self::splat(bits.into()).0)))
    }
}

impl Ifma for Avx512<true> {
    #[inline(always)]
    fn mul_low(self, a: Self, b: Self) -> Self {
        Self(register!(_mm512_madd52lo_epu64(self.0, a.0, b.0)))
    }

    #[inline(always)]
    fn mul_high(self, a: Self, b: Self) -> Self {
        Self(register!(_mm512_madd52hi_epu64(self.0, a.0, b.0)))
    }

    #[inline(always)]
    fn mul_signed(self, other: Self) -> Self {
        Self(register!(_mm512_mullo_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn in_step(self, other: Self) -> (Self, Self) {
        #[inline]
        #[target_feature(enable = "avx512f")]
        fn tie(mut a: __m512i, mut b: __m512i) -> (__m512i, __m512i) {
            // SAFETY: there is no instruction in it.
            unsafe {
                core::arch::asm!("/* {0} {1} */", inout(zmm_reg) a, inout(zmm_reg) b, options(pure, nomem, nostack, preserves_flags));
            }
            (a, b)
        }
        let (a, b) = register!(tie(self.0, other.0));
        (Self(a), Self(b))
    }
}

/// Applies an instruction to the lanes as doubles. Any bits make either kind of vector, and unlike
/// a cast intrinsic, `transmute` is no call for the compiler to inline in every product.
macro_rules! on_doubles {
    ($instruction:ident($($operand:ident),*)) => {
        register!(transmute::<__m512d, Self>($instruction($(transmute::<Self, __m512d>($operand)),*)))
    };
}

impl Floats for Avx512<false> {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        on_doubles!(_mm512_add_pd(self, other))
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        on_doubles!(_mm512_sub_pd(self, other))
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        on_doubles!(_mm512_fmadd_pd(a, b, self))
    }
}

impl<const IFMA: bool> Lanes for Avx512<IFMA> {
    const COUNT: usize = 8;

    #[inline(always)]
    fn enter(work: impl FnOnce()) {
        #[target_feature(enable = "avx512f,avx512dq,avx512ifma")]
        fn with_ifma(work: impl FnOnce()) {
            work()
        }
        #[target_feature(enable = "avx512f,avx512dq")]
        fn without_ifma(work: impl FnOnce()) {
            work()
        }
        register!(if const { IFMA } { with_ifma(work) } else { without_ifma(work) })
    }

    #[inline(always)]
    fn any_negative(self) -> bool {
        register!(_mm512_movepi64_mask(self.0)) != 0
    }

    #[inline(always)]
    unsafe fn read_two(from: &LaneCells, row: usize, word: usize) -> [Self; 2] {
        let at = |lane| from.at(row, lane).wrapping_add(8 * word).cast();
        let mut halves = [Self::splat(0).0; 2];
        // SAFETY: each read is of two words of a lane's cell.
        unsafe {
            for (odd, half) in halves.iter_mut().enumerate() {
                let low = _mm512_castsi256_si512(_mm256_loadu2_m128i(at(2 + odd), at(odd)));
                *half = _mm512_inserti64x4::<1>(low, _mm256_loadu2_m128i(at(6 + odd), at(4 + odd)));
            }
            let [even, odd] = halves;
            [Self(_mm512_unpacklo_epi64(even, odd)), Self(_mm512_unpackhi_epi64(even, odd))]
        }
    }

    #[inline(always)]
    unsafe fn read_four(from: &LaneCells, row: usize, word: usize) -> [Self; 4] {
        let at = |lane| from.at(row, lane).wrapping_add(8 * word).cast();
        let mut pairs = [Self::splat(0).0; 4];
        for (lane, pair) in pairs.iter_mut().enumerate() {
            // SAFETY: each read is of four words of a lane's cell.
            *pair = unsafe {
                let low = _mm512_castsi256_si512(_mm256_loadu_si256(at(lane)));
                _mm512_inserti64x4::<1>(low, _mm256_loadu_si256(at(lane + 4)))
            };
        }
        let [a, b, c, d] = transpose_halves(pairs);
        [Self(a), Self(b), Self(c), Self(d)]
    }

    #[inline(always)]
    unsafe fn write_two(to: &LaneCells, row: usize, word: usize, [a, b]: [Self; 2]) {
        let at = |lane| to.at(row, lane).wrapping_add(8 * word).cast();
        // SAFETY: each write is of two words of a lane's cell.
        unsafe {
            let halves = [_mm512_unpacklo_epi64(a.0, b.0), _mm512_unpackhi_epi64(a.0, b.0)];
            for (odd, half) in halves.into_iter().enumerate() {
                _mm256_storeu2_m128i(at(2 + odd), at(odd), _mm512_castsi512_si256(half));
                _mm256_storeu2_m128i(
                    at(6 + odd),
                    at(4 + odd),
                    _mm512_extracti64x4_epi64::<1>(half),
                );
            }
        }
    }

    #[inline(always)]
    unsafe fn write_four(to: &LaneCells, row: usize, word: usize, [a, b, c, d]: [Self; 4]) {
        let at = |lane| to.at(row, lane).wrapping_add(8 * word).cast();
        for (lane, pair) in transpose_halves([a.0, b.0, c.0, d.0]).into_iter().enumerate() {
            // SAFETY: each write is of four words of a lane's cell.
            unsafe {
                _mm256_storeu_si256(at(lane), _mm512_castsi512_si256(pair));
                _mm256_storeu_si256(at(lane + 4), _mm512_extracti64x4_epi64::<1>(pair));
            }
        }
    }
}
