//! A proof of "I hold an ECDSA signature on this message under one of these keys". It shows neither
//! the signature nor which key.
//!
//! `docs/ring.md` in the repository has what a proof says, the circuit, and why it is sound.

mod air;
mod instance;
mod layout;
mod protocol;
#[cfg(test)]
mod tests;
mod trace;
mod witness;

use std::collections::HashSet;
use std::fmt;

use ark_std::rand::{CryptoRng, RngCore};
use sha2::{Digest, Sha256};

use self::instance::Instance;
pub use self::instance::MAX_KEYS;
use self::protocol::SecureRng;
use crate::curve::{Curve, P256, Secp256k1};
use crate::error::Error;
use crate::key::PublicKey;
use crate::proof::{Proof, SecurityBits, Setting};
use crate::signature::Signature;

/// What prover and verifier both know: a list of keys, a message and a context.
pub struct Statement(OnCurve);

enum OnCurve {
    Secp256k1(Instance<Secp256k1>),
    P256(Instance<P256>),
}

impl Statement {
    /// The statement that one of `keys` signed the SHA-256 hash of `message`.
    ///
    /// A proof fits these keys in this order, this message and this `context`, which may be any
    /// bytes that say what the proof is for.
    ///
    /// # Errors
    /// Unless there are 1 to [`MAX_KEYS`] keys, all on one curve.
    pub fn new(keys: &[PublicKey], message: &[u8], context: &[u8]) -> Result<Self, Error> {
        Self::from_digest(keys, Sha256::digest(message).into(), context)
    }

    /// As [`new`](Self::new), from the message's hash, which need not be SHA-256.
    ///
    /// **The verifier must hash the message itself.** Whoever may choose `digest` can make up a
    /// signature under any key, as in plain ECDSA.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_digest(
        keys: &[PublicKey],
        digest: [u8; 32],
        context: &[u8],
    ) -> Result<Self, Error> {
        instance::check_count(keys.len())?;
        Ok(Self(match keys[0].curve() {
            Curve::Secp256k1 => OnCurve::Secp256k1(Instance::from_keys(keys, digest, context)?),
            Curve::P256 => OnCurve::P256(Instance::from_keys(keys, digest, context)?),
        }))
    }

    /// How many keys the signer hides among: a repeated key counts once. If it is 1, a proof shows
    /// who signed.
    pub fn distinct_keys(&self) -> usize {
        match &self.0 {
            OnCurve::Secp256k1(instance) => HashSet::<_>::from_iter(&instance.keys).len(),
            OnCurve::P256(instance) => HashSet::<_>::from_iter(&instance.keys).len(),
        }
    }

    /// Proves the statement, with randomness from the operating system. It is not constant-time.
    ///
    /// # Errors
    /// [`Error::SignerNotListed`] or [`Error::OutOfRange`] before any proving; [`Error::OutOfMemory`];
    /// [`Error::Inexpressible`]. On `wasm32-unknown-unknown` it always fails for lack of randomness:
    /// use [`prove_with_rng`](Self::prove_with_rng) there.
    pub fn prove(&self, signature: &Signature, setting: Setting) -> Result<Proof, Error> {
        self.prove_with(signature, setting, None)
    }

    /// As [`prove`](Self::prove), with 32 bytes of randomness from `rng`.
    ///
    /// Whoever can predict `rng` can test guesses of the signature against the proof.
    ///
    /// # Errors
    /// As for [`prove`](Self::prove), and if `rng` fails.
    pub fn prove_with_rng<R: RngCore + CryptoRng + ?Sized>(
        &self,
        signature: &Signature,
        setting: Setting,
        mut rng: &mut R,
    ) -> Result<Proof, Error> {
        self.prove_with(signature, setting, Some(&mut rng))
    }

    fn prove_with(
        &self,
        signature: &Signature,
        setting: Setting,
        rng: Option<&mut dyn SecureRng>,
    ) -> Result<Proof, Error> {
        match &self.0 {
            OnCurve::Secp256k1(instance) => protocol::prove(instance, signature, setting, rng),
            OnCurve::P256(instance) => protocol::prove(instance, signature, setting, rng),
        }
    }

    /// Checks a proof, which may be any bytes. It must be hiding, and have 100 proven bits.
    ///
    /// # Errors
    /// [`Error::Stark`] if it is damaged, too weak or for another statement.
    pub fn verify(&self, proof: &[u8]) -> Result<SecurityBits, Error> {
        match &self.0 {
            OnCurve::Secp256k1(instance) => protocol::verify(instance, proof),
            OnCurve::P256(instance) => protocol::verify(instance, proof),
        }
    }
}

impl fmt::Debug for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Statement").field("distinct_keys", &self.distinct_keys()).finish()
    }
}
