//! The Fiat–Shamir transcript: each challenge is a BLAKE3 output of everything before it.

use winter_utils::Serializable;

use crate::kernel::hash::Digest;
use crate::stark::{Felt, ProofField};
use crate::{Lde, Point, TraceDomain};

const MESSAGE: u8 = 0;
const CHALLENGE: u8 = 1;

/// Candidates for uniform elements that are read from a stream together.
const SAMPLE_BATCH: usize = 256;

#[derive(Clone)]
pub(crate) struct Transcript {
    hasher: blake3::Hasher,
    /// Ignores messages, so that tests can hold the challenges fixed.
    #[cfg(test)]
    pub is_deaf: bool,
}

/// Appends uniform elements, drawn by rejection, until there are `count`. A candidate is
/// `size_of::<F>()` bytes of the stream, little-endian, less the bits above the modulus's length.
pub(crate) fn fill_uniform<F: ProofField>(
    mut stream: blake3::OutputReader,
    elements: &mut Vec<F>,
    count: usize,
) {
    let (bits, mut bytes) = (F::MODULUS_BIT_SIZE as usize, Vec::new());
    while elements.len() < count {
        bytes.resize(SAMPLE_BATCH.min(count - elements.len()) * size_of::<F>(), 0);
        stream.fill(&mut bytes);
        elements.extend(bytes.chunks_exact(size_of::<F>()).filter_map(|candidate| {
            let mut integer = F::BigInt::default();
            let words = &mut integer.as_mut()[..bits.div_ceil(64)];
            for (word, &bytes) in words.iter_mut().zip(candidate.as_chunks().0) {
                *word = u64::from_le_bytes(bytes);
            }
            words[words.len() - 1] &= u64::MAX >> (bits.next_multiple_of(64) - bits);
            (integer < F::MODULUS).then(|| F::from_bigint(integer))?
        }));
    }
}

/// Each element's canonical integer, little-endian, in `size_of::<F>()` bytes.
pub(crate) fn encode<F: ProofField>(elements: &[F]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(size_of_val(elements));
    elements.iter().for_each(|&element| Felt(element).write_into(&mut bytes));
    bytes
}

impl Transcript {
    pub fn new() -> Self {
        Self {
            hasher: blake3::Hasher::new_derive_key("ecfft-lde STARK transcript"),
            #[cfg(test)]
            is_deaf: false,
        }
    }

    /// Tags and lengths make the sequence of messages and challenges unambiguous.
    pub fn absorb(&mut self, message: &[u8]) {
        #[cfg(test)]
        if self.is_deaf {
            return;
        }
        self.hasher
            .update(&[MESSAGE])
            .update(&(message.len() as u64).to_le_bytes())
            .update(message);
    }

    pub fn absorb_numbers(&mut self, numbers: &[usize]) {
        self.absorb(
            &numbers.iter().flat_map(|&number| (number as u64).to_le_bytes()).collect::<Vec<_>>(),
        );
    }

    fn stream(&mut self) -> blake3::OutputReader {
        self.hasher.update(&[CHALLENGE]).finalize_xof()
    }

    pub fn seed(&mut self) -> Digest {
        let mut seed = [0; 32];
        self.stream().fill(&mut seed);
        seed
    }

    pub fn elements<F: ProofField>(&mut self, count: usize) -> Vec<F> {
        let mut elements = Vec::with_capacity(count);
        fill_uniform(self.stream(), &mut elements, count);
        elements
    }

    pub fn element<F: ProofField>(&mut self) -> F {
        self.elements(1)[0]
    }

    /// A point outside the subgroup of order `2·lde.size()`. That keeps it, its negative and its
    /// next point off every pole, off the rows and off the LDE.
    pub fn point_outside<F: ProofField>(&mut self, lde: &TraceDomain<F>) -> Point<F> {
        let (curve, log_order) = (lde.curve(), lde.log_size() + 1);
        loop {
            let point = curve.point_with_x(self.element());
            if let Some(point) = point.filter(|&point| !curve.in_subgroup(point, log_order)) {
                return point;
            }
        }
    }

    /// `count` independent draws below the power of two `bound`, sorted and without repeats.
    pub fn positions(&mut self, count: usize, bound: usize) -> Vec<usize> {
        let mut words = vec![[0; 8]; count];
        self.stream().fill(words.as_flattened_mut());
        let mut positions: Vec<_> =
            words.iter().map(|&word| (u64::from_le_bytes(word) % bound as u64) as usize).collect();
        positions.sort_unstable();
        positions.dedup();
        positions
    }
}
