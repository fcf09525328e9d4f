//! One proof that a batch of secp256k1 signatures is valid. Keys, digests and signatures are all
//! public, and the verifier needs them all.
//!
//! **A proof has 58 proven bits of security, and 101 conjectured ones.** `docs/ecdsa.md` in the
//! repository has the circuit.

mod air;
mod entry;
mod projective;
#[cfg(test)]
mod tests;
mod trace;

use ecfft_lde::stark::{self, ProofOptions, Security, StarkError};

use self::air::EcdsaAir;
pub use self::entry::Entry;
use crate::error::{Error, Place, check_memory};
use crate::proof::{self, Proof, SecurityBits, Setting};

/// The verifier demands both counts. Neither implies the other, since a prover may trade queries
/// for grinding or for blowup.
const SECURITY: Security = Security::proven(58).and_bound_assertions();
const CONJECTURED_BITS: u32 = 101;

fn options(setting: Setting) -> ProofOptions {
    let options = match setting {
        // Against the STARK's default blowup of 8, this halves the prover's time and memory, for a
        // somewhat larger proof.
        Setting::Fast => ProofOptions::new(43, 4, 16),
        Setting::Compact => ProofOptions::new(17, 32, 20),
    };
    options.expect("they are in range")
}

/// Proves that every entry's signature is valid. The same entries always give the same proof.
///
/// The work runs on rayon's current pool. It is that for the next power of two of entries.
///
/// # Errors
/// [`Error::EmptyBatch`]; [`Error::OutOfMemory`], before the trace is built; or
/// [`Error::InvalidSignature`] at the first [`Place::Signature`] that is so, before any proving.
///
/// # Panics
/// As rayon does, if it is called outside any pool and the global pool's threads cannot start.
pub fn prove(entries: &[Entry], setting: Setting) -> Result<Proof, Error> {
    let (air, options) = (EcdsaAir::new(entries)?, options(setting));
    check_memory(1, stark::prover_memory(&air, options)?.saturating_add(trace::bytes(&air)))?;
    let trace = trace::build(&air);
    if let Some(index) = trace::first_invalid(&trace) {
        return Err(Error::InvalidSignature.at(Place::Signature(index + 1)));
    }
    Ok(Proof::new(stark::prove(&air, &trace, options)?, air.rows()))
}

/// Checks a proof, which may be any bytes, for these entries in this order. It must have 58 proven
/// bits and 101 conjectured ones.
///
/// # Errors
/// [`Error::Stark`] if it is damaged, too weak or for other entries; [`Error::EmptyBatch`]; or
/// [`Error::OutOfMemory`].
pub fn verify(entries: &[Entry], proof: &[u8]) -> Result<SecurityBits, Error> {
    let (air, proof) = (EcdsaAir::new(entries)?, proof::decode(proof)?);
    let bits = SecurityBits::of(proof.options(), air.rows());
    if bits.conjectured() < CONJECTURED_BITS {
        let (actual, required) = (bits.conjectured(), CONJECTURED_BITS);
        return Err(StarkError::InsufficientSecurity { actual, required }.into());
    }
    stark::verify_with(&air, &proof, SECURITY)?;
    Ok(bits)
}
