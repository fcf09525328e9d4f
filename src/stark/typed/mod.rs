//! The face for an AIR that is written on ark's and winterfell's types. It records the AIR as data,
//! casts the trace, and calls the one prover and verifier.

mod air;
mod aux_assertion;
mod binding;
pub mod checked;
mod context;
mod expression;
mod proving;
mod record;
mod verifying;

pub use air::Air;
pub use aux_assertion::AuxAssertion;
pub use context::AirContext;
pub use expression::{Expression, Frame};
pub use proving::{ProvingKey, check_trace, prove, prove_with_rng, prover_memory};
pub use verifying::{VerifyingKey, verify, verify_with};
pub use winter_prover::matrix::ColMatrix;
pub use winter_prover::{Assertion, TraceInfo};
#[cfg(test)]
pub(super) use {
    proving::{build_aux, main_columns},
    record::record,
};

pub use crate::winter::Felt;
