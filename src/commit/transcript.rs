//! The Fiat–Shamir transcript: each challenge is a BLAKE3 output of everything before it.

use super::Digest;
use super::random::uniform_scalars;
use crate::field::{Field, Scalar};

const MESSAGE: u8 = 0;
const CHALLENGE: u8 = 1;

#[derive(Clone)]
pub(crate) struct Transcript {
    hasher: blake3::Hasher,
    /// Ignores messages, so that tests can hold the challenges fixed.
    #[cfg(test)]
    pub is_deaf: bool,
}

impl Transcript {
    /// Each protocol has a `domain_separator` of its own.
    pub fn new(domain_separator: &str) -> Self {
        Self {
            hasher: blake3::Hasher::new_derive_key(domain_separator),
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
        let len = (message.len() as u64).to_le_bytes();
        self.hasher.update(&[MESSAGE]).update(&len).update(message);
    }

    /// As one message of little-endian 64-bit words.
    pub fn absorb_numbers(&mut self, numbers: &[usize]) {
        let words: Vec<_> = numbers.iter().map(|&number| (number as u64).to_le_bytes()).collect();
        self.absorb(words.as_flattened());
    }

    fn challenge(&mut self) -> blake3::OutputReader {
        self.hasher.update(&[CHALLENGE]).finalize_xof()
    }

    /// A challenge of 32 bytes.
    pub fn seed(&mut self) -> Digest {
        let mut seed = Digest::default();
        self.challenge().fill(&mut seed);
        seed
    }

    /// One challenge of `count` uniform elements.
    pub fn scalars(&mut self, field: &Field, count: usize) -> Vec<Scalar> {
        uniform_scalars(field, self.challenge(), count)
    }

    pub fn scalar(&mut self, field: &Field) -> Scalar {
        self.scalars(field, 1).remove(0)
    }

    /// `count` independent draws below the power of two `bound`, sorted and without repeats.
    pub fn positions(&mut self, count: usize, bound: usize) -> Vec<usize> {
        let mut words = vec![[0; 8]; count];
        self.challenge().fill(words.as_flattened_mut());
        let mut positions: Vec<_> =
            words.iter().map(|&word| (u64::from_le_bytes(word) % bound as u64) as usize).collect();
        positions.sort_unstable();
        positions.dedup();
        positions
    }
}
