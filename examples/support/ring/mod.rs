//! A proof of "I hold an ECDSA signature on this message under one of these keys": what the
//! example `ring` and its benchmarks run. `docs/ring.md` has the circuit's soundness argument.

pub mod air;
pub mod layout;
pub mod sample;
pub mod statement;
pub mod trace;
pub mod witness;

use ecfft_lde::stark::{self, Proof, ProofOptions, Security, StarkError};

use crate::signing::NamedCurve;
use crate::signing::signature::Pair;
use air::RingAir;
use layout::ROWS;
use statement::Statement;
use witness::Witness;

/// What the verifier demands.
pub const SECURITY: Security = Security::proven(100).and_hiding();

/// On so short a trace the default grinding takes a good part of the time, and a round of FRI takes
/// more bytes than the word that it folds.
pub fn options() -> ProofOptions {
    let options = ProofOptions::new(1, 8, 12).and_then(|options| options.with_fri(8, ROWS));
    options.and_then(|options| options.meeting(SECURITY, ROWS)).expect("100 bits are within reach")
}

pub fn prove<C: NamedCurve>(statement: &Statement<C>, signature: &Pair) -> Result<Proof, String> {
    let trace = trace::build(statement, &Witness::new(statement, signature)?);
    stark::prove(&RingAir::new(statement), &trace, options()).map_err(|error| match error {
        StarkError::ConstraintBroken { .. } => {
            "the signature is valid, but the circuit cannot express it: a partial sum is the point at infinity; sign again with another nonce".into()
        }
        other => other.to_string(),
    })
}

/// Returns the options that the proof was made with.
pub fn verify<C: NamedCurve>(
    statement: &Statement<C>,
    proof: &[u8],
) -> Result<ProofOptions, StarkError> {
    let proof = Proof::from_bytes(proof)?;
    stark::verify_with(&RingAir::new(statement), &proof, SECURITY).map(|()| proof.options())
}
