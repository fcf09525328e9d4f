//! The proof's format: a header, then the prover's messages in the order of the protocol.
//!
//! There are no lengths in it. The statement, the options and the challenges fix every one.

mod channel;
mod merkle;
mod options;
mod security;
mod transcript;

pub(crate) use channel::{Receiver, Sender};
pub(crate) use merkle::{
    MerkleTree, SALT_BYTES, check_opening, pair_digests, parents, reveal_siblings,
};
pub use options::ProofOptions;
pub(crate) use security::MIN_FIELD_BITS;
pub use security::Security;
pub(crate) use transcript::{Transcript, encode, fill_uniform};

use core::fmt;

use crate::stark::{Rejection, StarkError};

const MAGIC: &[u8; 8] = b"ECFFTSTK";
const PLAIN_VERSION: u8 = 1;
const HIDING_VERSION: u8 = 2;
const HEADER_LEN: usize = MAGIC.len() + 6;

/// A proof. Its encoding is canonical and versioned, and later releases will go on verifying it.
///
/// A statement has many proofs, so do not use a proof's hash as an identifier.
#[derive(Clone, PartialEq, Eq)]
pub struct Proof {
    options: ProofOptions,
    bytes: Vec<u8>,
}

impl Proof {
    /// Reads the header; [`verify`](crate::stark::verify) reads the rest. It is safe on any bytes.
    ///
    /// # Errors
    /// If the bytes are no proof, or of an unknown version, or with options out of range.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, StarkError> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(Rejection::NotAProof)?;
        let (&version, rest) = rest.split_first().ok_or(Rejection::Truncated)?;
        if ![PLAIN_VERSION, HIDING_VERSION].contains(&version) {
            return Err(Rejection::UnknownVersion(version).into());
        }
        let options = *rest.first_chunk().ok_or(Rejection::Truncated)?;
        let options = ProofOptions::from_bytes(options, version == HIDING_VERSION)?;
        Ok(Self { options, bytes: bytes.to_vec() })
    }

    /// The bytes to store or send.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The options that the proof claims.
    pub fn options(&self) -> ProofOptions {
        self.options
    }

    pub(crate) fn new(options: ProofOptions, messages: &[u8]) -> Self {
        Self { options, bytes: [&header(options), messages].concat() }
    }

    pub(crate) fn messages(&self) -> &[u8] {
        &self.bytes[HEADER_LEN..]
    }
}

pub(crate) fn header(options: ProofOptions) -> Vec<u8> {
    let version = if options.is_hiding() { HIDING_VERSION } else { PLAIN_VERSION };
    [&MAGIC[..], &[version], &options.to_bytes()].concat()
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proof")
            .field("options", &self.options)
            .field("len", &self.bytes.len())
            .finish()
    }
}
