//! Assertions, in one form for all their kinds.

use super::{Statement, invalid};
use crate::stark::proof::{Transcript, encode};
use crate::stark::{Assertion, Felt, ProofField, StarkError};

/// An assertion that `column` has `values`, repeated, on the rows `first + stride·j`.
pub(crate) struct Claim<F> {
    pub column: usize,
    pub first: usize,
    pub stride: usize,
    pub values: Vec<F>,
}

impl<F: Copy> Claim<F> {
    pub fn cells(&self, rows: usize) -> impl Iterator<Item = (usize, F)> {
        (self.first..rows).step_by(self.stride).zip(self.values.iter().copied().cycle())
    }
}

impl<F: ProofField> Statement<F> {
    pub(super) fn add_claims(
        &mut self,
        assertions: &[Assertion<Felt<F>>],
        first_column: usize,
        width: usize,
        transcript: &mut Transcript,
    ) -> Result<(), StarkError> {
        transcript.absorb_numbers(&[assertions.len()]);
        for assertion in assertions {
            let (first, values) = (assertion.first_step(), Felt::as_ark_slice(assertion.values()));
            let stride = if assertion.is_single() { self.rows() } else { assertion.stride() };
            let fits = first < stride
                && stride <= self.rows()
                && (values.len() == 1 || values.len() == self.rows() / stride);
            if assertion.column() >= width || !fits {
                return invalid(format!(
                    "the assertion on column {} from row {first} does not fit a segment of {width} columns and {} rows",
                    assertion.column(),
                    self.rows()
                ));
            }
            let column = first_column + assertion.column();
            transcript.absorb_numbers(&[column, first, stride]);
            transcript.absorb(&encode(values));
            self.claims.push(Claim { column, first, stride, values: values.to_vec() });
        }
        Ok(())
    }
}
