//! The proof's format: a header, then the prover's messages in the order of the protocol.
//!
//! There are no lengths in it. The statement, the options and the challenges fix every one.

mod options;
mod security;

pub use options::ProofOptions;
pub use security::Security;
pub(crate) use security::{Dimensions, MIN_FIELD_BITS};

use core::fmt;

use crate::stark::{Rejection, StarkError};

const MAGIC: &[u8; 8] = b"ECFFTSTK";
const PLAIN_VERSION: u8 = 1;
const HIDING_VERSION: u8 = 2;
/// One more byte of its header says whether it is hiding.
const BUILT_VERSION: u8 = 3;

/// What a proof starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Header {
    version: u8,
    pub options: ProofOptions,
}

impl Header {
    /// For a statement that is written as an `Air`.
    pub fn typed(options: ProofOptions) -> Self {
        Self { version: if options.is_hiding() { HIDING_VERSION } else { PLAIN_VERSION }, options }
    }

    /// For a statement from the builder.
    pub fn built(options: ProofOptions) -> Self {
        Self { version: BUILT_VERSION, options }
    }

    /// Whether each constraint is multiplied by its region's selector.
    pub fn has_selectors(self) -> bool {
        self.version != PLAIN_VERSION
    }

    pub fn to_bytes(self) -> Vec<u8> {
        let hiding = (self.version == BUILT_VERSION).then_some(self.options.is_hiding().into());
        [&MAGIC[..], &[self.version], &self.options.to_bytes(), hiding.as_slice()].concat()
    }

    /// From the start of `bytes`.
    pub fn read(bytes: &[u8]) -> Result<Self, StarkError> {
        let rest = bytes.strip_prefix(MAGIC).ok_or(Rejection::NotAProof)?;
        let (&version, rest) = rest.split_first().ok_or(Rejection::Truncated)?;
        if ![PLAIN_VERSION, HIDING_VERSION, BUILT_VERSION].contains(&version) {
            return Err(Rejection::UnknownVersion(version).into());
        }
        let (&options, rest) = rest.split_first_chunk().ok_or(Rejection::Truncated)?;
        let is_hiding = match (version, rest.first()) {
            (BUILT_VERSION, None) => return Err(Rejection::Truncated.into()),
            (BUILT_VERSION, Some(2..)) => return Err(Rejection::NotAProof.into()),
            (BUILT_VERSION, Some(&flag)) => flag == 1,
            _ => version == HIDING_VERSION,
        };
        Ok(Self { version, options: ProofOptions::from_bytes(options, is_hiding)? })
    }
}

/// A proof. Its encoding is canonical and versioned, and later releases will go on verifying it.
///
/// A statement has many proofs, so do not use a proof's hash as an identifier.
#[derive(Clone, PartialEq, Eq)]
pub struct Proof {
    header: Header,
    bytes: Vec<u8>,
}

impl Proof {
    /// Reads the header; a verifier reads the rest. It is safe on any bytes.
    ///
    /// # Errors
    /// If the bytes are no proof, or of an unknown version, or with options out of range.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, StarkError> {
        Ok(Self { header: Header::read(bytes)?, bytes: bytes.to_vec() })
    }

    /// The bytes to store or send.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The options that the proof claims.
    pub fn options(&self) -> ProofOptions {
        self.header.options
    }

    pub(crate) fn new(header: Header, messages: &[u8]) -> Self {
        Self { header, bytes: [&header.to_bytes(), messages].concat() }
    }

    pub(crate) fn header(&self) -> Header {
        self.header
    }

    pub(crate) fn messages(&self) -> &[u8] {
        &self.bytes[self.header.to_bytes().len()..]
    }
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proof")
            .field("options", &self.options())
            .field("len", &self.bytes.len())
            .finish()
    }
}
