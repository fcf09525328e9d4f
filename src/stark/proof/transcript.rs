//! The Fiat–Shamir transcript: each challenge is a BLAKE3 output of everything before it.

use winter_utils::Serializable;

use crate::kernel::hash::Digest;
use crate::stark::{Felt, ProofField};
use crate::{Lde, Point, TraceDomain};

const MESSAGE: u8 = 0;
const CHALLENGE: u8 = 1;

#[derive(Clone)]
pub(crate) struct Transcript(blake3::Hasher);

/// Each element's canonical integer, little-endian, in `size_of::<F>()` bytes.
pub(crate) fn encode<F: ProofField>(elements: &[F]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(size_of_val(elements));
    elements.iter().for_each(|&element| Felt(element).write_into(&mut bytes));
    bytes
}

impl Transcript {
    pub fn new() -> Self {
        Self(blake3::Hasher::new_derive_key("ecfft-lde STARK transcript"))
    }

    /// Tags and lengths make the sequence of messages and challenges unambiguous.
    pub fn absorb(&mut self, message: &[u8]) {
        self.0.update(&[MESSAGE]).update(&(message.len() as u64).to_le_bytes()).update(message);
    }

    pub fn absorb_numbers(&mut self, numbers: &[usize]) {
        self.absorb(
            &numbers.iter().flat_map(|&number| (number as u64).to_le_bytes()).collect::<Vec<_>>(),
        );
    }

    fn stream(&mut self) -> blake3::OutputReader {
        self.0.update(&[CHALLENGE]).finalize_xof()
    }

    pub fn seed(&mut self) -> Digest {
        let mut seed = [0; 32];
        self.stream().fill(&mut seed);
        seed
    }

    /// Uniform elements, by rejection.
    pub fn elements<F: ProofField>(&mut self, count: usize) -> Vec<F> {
        let (mut stream, mut bytes) = (self.stream(), vec![0; size_of::<F>()]);
        let tries = core::iter::repeat_with(|| {
            stream.fill(&mut bytes);
            Felt::from_uniform_bytes(&bytes).map(Felt::into_ark)
        });
        tries.flatten().take(count).collect()
    }

    pub fn element<F: ProofField>(&mut self) -> F {
        self.elements(1)[0]
    }

    /// A point whose order does not divide `2·lde.size()`. That keeps it, its negative and its next
    /// point off every pole, off the rows and off the LDE.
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
