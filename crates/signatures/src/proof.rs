//! What the ring's proofs and the batch's have in common.

use std::fmt;

use ecfft_lde::stark::{self, ProofOptions};

use crate::error::{Error, check_memory};

/// What the prover favours. A verifier needs no setting, and demands the same security of each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
    /// The least time and memory.
    #[default]
    Fast,
    /// A shorter proof, from blowup 32 and 20 bits of grinding. It takes several times the time
    /// and the memory.
    Compact,
}

/// A proof that was just made. Later releases will go on verifying its bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    stark: stark::Proof,
    /// The length of its trace, on which the security depends.
    rows: usize,
}

impl Proof {
    pub(crate) fn new(stark: stark::Proof, rows: usize) -> Self {
        Self { stark, rows }
    }

    /// The bytes to store or send.
    pub fn as_bytes(&self) -> &[u8] {
        self.stark.as_bytes()
    }

    /// The security that it has.
    pub fn security(&self) -> SecurityBits {
        SecurityBits::of(self.stark.options(), self.rows)
    }
}

/// Reads a proof's header, and copies its bytes if there is room.
pub(crate) fn decode(bytes: &[u8]) -> Result<stark::Proof, Error> {
    check_memory(bytes.len(), 1)?;
    Ok(stark::Proof::from_bytes(bytes)?)
}

/// A proof's security under two counts. `b` bits mean that a forgery takes about `2^b` hashes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SecurityBits {
    proven: u32,
    conjectured: u32,
}

impl SecurityBits {
    pub(crate) fn of(options: ProofOptions, rows: usize) -> Self {
        let conjectured = options.conjectured_security(rows);
        Self { proven: options.proven_security(rows), conjectured }
    }

    /// The bits that rest on no conjecture about codes.
    pub fn proven(&self) -> u32 {
        self.proven
    }

    /// The bits under the conjecture that most STARKs count by.
    pub fn conjectured(&self) -> u32 {
        self.conjectured
    }
}

impl fmt::Display for SecurityBits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bits proven, {} conjectured", self.proven, self.conjectured)
    }
}
