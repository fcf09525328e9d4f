//! Sixteen words in an AVX-512 register.

use core::arch::x86_64::*;

use super::Digest;
use super::lanes::Words;

#[derive(Clone, Copy)]
pub(super) struct Avx512(__m512i);

/// Wraps an instruction that touches registers only.
macro_rules! register {
    ($instruction:expr) => {
        // SAFETY: `hash_each` uses this type only after it has detected `avx512f`.
        unsafe { $instruction }
    };
}

/// Four perfect shuffles of a 16×16 matrix transpose it.
#[inline(always)]
fn transpose(mut rows: [Avx512; 16]) -> [Avx512; 16] {
    register!({
        let low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        let high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
        for _ in 0..4 {
            let before = rows;
            for i in 0..8 {
                rows[2 * i].0 = _mm512_permutex2var_epi32(before[i].0, low, before[i + 8].0);
                rows[2 * i + 1].0 = _mm512_permutex2var_epi32(before[i].0, high, before[i + 8].0);
            }
        }
    });
    rows
}

impl Words<16> for Avx512 {
    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        register!(enabled(work))
    }

    #[inline(always)]
    fn splat(word: u32) -> Self {
        Self(register!(_mm512_set1_epi32(word as i32)))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(register!(_mm512_add_epi32(self.0, other.0)))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(register!(_mm512_xor_si512(self.0, other.0)))
    }

    #[inline(always)]
    fn rotate_right<const BITS: i32>(self) -> Self {
        Self(register!(_mm512_ror_epi32::<BITS>(self.0)))
    }

    #[inline(always)]
    fn read(messages: &[&[u8]; 16], offset: usize, len: usize) -> [Self; 16] {
        let (mut rows, mask) = ([Self::splat(0); 16], ((1u32 << (len / 4)) - 1) as u16);
        for (row, message) in rows.iter_mut().zip(messages) {
            let block = &message[offset..offset + len];
            // SAFETY: the mask selects `len / 4` words, all inside `block`; the others are not read.
            row.0 = unsafe { _mm512_maskz_loadu_epi32(mask, block.as_ptr().cast()) };
        }
        transpose(rows)
    }

    #[inline(always)]
    fn write(words: [Self; 8], digests: &mut [Digest; 16]) {
        let mut rows = [Self::splat(0); 16];
        rows[..8].copy_from_slice(&words);
        for (digest, row) in digests.iter_mut().zip(&transpose(rows)) {
            // SAFETY: a digest has the 32 bytes that are written.
            unsafe {
                _mm256_storeu_si256(digest.as_mut_ptr().cast(), _mm512_castsi512_si256(row.0))
            };
        }
    }
}
