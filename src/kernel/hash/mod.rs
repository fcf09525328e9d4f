//! BLAKE3 of many equally long messages, one in each 32-bit lane of a vector.
//!
//! The `blake3` crate vectorises within one long message, and its stable interface has no batch of
//! short ones, which is all that a Merkle tree is made of.

mod compression;

use super::simd::{Backend, HashLanes, Job, offer_fastest};

pub(crate) type Digest = [u8; 32];

/// Hashes the `len` bytes at each multiple of `stride`, one message a digest.
pub(crate) fn hash_each(
    backend: Backend,
    bytes: &[u8],
    stride: usize,
    len: usize,
    digests: &mut [Digest],
) {
    let mut rest = Messages { bytes, stride, len, digests };
    offer_fastest(backend, &mut rest);
    for (index, digest) in rest.digests.iter_mut().enumerate() {
        *digest = blake3::hash(&rest.bytes[index * stride..][..len]).into();
    }
}

/// The messages that are still to hash.
struct Messages<'a> {
    bytes: &'a [u8],
    stride: usize,
    len: usize,
    digests: &'a mut [Digest],
}

/// Each backend takes as many whole groups as it can, and leaves the rest to narrower ones.
impl Job for Messages<'_> {
    type Output = ();

    fn on_hashes<V: HashLanes<N>, const N: usize>(&mut self) -> Option<()> {
        let done =
            compression::hash_groups::<V, N>(self.bytes, self.stride, self.len, self.digests);
        self.digests = &mut core::mem::take(&mut self.digests)[done..];
        self.bytes = &self.bytes[self.bytes.len().min(done * self.stride)..];
        self.digests.is_empty().then_some(())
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
