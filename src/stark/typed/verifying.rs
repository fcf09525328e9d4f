//! Verifying a proof about an [`Air`].

use core::fmt;

use super::Air;
use super::binding::BoundAir;
use super::record::{add_late_claims, record};
use crate::stark::proof::Dimensions;
use crate::stark::verifier::{self, RowPoints};
use crate::stark::{Proof, ProofOptions, Security, StarkError};

/// Checks that `proof` shows a trace satisfying `air`, with at least `min_security_bits` of
/// [conjectured security](crate::stark::ProofOptions::conjectured_security). The proof may be
/// hiding or not; [`verify_with`] can demand more.
///
/// The work is polylogarithmic in the trace's length, plus a logarithm for each public value. No
/// proof makes it panic, or allocate more than a small multiple of the proof's length.
///
/// # Errors
/// [`StarkError::Rejected`] or [`StarkError::InsufficientSecurity`]; or if the AIR is unusable with
/// this field or with the proof's options.
pub fn verify<A: Air>(air: &A, proof: &Proof, min_security_bits: u32) -> Result<(), StarkError> {
    verify_with(air, proof, Security::conjectured(min_security_bits))
}

/// As [`verify`], but it can demand proven bits, a hiding proof, and bound assertions.
///
/// # Errors
/// As for [`verify`]; or [`StarkError::InsufficientProvenSecurity`], [`StarkError::NotHiding`] or
/// [`StarkError::UnboundAssertions`].
pub fn verify_with<A: Air>(air: &A, proof: &Proof, security: Security) -> Result<(), StarkError> {
    verify_bound(air, &record(air, proof.options())?, &RowPoints::default(), proof, security)
}

/// One statement, with all that a verifier derives from it: the recorded constraints, their hash,
/// and the curve points of the rows that it names. Threads may share it.
pub struct VerifyingKey<A> {
    air: A,
    bound: BoundAir,
    row_points: RowPoints,
}

impl<A: Air> VerifyingKey<A> {
    /// A key for proofs of `air` that are made with `options`.
    ///
    /// # Errors
    /// If the AIR is unusable with this field or these options.
    pub fn new(air: A, options: ProofOptions) -> Result<Self, StarkError> {
        Ok(Self { bound: record(&air, options)?, air, row_points: RowPoints::default() })
    }

    /// As [`verify_with`].
    ///
    /// # Errors
    /// As for [`verify_with`]. A proof with other options than the key's is rejected.
    pub fn verify(&self, proof: &Proof, security: Security) -> Result<(), StarkError> {
        verify_bound(&self.air, &self.bound, &self.row_points, proof, security)
    }
}

impl<A> fmt::Debug for VerifyingKey<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = self.bound.statement.options();
        f.debug_struct("VerifyingKey").field("options", &options).finish_non_exhaustive()
    }
}

fn verify_bound<A: Air>(
    air: &A,
    bound: &BoundAir,
    row_points: &RowPoints,
    proof: &Proof,
    security: Security,
) -> Result<(), StarkError> {
    let (statement, instance) = (&bound.statement, bound.instance.clone());
    let options = statement.options();
    security.check(options, &Dimensions::of_any_air(statement.system.height, options))?;
    let late_claims = |instance: &mut _, transcript: &mut _| {
        add_late_claims(air, bound, instance, transcript, security.bound_assertions).map(drop)
    };
    verifier::verify(statement, row_points, instance, bound.transcript.clone(), &late_claims, proof)
}
