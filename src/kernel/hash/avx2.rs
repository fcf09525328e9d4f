//! Eight words in an AVX2 register.

use core::arch::x86_64::*;

use super::Digest;
use super::lanes::{BLOCK, Words};

#[derive(Clone, Copy)]
pub(super) struct Avx2(__m256i);

/// Wraps an instruction that touches registers only.
macro_rules! register {
    ($instruction:expr) => {
        // SAFETY: `hash_each` uses this type only after it has detected `avx2`.
        unsafe { $instruction }
    };
}

/// Two perfect shuffles transpose each 4×4 quarter, and then two quarters change places.
#[inline(always)]
fn transpose(mut rows: [Avx2; 8]) -> [Avx2; 8] {
    register!({
        for _ in 0..2 {
            let before = rows;
            for (from, to) in [(0, 0), (1, 2), (4, 4), (5, 6)] {
                rows[to].0 = _mm256_unpacklo_epi32(before[from].0, before[from + 2].0);
                rows[to + 1].0 = _mm256_unpackhi_epi32(before[from].0, before[from + 2].0);
            }
        }
        let before = rows;
        for i in 0..4 {
            rows[i].0 = _mm256_permute2x128_si256::<0x20>(before[i].0, before[i + 4].0);
            rows[i + 4].0 = _mm256_permute2x128_si256::<0x31>(before[i].0, before[i + 4].0);
        }
    });
    rows
}

impl Words<8> for Avx2 {
    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        register!(enabled(work))
    }

    #[inline(always)]
    fn splat(word: u32) -> Self {
        Self(register!(_mm256_set1_epi32(word as i32)))
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(register!(_mm256_add_epi32(self.0, other.0)))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(register!(_mm256_xor_si256(self.0, other.0)))
    }

    /// The optimiser makes one shuffle of a rotation by whole bytes.
    #[inline(always)]
    fn rotate_right<const BITS: i32>(self) -> Self {
        Self(register!({
            let wrapped = _mm256_sllv_epi32(self.0, _mm256_set1_epi32(32 - BITS));
            _mm256_or_si256(_mm256_srli_epi32::<BITS>(self.0), wrapped)
        }))
    }

    #[inline(always)]
    fn read(messages: &[&[u8]; 8], offset: usize, len: usize) -> [Self; 16] {
        let (mut low, mut high) = ([Self::splat(0); 8], [Self::splat(0); 8]);
        for (lane, message) in messages.iter().enumerate() {
            let (mut block, mut padded) = (&message[offset..offset + len], [0; BLOCK]);
            if len < BLOCK {
                padded[..len].copy_from_slice(block);
                block = &padded;
            }
            // SAFETY: `block` has the 64 bytes that are read.
            unsafe {
                low[lane].0 = _mm256_loadu_si256(block.as_ptr().cast());
                high[lane].0 = _mm256_loadu_si256(block.as_ptr().add(32).cast());
            }
        }
        let mut words = [Self::splat(0); 16];
        words[..8].copy_from_slice(&transpose(low));
        words[8..].copy_from_slice(&transpose(high));
        words
    }

    #[inline(always)]
    fn write(words: [Self; 8], digests: &mut [Digest; 8]) {
        for (digest, row) in digests.iter_mut().zip(&transpose(words)) {
            // SAFETY: a digest has the 32 bytes that are written.
            unsafe { _mm256_storeu_si256(digest.as_mut_ptr().cast(), row.0) };
        }
    }
}
