//! A STARK over any supported prime field of 250 bits or more, with no roots of unity.
//!
//! Write an [`Air`], then call [`prove`] and [`verify`]. `docs/stark.md` gives the protocol and its
//! soundness argument. **It is unaudited, and not zero-knowledge**: a proof reveals data about the
//! trace.
//!
//! ```
//! use ark_secp256k1::Fq;
//! use ecfft_lde::stark::*;
//!
//! /// Starting from 2, squaring 15 times gives `result`.
//! struct Squarings {
//!     result: Felt<Fq>,
//! }
//!
//! impl Air for Squarings {
//!     type Field = Fq;
//!
//!     fn context(&self) -> AirContext {
//!         AirContext::new("squarings", TraceInfo::new(1, 16), vec![2])
//!     }
//!
//!     fn evaluate_transition<E: Expression<Fq>>(&self, frame: &Frame<E>, _: &[E], result: &mut [E]) {
//!         result[0] = frame.next()[0] - frame.current()[0].square();
//!     }
//!
//!     fn get_public_inputs(&self) -> Vec<Felt<Fq>> {
//!         vec![self.result]
//!     }
//!
//!     fn get_assertions(&self) -> Vec<Assertion<Felt<Fq>>> {
//!         vec![Assertion::single(0, 0, 2u32.into()), Assertion::single(0, 15, self.result)]
//!     }
//! }
//!
//! let squares = std::iter::successors(Some(Felt::from(2u32)), |&x| Some(x * x));
//! let column: Vec<Felt<Fq>> = squares.take(16).collect();
//! let air = Squarings { result: column[15] };
//! let proof = prove(&air, &ColMatrix::new(vec![column]), ProofOptions::default())?;
//!
//! let received = Proof::from_bytes(proof.as_bytes())?;
//! verify(&air, &received, 100)?;
//! assert!(verify(&Squarings { result: 5u32.into() }, &received, 100).is_err());
//! # Ok::<(), StarkError>(())
//! ```

mod air;
mod error;
mod fri;
mod proof;
mod protocol;
mod prover;
mod statement;
#[cfg(test)]
mod tests;
mod verifier;

pub use air::{Air, AirContext, Expression, Frame};
pub use error::{Rejection, StarkError};
pub use proof::{Proof, ProofOptions};
pub use prover::{check_trace, prove};
pub use verifier::verify;
#[doc(no_inline)]
pub use winter_prover::{Assertion, TraceInfo, matrix::ColMatrix};

#[doc(no_inline)]
pub use crate::winter::Felt;

/// The fields that the protocol's code is generic over.
trait ProofField: crate::EcfftField + ark_ff::PrimeField {}

impl<F: crate::EcfftField + ark_ff::PrimeField> ProofField for F {}
