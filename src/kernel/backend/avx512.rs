//! Eight lanes of AVX-512, with IFMA's 52-bit multiplier.

use core::arch::x86_64::*;

use super::lanes::Lanes;
use crate::kernel::arithmetic::Addresses;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Avx512(__m512i);

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512ifma")
}

/// Wraps an instruction that touches registers only.
macro_rules! register {
    ($instruction:expr) => {
        // SAFETY: the dispatcher uses this type only after `is_available`.
        unsafe { $instruction }
    };
}

/// Transposes the 4×4 matrix in each half of four vectors.
#[inline(always)]
fn transpose_halves([a, b, c, d]: [__m512i; 4]) -> [__m512i; 4] {
    register!({
        let (ab_even, ab_odd) = (_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b));
        let (cd_even, cd_odd) = (_mm512_unpacklo_epi64(c, d), _mm512_unpackhi_epi64(c, d));
        let low = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13);
        let high = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
        [
            _mm512_permutex2var_epi64(ab_even, low, cd_even),
            _mm512_permutex2var_epi64(ab_odd, low, cd_odd),
            _mm512_permutex2var_epi64(ab_even, high, cd_even),
            _mm512_permutex2var_epi64(ab_odd, high, cd_odd),
        ]
    })
}

/// Reads `bytes` bytes, one of 4, 8, 16, 24 and 32, and zeros the rest.
///
/// # Safety
/// `from` must be readable for `bytes` bytes.
#[inline(always)]
unsafe fn read_part(from: *const u8, bytes: usize) -> __m256i {
    // SAFETY: each arm reads exactly `bytes` bytes.
    unsafe {
        match bytes {
            4 => _mm256_zextsi128_si256(_mm_loadu_si32(from)),
            8 => _mm256_zextsi128_si256(_mm_loadu_si64(from)),
            16 => _mm256_zextsi128_si256(_mm_loadu_si128(from.cast())),
            24 => _mm256_set_m128i(_mm_loadu_si64(from.add(16)), _mm_loadu_si128(from.cast())),
            _ => _mm256_loadu_si256(from.cast()),
        }
    }
}

/// # Safety
/// `to` must be writable for `bytes` bytes, at most 32.
#[inline(always)]
unsafe fn write_part(to: *mut u8, bytes: usize, part: __m256i) {
    // SAFETY: the caller's contract; `part` has 32 bytes.
    unsafe { to.copy_from_nonoverlapping((&raw const part).cast(), bytes) }
}

impl Lanes for Avx512 {
    type Packed = Self;

    const COUNT: usize = 8;
    const LIMB_BITS: u32 = 52;
    const SPLITS_PRODUCTS: bool = true;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512dq,avx512ifma")]
        fn with_ifma<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the dispatcher uses this type only after `is_available`.
        unsafe { with_ifma(work) }
    }

    #[inline(always)]
    fn splat(value: u64) -> Self {
        Self(register!(_mm512_set1_epi64(value as i64)))
    }

    #[inline(always)]
    fn pack(self) -> Self {
        self
    }

    #[inline(always)]
    fn unpack(packed: &Self) -> Self {
        *packed
    }

    #[inline(always)]
    fn lane(packed: &Self, index: usize) -> u64 {
        // SAFETY: the vector is eight `u64`s, and at least as aligned.
        (unsafe { &*core::ptr::from_ref(packed).cast::<[u64; 8]>() })[index]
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

    #[inline(always)]
    fn any_negative(self) -> bool {
        register!(_mm512_movepi64_mask(self.0)) != 0
    }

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
    unsafe fn gather<const BYTES: usize, const N: usize>(from: &Addresses) -> [Self; N] {
        let mut words = [Self::splat(0); N];
        unroll!(part < N.div_ceil(4) => {
            let bytes = (BYTES - 32 * part).min(32);
            let mut rows = [Self::splat(0).0; 4];
            // SAFETY: each read is of this part's bytes of a lane's element.
            unroll!(i < 4 => rows[i] = unsafe {
                let low = _mm512_castsi256_si512(read_part(from[i].add(32 * part), bytes));
                _mm512_inserti64x4::<1>(low, read_part(from[i + 4].add(32 * part), bytes))
            });
            let columns = transpose_halves(rows);
            unroll!(i < 4 => if 4 * part + i < N { words[4 * part + i] = Self(columns[i]) });
        });
        words
    }

    #[inline(always)]
    unsafe fn scatter<const BYTES: usize, const N: usize>(to: &Addresses, words: [Self; N]) {
        unroll!(part < N.div_ceil(4) => {
            let bytes = (BYTES - 32 * part).min(32);
            let mut columns = [Self::splat(0).0; 4];
            unroll!(i < 4 => if 4 * part + i < N { columns[i] = words[4 * part + i].0 });
            let rows = transpose_halves(columns);
            // SAFETY: each write is of this part's bytes of a lane's element.
            unroll!(i < 4 => unsafe {
                write_part(to[i].add(32 * part), bytes, _mm512_castsi512_si256(rows[i]));
                write_part(to[i + 4].add(32 * part), bytes, _mm512_extracti64x4_epi64::<1>(rows[i]));
            });
        });
    }
}
