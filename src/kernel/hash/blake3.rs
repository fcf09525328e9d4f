//! BLAKE3 of many equally long messages, sixteen at a time where AVX-512 is there.
//!
//! The `blake3` crate vectorises within one long message, and its stable interface has no batch of
//! short ones, which is all that a Merkle tree is made of.

use crate::kernel::Backend;

pub(crate) type Digest = [u8; 32];

/// Hashes the `len` bytes at each multiple of `stride`, one message a digest.
pub(crate) fn hash_each(
    backend: Backend,
    bytes: &[u8],
    stride: usize,
    len: usize,
    digests: &mut [Digest],
) {
    #[cfg(target_arch = "x86_64")]
    let done = if backend == Backend::Avx512Ifma {
        avx512::hash_groups(bytes, stride, len, digests)
    } else {
        0
    };
    #[cfg(not(target_arch = "x86_64"))]
    let (done, _) = (0, backend);
    for (index, digest) in digests.iter_mut().enumerate().skip(done) {
        *digest = blake3::hash(&bytes[index * stride..][..len]).into();
    }
}

/// The algorithm and constants of the BLAKE3 specification, with one message in each 32-bit lane.
#[cfg(target_arch = "x86_64")]
mod avx512 {
    use core::arch::x86_64::*;

    use super::Digest;

    const LANES: usize = 16;
    const BLOCK: usize = 64;
    const CHUNK: usize = 1024;

    const CHUNK_START: u32 = 1;
    const CHUNK_END: u32 = 2;
    const PARENT: u32 = 4;
    const ROOT: u32 = 8;

    const IV: [u32; 8] = [
        0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab,
        0x5be0cd19,
    ];
    const PERMUTATION: [usize; 16] = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];

    type Words<const N: usize> = [__m512i; N];

    /// Hashes whole groups of sixteen, and returns how many messages that was.
    pub fn hash_groups(bytes: &[u8], stride: usize, len: usize, digests: &mut [Digest]) -> usize {
        if !is_x86_feature_detected!("avx512f") || len == 0 || !len.is_multiple_of(4) {
            return 0;
        }
        let (groups, _) = digests.as_chunks_mut::<LANES>();
        for (index, group) in groups.iter_mut().enumerate() {
            let messages =
                core::array::from_fn(|lane| &bytes[(index * LANES + lane) * stride..][..len]);
            // SAFETY: the feature was just detected.
            unsafe { hash_group(&messages, group) };
        }
        groups.len() * LANES
    }

    #[target_feature(enable = "avx512f")]
    fn hash_group(messages: &[&[u8]; LANES], digests: &mut [Digest; LANES]) {
        let root = subtree(messages, 0, messages[0].len(), ROOT);
        for (digest, words) in digests.iter_mut().zip(transpose(concatenate(root, root))) {
            // SAFETY: a digest has the 32 bytes that are written.
            unsafe {
                _mm256_storeu_si256(digest.as_mut_ptr().cast(), _mm512_castsi512_si256(words))
            };
        }
    }

    /// The chaining value of the bytes `start..end`, where `start` begins a chunk.
    #[target_feature(enable = "avx512f")]
    fn subtree(messages: &[&[u8]; LANES], start: usize, end: usize, root: u32) -> Words<8> {
        let mut chaining = IV.map(|word| _mm512_set1_epi32(word as i32));
        if end - start > CHUNK {
            let middle = start + (1 << (end - start - 1).ilog2());
            let children =
                concatenate(subtree(messages, start, middle, 0), subtree(messages, middle, end, 0));
            return compress(chaining, children, 0, BLOCK, PARENT | root);
        }
        for offset in (start..end).step_by(BLOCK) {
            let len = BLOCK.min(end - offset);
            let mut rows = [_mm512_setzero_si512(); LANES];
            for (row, message) in rows.iter_mut().zip(messages) {
                let block = &message[offset..offset + len];
                // SAFETY: the mask selects `len / 4` words, all inside `block`; the others are not read.
                *row = unsafe {
                    _mm512_maskz_loadu_epi32(
                        ((1u32 << (len / 4)) - 1) as u16,
                        block.as_ptr().cast(),
                    )
                };
            }
            let first = if offset == start { CHUNK_START } else { 0 };
            let last = if offset + len == end { CHUNK_END | root } else { 0 };
            chaining =
                compress(chaining, transpose(rows), (start / CHUNK) as u64, len, first | last);
        }
        chaining
    }

    #[inline(always)]
    fn concatenate(low: Words<8>, high: Words<8>) -> Words<16> {
        core::array::from_fn(|i| if i < 8 { low[i] } else { high[i - 8] })
    }

    /// Four perfect shuffles of a 16×16 matrix transpose it.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn transpose(mut rows: Words<16>) -> Words<16> {
        let low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        let high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
        for _ in 0..4 {
            let before = rows;
            for i in 0..8 {
                rows[2 * i] = _mm512_permutex2var_epi32(before[i], low, before[i + 8]);
                rows[2 * i + 1] = _mm512_permutex2var_epi32(before[i], high, before[i + 8]);
            }
        }
        rows
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn compress(
        chaining: Words<8>,
        mut block: Words<16>,
        counter: u64,
        len: usize,
        flags: u32,
    ) -> Words<8> {
        let tail =
            [IV[0], IV[1], IV[2], IV[3], counter as u32, (counter >> 32) as u32, len as u32, flags];
        let mut v = concatenate(chaining, chaining);
        for (word, value) in v[8..].iter_mut().zip(tail) {
            *word = _mm512_set1_epi32(value as i32);
        }
        // Half of the mixing function, on all four columns (`$turn` 0) or diagonals (1) together.
        macro_rules! mix {
            ($turn:literal, $half:literal, $first:literal, $second:literal) => {
                for a in 0..4 {
                    let [b, c, d] =
                        [4 + (a + $turn) % 4, 8 + (a + 2 * $turn) % 4, 12 + (a + 3 * $turn) % 4];
                    v[a] = _mm512_add_epi32(
                        _mm512_add_epi32(v[a], block[8 * $turn + 2 * a + $half]),
                        v[b],
                    );
                    v[d] = _mm512_ror_epi32::<$first>(_mm512_xor_si512(v[d], v[a]));
                    v[c] = _mm512_add_epi32(v[c], v[d]);
                    v[b] = _mm512_ror_epi32::<$second>(_mm512_xor_si512(v[b], v[c]));
                }
            };
        }
        for _ in 0..7 {
            mix!(0, 0, 16, 12);
            mix!(0, 1, 8, 7);
            mix!(1, 0, 16, 12);
            mix!(1, 1, 8, 7);
            let before = block;
            for (word, source) in block.iter_mut().zip(PERMUTATION) {
                *word = before[source];
            }
        }
        let mut output = chaining;
        for (i, word) in output.iter_mut().enumerate() {
            *word = _mm512_xor_si512(v[i], v[i + 8]);
        }
        output
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_the_blake3_crate_at_every_kind_of_length() {
        let bytes: Vec<u8> =
            (0..300_000u32).map(|i| (i.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
        for len in [0, 3, 4, 32, 64, 68, 1020, 1024, 1028, 2048, 2052, 3072, 4096, 6400, 8160] {
            let mut digests = [[0; 32]; 35];
            hash_each(Backend::Avx512Ifma, &bytes, len + 5, len, &mut digests);
            for (index, digest) in digests.iter().enumerate() {
                assert_eq!(blake3::hash(&bytes[index * (len + 5)..][..len]), *digest, "{len}");
            }
        }
    }
}
