//! Why committing, opening or verifying failed.

use crate::Error;
use crate::commit::ReadError;

/// Why committing, opening or verifying failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MultilinearError {
    /// The security that was asked for cannot be had.
    #[error(transparent)]
    Security(#[from] SecurityError),

    /// A point does not have one coordinate for each variable.
    #[error("a point has {actual} coordinates; give {expected}, one for each variable")]
    PointLength {
        /// The number of variables.
        expected: usize,
        /// The number of coordinates given.
        actual: usize,
    },

    /// The committed vector comes from a scheme with another length, field, curve or security.
    #[error("the vector was committed by another scheme; open it with that one")]
    OtherScheme,

    /// The proof or the commitment is not valid.
    #[error(transparent)]
    Rejected(#[from] Rejection),

    /// A length, a field or a size is wrong, or memory ran out.
    #[error(transparent)]
    Core(#[from] Error),
}

/// Why a number of proven bits cannot be had.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SecurityError {
    /// BLAKE3 resists collisions to 128 bits, so no more can be proven.
    #[error("{bits} bits of security are out of range; ask for 1 to 128")]
    BitsOutOfRange {
        /// The bits asked for.
        bits: u32,
    },

    /// Challenges come from the field itself, so a small one gives too little soundness.
    #[error(
        "the prime has {prime_bits} bits, too few for {bits} proven bits at this size, since \
         challenges are drawn from its field; use a prime of {needed} bits or more"
    )]
    FieldTooSmall {
        /// The length of the prime.
        prime_bits: u64,
        /// The bits asked for.
        bits: u32,
        /// Any prime of this length would do.
        needed: u64,
    },
}

/// Why a verifier refused a proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The bytes do not begin as this kind of proof does.
    #[error("this is not a proof of this kind; check that the right file or bytes were given")]
    WrongMagic,

    /// A later release wrote the proof.
    #[error("the proof has format version {0}, which this release cannot read; upgrade it")]
    UnknownVersion(u8),

    /// The proof was made for less security than the verifier demands.
    #[error(
        "the proof has {bits} proven bits, but {demanded} are demanded; prove again with those"
    )]
    TooWeak {
        /// The proof's bits.
        bits: u32,
        /// The verifier's.
        demanded: u32,
    },

    /// The proof claims more security than a proof of this statement can have.
    #[error("the proof claims {0} proven bits, which none of this statement has; it is damaged")]
    ImpossibleBits(u32),

    /// The proof ends early.
    #[error("the proof ends early; it is cut short, or is for another statement or context")]
    Truncated,

    /// Bytes follow the proof.
    #[error("bytes follow the end of the proof; remove them")]
    TrailingBytes,

    /// An element is not below the prime.
    #[error(
        "the proof holds a value that is not below the prime; it is damaged, or for another field"
    )]
    UnreducedElement,

    /// A nonce lacks its work. Any change to the statement or to an earlier message shows here first.
    #[error(
        "the proof of work fails; the proof is damaged, or is for another statement, other public \
         values or another context"
    )]
    Grinding,

    /// Opened rows do not lead to their Merkle root.
    #[error("opened rows do not match their commitment; the proof is damaged or forged")]
    Commitment,

    /// The messages are well formed, but do not show the claim.
    #[error("the final check fails; the claim is false, or the proof is forged")]
    FalseClaim,
}

impl Rejection {
    pub(crate) fn of(error: ReadError) -> Self {
        match error {
            ReadError::Truncated => Self::Truncated,
            ReadError::TrailingBytes => Self::TrailingBytes,
            ReadError::UnreducedElement => Self::UnreducedElement,
            ReadError::Commitment => Self::Commitment,
            ReadError::Grinding => Self::Grinding,
        }
    }
}

impl From<ReadError> for MultilinearError {
    fn from(error: ReadError) -> Self {
        Rejection::of(error).into()
    }
}

/// Why the verifier of an opening stopped. Each protocol that uses it has an error type of its own.
#[derive(Debug, PartialEq)]
pub(crate) enum Failure {
    Rejected(Rejection),
    Core(Error),
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::Rejected(Rejection::of(error))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Core(error)
    }
}

impl From<Failure> for MultilinearError {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Rejected(rejection) => rejection.into(),
            Failure::Core(error) => error.into(),
        }
    }
}
