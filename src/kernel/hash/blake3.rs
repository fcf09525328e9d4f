//! BLAKE3 of many equally long messages, sixteen at a time with AVX-512 and eight with AVX2.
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
    let done = {
        use super::{avx2::Avx2, avx512::Avx512, lanes::hash_groups};
        let mut done = 0;
        if backend >= Backend::Avx512 && is_x86_feature_detected!("avx512f") {
            done = hash_groups::<Avx512, 16>(bytes, stride, len, digests);
        }
        if backend >= Backend::Avx2 && done < digests.len() && is_x86_feature_detected!("avx2") {
            done +=
                hash_groups::<Avx2, 8>(&bytes[done * stride..], stride, len, &mut digests[done..]);
        }
        done
    };
    #[cfg(not(target_arch = "x86_64"))]
    let (done, _) = (0, backend);
    for (index, digest) in digests.iter_mut().enumerate().skip(done) {
        *digest = blake3::hash(&bytes[index * stride..][..len]).into();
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
            for backend in Backend::ALL {
                let mut digests = [[0; 32]; 27];
                hash_each(backend, &bytes, len + 5, len, &mut digests);
                for (index, digest) in digests.iter().enumerate() {
                    assert_eq!(blake3::hash(&bytes[index * (len + 5)..][..len]), *digest, "{len}");
                }
            }
        }
    }
}
