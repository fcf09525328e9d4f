//! From ark's prime fields to run-time ones, for the provers that compile only once.

use ark_ff::PrimeField;

use super::{Column, Field};
use crate::Error;
use crate::memory::with_capacity;

impl Field {
    pub(crate) fn of_ark<F: PrimeField>() -> Result<Self, Error> {
        Self::new(&F::MODULUS.into())
    }

    /// The canonical integers of the parts' elements, one part after another. `F` must have this
    /// field's prime.
    pub(crate) fn column_of_ark<F: PrimeField>(&self, parts: &[&[F]]) -> Result<Column, Error> {
        let len: usize = parts.iter().map(|part| part.len()).sum();
        let mut words = with_capacity(len * self.words())?;
        for element in parts.iter().copied().flatten() {
            words.extend_from_slice(&element.into_bigint().as_ref()[..self.words()]);
        }
        Column::from_words(self, words)
    }
}
