//! Why proving or verifying failed.

use super::failure::{Failure, one_a_line};
use crate::Error;
use crate::commit::ReadError;

/// Why proving or verifying failed. Constraints, columns and rows count from 0; auxiliary
/// constraints and columns are numbered after the main ones.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StarkError {
    /// Challenges come from the field itself, so a small one gives too little soundness.
    #[error(
        "the field has {bits} bits, but challenges are drawn from it, so soundness needs at least 250; use a larger field"
    )]
    FieldTooSmall {
        /// The length of the modulus.
        bits: u32,
    },

    /// An option is out of range.
    #[error("invalid proof options: {0}")]
    InvalidOptions(&'static str),

    /// The AIR contradicts itself or the protocol's limits.
    #[error("invalid AIR: {0}")]
    InvalidAir(String),

    /// A constraint's degree is above its declared one.
    #[error(
        "constraint {constraint} has degree {actual} but declares {declared}; declare {actual}, counting each periodic factor as 1"
    )]
    DegreeTooLow {
        /// The constraint.
        constraint: usize,
        /// Its declared degree.
        declared: usize,
        /// Its degree as written.
        actual: usize,
    },

    /// The blowup is too small for the constraints' degree.
    #[error("constraints of degree {degree} need a blowup of at least {needed}; raise the blowup")]
    BlowupTooSmall {
        /// The highest declared degree.
        degree: usize,
        /// The least blowup for it.
        needed: usize,
    },

    /// The trace breaks a transition constraint.
    #[error(
        "the trace breaks constraint {constraint} between row {row} and the next; mend the trace"
    )]
    ConstraintBroken {
        /// The first constraint that fails on that row.
        constraint: usize,
        /// The first row on which one fails.
        row: usize,
    },

    /// The trace breaks an assertion.
    #[error(
        "the trace breaks the assertion on column {column} at row {row}; mend the trace or the public inputs"
    )]
    AssertionBroken {
        /// The assertion's column.
        column: usize,
        /// The row on which it fails.
        row: usize,
    },

    /// The proof's options give less security than the verifier asked for.
    #[error(
        "the proof has {actual} bits of conjectured security, not the {required} required; prove again with more queries"
    )]
    InsufficientSecurity {
        /// What the proof's options give.
        actual: u32,
        /// What the caller asked for.
        required: u32,
    },

    /// The proof's options give fewer proven bits than the verifier asked for.
    #[error(
        "the proof has {proven} bits of proven security ({conjectured} conjectured), not the {required} required; prove again with more queries"
    )]
    InsufficientProvenSecurity {
        /// What the proof's options give under the Johnson bound.
        proven: u32,
        /// What they are conjectured to give.
        conjectured: u32,
        /// What the caller asked for.
        required: u32,
    },

    /// The verifier asked for a hiding proof, and this one is not.
    #[error("the proof does not hide its trace, as is required; prove again with hiding")]
    NotHiding,

    /// The verifier asked for [bound assertions](crate::stark::Security::and_bound_assertions), and
    /// the AIR makes some only after the randomness is drawn.
    #[error(
        "the AIR states assertions through `get_aux_assertions`, whose values a prover may choose to fit; move them to `evaluate_aux_assertions`"
    )]
    UnboundAssertions,

    /// A hiding proof could not get its random seed.
    #[error(
        "a hiding proof found no randomness ({0}); pass a working cryptographic generator to `prove_with_rng`"
    )]
    NoRandomness(String),

    /// The proof is not a proof of this statement.
    #[error("the proof is rejected: {0}")]
    Rejected(#[from] Rejection),

    /// There is no curve, or no room, for the trace; or its shape is not the declared one.
    #[error(transparent)]
    Domain(#[from] Error),

    /// The trace does not satisfy a built AIR. These are its first failures, by row.
    #[error("the trace does not satisfy the AIR; mend it or the public inputs:{}", one_a_line(.0))]
    BadTrace(Vec<Failure>),

    /// A trace, a cell or a public input does not fit a built AIR.
    #[error("invalid input: {0}")]
    InvalidInput(String),

    /// The bytes are no verifying key.
    #[error("invalid verifying key: {0}")]
    InvalidKey(&'static str),
}

/// The first check that a proof failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The bytes do not start like a proof.
    #[error("it does not start with a proof's header")]
    NotAProof,
    /// The proof is in a format that this release does not know.
    #[error("its format version {0} is unknown; upgrade the library")]
    UnknownVersion(u8),
    /// The proof ends early.
    #[error("it ends early")]
    Truncated,
    /// Bytes follow the proof.
    #[error("bytes follow its end")]
    TrailingBytes,
    /// A field element is not below the modulus.
    #[error("a field element is not reduced")]
    UnreducedElement,
    /// The constraints do not hold at the random point.
    #[error("the constraints fail at the random point, so it is corrupt or for another statement")]
    Constraints,
    /// The nonce does not give enough zero bits.
    #[error("its proof of work is too weak")]
    Grinding,
    /// An opened value does not match its commitment.
    #[error("an opened value does not match its commitment")]
    Commitment,
    /// A layer of FRI is not the fold of the one before.
    #[error("a layer of the low-degree test is not the fold of the one before")]
    Folding,
    /// The last layer of FRI does not match the remainder.
    #[error("the last layer of the low-degree test does not match the remainder")]
    Remainder,
    /// The proof was made with other options than the key's, or for another kind of AIR.
    #[error("its options or its format are not those of the verifier's key")]
    OtherOptions,
}

impl From<ReadError> for StarkError {
    fn from(error: ReadError) -> Self {
        Self::Rejected(match error {
            ReadError::Truncated => Rejection::Truncated,
            ReadError::TrailingBytes => Rejection::TrailingBytes,
            ReadError::UnreducedElement => Rejection::UnreducedElement,
            ReadError::Commitment => Rejection::Commitment,
            ReadError::Grinding => Rejection::Grinding,
        })
    }
}

/// Refuses the AIR unless a rule `holds`.
pub(super) fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), StarkError> {
    if holds { Ok(()) } else { Err(StarkError::InvalidAir(cause())) }
}
