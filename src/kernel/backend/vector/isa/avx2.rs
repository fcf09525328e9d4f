//! Four lanes of AVX2 with FMA.

use core::arch::x86_64::*;
use core::mem::transmute;

use super::{Floats, Integers, Lanes};
use crate::kernel::arithmetic::LaneCells;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(in crate::kernel::backend::vector) struct Avx2(__m256i);

pub(in crate::kernel::backend::vector) fn is_available() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
}

/// Wraps an instruction that touches registers only.
macro_rules! register {
    ($instruction:expr) => {
        // SAFETY: the dispatcher uses this type only after `is_available`.
        unsafe { $instruction }
    };
}

#[inline(always)]
fn transpose([a, b, c, d]: [__m256i; 4]) -> [__m256i; 4] {
    register!({
        let (ab_even, ab_odd) = (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
        let (cd_even, cd_odd) = (_mm256_unpacklo_epi64(c, d), _mm256_unpackhi_epi64(c, d));
        [
            _mm256_permute2x128_si256::<0x20>(ab_even, cd_even),
            _mm256_permute2x128_si256::<0x20>(ab_odd, cd_odd),
            _mm256_permute2x128_si256::<0x31>(ab_even, cd_even),
            _mm256_permute2x128_si256::<0x31>(ab_odd, cd_odd),
        ]
    })
}

impl Integers for Avx2 {
    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self(register!(_mm256_set1_epi64x(value as i64)))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(register!(_mm256_add_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(register!(_mm256_sub_epi64(self.0, other.0)))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(register!(_mm256_and_si256(self.0, other.0)))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(register!(_mm256_or_si256(self.0, other.0)))
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(register!(_mm256_sllv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(register!(_mm256_srlv_epi64(self.0, Self::splat(bits.into()).0)))
    }

    /// AVX2 has no signed 64-bit shift: offset the value to make it positive, and undo that after.
    #[inline(always)]
    fn shr_signed(self, bits: u32) -> Self {
        let offset = Self::splat(1 << 63);
        self.add(offset).shr(bits).sub(offset.shr(bits))
    }
}

/// Applies an instruction to the lanes as doubles. Any bits make either kind of vector, and unlike
/// a cast intrinsic, `transmute` is no call for the compiler to inline in every product.
macro_rules! on_doubles {
    ($instruction:ident($($operand:ident),*)) => {
        register!(transmute::<__m256d, Self>($instruction($(transmute::<Self, __m256d>($operand)),*)))
    };
}

impl Floats for Avx2 {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        on_doubles!(_mm256_add_pd(self, other))
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        on_doubles!(_mm256_sub_pd(self, other))
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        on_doubles!(_mm256_fmadd_pd(a, b, self))
    }
}

impl Lanes for Avx2 {
    const COUNT: usize = 4;

    #[inline(always)]
    fn enter(work: impl FnOnce()) {
        #[target_feature(enable = "avx2,fma")]
        fn with_avx2(work: impl FnOnce()) {
            work()
        }
        // SAFETY: the dispatcher uses this type only after `is_available`.
        unsafe { with_avx2(work) }
    }

    #[inline(always)]
    fn any_negative(self) -> bool {
        register!(_mm256_movemask_pd(_mm256_castsi256_pd(self.0))) != 0
    }

    #[inline(always)]
    unsafe fn read_two(from: &LaneCells, row: usize, word: usize) -> [Self; 2] {
        let at = |lane| from.at(row, lane).wrapping_add(8 * word).cast();
        // SAFETY: each read is of two words of a lane's cell.
        unsafe {
            let (a, b) = (_mm256_loadu2_m128i(at(2), at(0)), _mm256_loadu2_m128i(at(3), at(1)));
            [Self(_mm256_unpacklo_epi64(a, b)), Self(_mm256_unpackhi_epi64(a, b))]
        }
    }

    #[inline(always)]
    unsafe fn read_four(from: &LaneCells, row: usize, word: usize) -> [Self; 4] {
        // SAFETY: the caller's contract.
        let ([a, b], [c, d]) =
            unsafe { (Self::read_two(from, row, word), Self::read_two(from, row, word + 2)) };
        [a, b, c, d]
    }

    #[inline(always)]
    unsafe fn write_two(to: &LaneCells, row: usize, word: usize, [a, b]: [Self; 2]) {
        let at = |lane| to.at(row, lane).wrapping_add(8 * word).cast();
        // SAFETY: each write is of two words of a lane's cell.
        unsafe {
            _mm256_storeu2_m128i(at(2), at(0), _mm256_unpacklo_epi64(a.0, b.0));
            _mm256_storeu2_m128i(at(3), at(1), _mm256_unpackhi_epi64(a.0, b.0));
        }
    }

    #[inline(always)]
    unsafe fn write_four(to: &LaneCells, row: usize, word: usize, [a, b, c, d]: [Self; 4]) {
        for (lane, words) in transpose([a.0, b.0, c.0, d.0]).into_iter().enumerate() {
            // SAFETY: each write is of four words of a lane's cell.
            unsafe { _mm256_storeu_si256(to.at(row, lane).add(8 * word).cast(), words) };
        }
    }
}
