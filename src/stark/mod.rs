//! A STARK over any supported prime field of 250 bits or more, with no roots of unity.
//!
//! Write an [`Air`], then call [`prove`] and [`verify`]. `docs/stark.md` gives the protocol and its
//! soundness argument. **It is unaudited.** A proof reveals data about the trace unless it is made
//! [with hiding](ProofOptions::with_hiding).
//!
//! ```
//! use ark_secp256k1::Fq;
//! use ecfft_lde::stark::*;
//!
//! /// Starting from 2, squaring 15 times gives `result`.
//! struct Squarings {
//!     shape: TraceInfo,
//!     result: Felt<Fq>,
//! }
//!
//! impl Air for Squarings {
//!     type Field = Fq;
//!
//!     fn context(&self) -> AirContext {
//!         AirContext::new("squarings", self.shape.clone(), vec![2])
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
//! let air = Squarings { shape: checked::trace_info(1, 16)?, result: column[15] };
//! let trace = checked::col_matrix(vec![column])?;
//! let proof = prove(&air, &trace, ProofOptions::default())?;
//! verify(&air, &Proof::from_bytes(proof.as_bytes())?, 100)?;
//!
//! // With 100 proven bits, and nothing revealed about the trace.
//! let security = Security::proven(100).and_hiding().and_bound_assertions();
//! let proof = prove(&air, &trace, ProofOptions::default().meeting(security, 16)?)?;
//! verify_with(&air, &proof, security)?;
//! assert!(verify_with(&Squarings { result: 5u32.into(), ..air }, &proof, security).is_err());
//! # Ok::<(), StarkError>(())
//! ```

mod error;
mod fri;
mod proof;
mod protocol;
mod prover;
mod statement;
#[cfg(all(test, feature = "stark"))]
mod tests;
#[cfg(feature = "stark")]
mod typed;
mod verifier;

pub use error::{Rejection, StarkError};
pub use proof::{Proof, ProofOptions, Security};
#[cfg(feature = "stark")]
pub use typed::{
    Air, AirContext, AuxAssertion, Expression, Frame, ProvingKey, VerifyingKey, check_trace,
    checked, prove, prove_with_rng, prover_memory, verify, verify_with,
};
#[cfg(feature = "stark")]
#[doc(no_inline)]
pub use typed::{Assertion, ColMatrix, Felt, TraceInfo};
