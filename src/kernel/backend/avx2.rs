//! Four lanes of AVX2, with 29-bit limbs on the 32-bit multiplier. Elements are 32 bytes.

use core::arch::x86_64::*;

use super::lanes::Lanes;
use crate::kernel::arithmetic::Addresses;

#[derive(Clone, Copy)]
pub(super) struct Avx2(__m256i);

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx2")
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

/// `vpmuludq`. Given the intrinsic, the optimiser hoists its implied masks out of loops, forgets
/// them, and multiplies 64 bits in three steps.
#[inline]
#[target_feature(enable = "avx2")]
fn mul_32(a: __m256i, b: __m256i) -> __m256i {
    let product;
    // SAFETY: the instruction touches only these registers.
    unsafe {
        core::arch::asm!(
            "vpmuludq {}, {}, {}",
            lateout(ymm_reg) product,
            in(ymm_reg) a,
            in(ymm_reg) b,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    product
}

impl Lanes for Avx2 {
    type Packed = [u32; 4];

    const COUNT: usize = 4;
    const LIMB_BITS: u32 = 29;
    const SPLITS_PRODUCTS: bool = false;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the dispatcher uses this type only after `is_available`.
        unsafe { with_avx2(work) }
    }

    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self(register!(_mm256_set1_epi64x(value as i64)))
    }

    #[inline(always)]
    fn pack(self) -> [u32; 4] {
        // SAFETY: the vector is four `u64`s.
        unsafe { core::mem::transmute::<__m256i, [u64; 4]>(self.0) }.map(|limb| limb as u32)
    }

    #[inline(always)]
    fn unpack(packed: &[u32; 4]) -> Self {
        // SAFETY: the array has the 16 bytes that are read, and AVX2 has been detected.
        Self(unsafe { _mm256_cvtepu32_epi64(_mm_loadu_si128(packed.as_ptr().cast())) })
    }

    #[inline(always)]
    fn lane(packed: &[u32; 4], index: usize) -> u64 {
        packed[index].into()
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

    #[inline(always)]
    fn any_negative(self) -> bool {
        register!(_mm256_movemask_pd(_mm256_castsi256_pd(self.0))) != 0
    }

    #[inline(always)]
    fn mul_low(self, a: Self, b: Self) -> Self {
        self.add(Self(register!(mul_32(a.0, b.0))))
    }

    #[inline(always)]
    fn mul_high(self, _: Self, _: Self) -> Self {
        self
    }

    #[inline(always)]
    fn mul_signed(self, other: Self) -> Self {
        Self(register!(_mm256_mul_epi32(self.0, other.0)))
    }

    #[inline(always)]
    unsafe fn gather<const BYTES: usize, const N: usize>(from: &Addresses) -> [Self; N] {
        const { assert!(BYTES == 32 && N == 4) };
        let mut rows = [Self::splat(0).0; 4];
        // SAFETY: each lane's element has 32 bytes.
        unroll!(i < 4 => rows[i] = unsafe { _mm256_loadu_si256(from[i].cast()) });
        let (columns, mut words) = (transpose(rows), [Self::splat(0); N]);
        unroll!(i < N => words[i] = Self(columns[i]));
        words
    }

    #[inline(always)]
    unsafe fn scatter<const BYTES: usize, const N: usize>(to: &Addresses, words: [Self; N]) {
        const { assert!(BYTES == 32 && N == 4) };
        let rows = transpose([words[0].0, words[1].0, words[2].0, words[3].0]);
        // SAFETY: each lane's element has 32 bytes.
        unroll!(i < 4 => unsafe { _mm256_storeu_si256(to[i].cast(), rows[i]) });
    }
}
