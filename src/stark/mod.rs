//! A STARK over any supported prime field of 250 bits or more, with no roots of unity.
//!
//! There are two ways to write the constraints, on one prover and one verifier:
//!
//! - The [`builder`] has named columns, gadgets, fixed columns, lookups and buses. Start there.
//! - The trait `Air` follows winterfell's, and needs the feature `stark`.
//!
//! `docs/stark.md` is a tutorial, and `docs/stark-protocol.md` gives the protocol and its soundness
//! argument. **It is unaudited.** A proof reveals data about the trace unless it is made
//! [with hiding](ProofOptions::with_hiding).

pub mod builder;
mod error;
mod failure;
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
pub use failure::Failure;
pub use proof::{Proof, ProofOptions, Security};
#[cfg(feature = "stark")]
pub use typed::{
    Air, AirContext, AuxAssertion, Expression, Frame, ProvingKey, VerifyingKey, check_trace,
    checked, prove, prove_with_rng, prover_memory, verify, verify_with,
};
#[cfg(feature = "stark")]
#[doc(no_inline)]
pub use typed::{Assertion, ColMatrix, Felt, TraceInfo};
