//! The STARK's options, and the calls to its prover and verifier.

use ark_std::rand::{CryptoRng, RngCore};
use ecfft_lde::stark::{self, ProofOptions, Security, StarkError};

use super::air::RingAir;
use super::instance::Instance;
use super::layout::ROWS;
use super::trace;
use super::witness::Witness;
use crate::curve::NamedCurve;
use crate::error::Error;
use crate::proof::{self, Proof, SecurityBits, Setting};
use crate::signature::Signature;

/// What the verifier demands.
const SECURITY: Security = Security::proven(100).and_hiding().and_bound_assertions();

/// Any caller's generator as one type, so that the prover is compiled here and not by each caller.
pub trait SecureRng: RngCore + CryptoRng {}

impl<R: RngCore + CryptoRng> SecureRng for R {}

/// On so short a trace the STARK's default grinding takes a good part of the time, and a round of
/// FRI takes more bytes than the word that it folds.
pub fn options(setting: Setting) -> ProofOptions {
    let (blowup, grinding_bits) = match setting {
        Setting::Fast => (8, 12),
        Setting::Compact => (32, 20),
    };
    ProofOptions::new(1, blowup, grinding_bits)
        .and_then(|options| options.with_fri(8, ROWS)?.meeting(SECURITY, ROWS))
        .expect("100 bits are within reach")
}

/// Without `rng`, the randomness is the operating system's.
pub fn prove<C: NamedCurve>(
    instance: &Instance<C>,
    signature: &Signature,
    setting: Setting,
    rng: Option<&mut dyn SecureRng>,
) -> Result<Proof, Error> {
    let pair = signature.reading(|pair| Witness::new(instance, pair).is_ok());
    let trace = trace::build(instance, &Witness::new(instance, pair)?);
    let (air, options) = (RingAir::new(instance), options(setting));
    let outcome = match rng {
        Some(rng) => stark::prove_with_rng(&air, &trace, options, rng),
        None => stark::prove(&air, &trace, options),
    };
    match outcome {
        Err(StarkError::ConstraintBroken { .. }) => {
            Err(Error::Inexpressible("a partial sum is the point at infinity"))
        }
        other => Ok(Proof::new(other?, ROWS)),
    }
}

pub fn verify<C: NamedCurve>(instance: &Instance<C>, proof: &[u8]) -> Result<SecurityBits, Error> {
    let proof = proof::decode(proof)?;
    stark::verify_with(&RingAir::new(instance), &proof, SECURITY)?;
    Ok(SecurityBits::of(proof.options(), ROWS))
}
