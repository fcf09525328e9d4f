//! Why reading a circuit, proving or verifying failed.

use crate::Error;
use crate::commit::ReadError;
use crate::multilinear::{Failure, Rejection, SecurityError};

/// Why reading a circuit, proving or verifying failed. Constraints and wires count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum R1csError {
    /// A `.r1cs` or `.wtns` file cannot be read.
    #[error("this is no valid .{kind} file: {defect}")]
    InvalidFile {
        /// `r1cs` or `wtns`.
        kind: &'static str,
        /// What is wrong with it.
        defect: FileDefect,
    },

    /// The circuit has constraints that are not R1CS.
    #[error(
        "the circuit has custom gates, which R1CS cannot enforce; remove `pragma custom_templates` \
         and write them as constraints"
    )]
    CustomGates,

    /// An arkworks circuit uses a predicate other than `a·b = c`.
    #[error(
        "the predicate `{0}` is not R1CS; write its constraints with `enforce_r1cs_constraint`"
    )]
    OtherPredicate(String),

    /// An arkworks circuit failed to generate its constraints or its witness.
    #[error("the circuit's synthesis failed: {0}")]
    Synthesis(String),

    /// The circuit is past a limit of the format.
    #[error("the circuit has {count} {what}, past the limit of {limit}; split it")]
    TooLarge {
        /// `constraints`, `wires` or `terms`.
        what: &'static str,
        /// How many it has.
        count: u64,
        /// How many it may have.
        limit: u64,
    },

    /// The wires do not cover the constant and the public values.
    #[error("{wires} wires cannot hold the constant 1 and {public} public values; count them all")]
    TooFewWires {
        /// The number of wires.
        wires: u64,
        /// The number of public values.
        public: u64,
    },

    /// A constraint reads a wire that does not exist.
    #[error(
        "constraint {constraint} reads wire {wire}, but there are only {wires}; mend the circuit"
    )]
    WireOutOfRange {
        /// The constraint.
        constraint: usize,
        /// The wire that it reads.
        wire: usize,
        /// The number of wires.
        wires: usize,
    },

    /// A coefficient is not below the prime.
    #[error("constraint {constraint} has a coefficient that is not below the prime; reduce it")]
    UnreducedCoefficient {
        /// The constraint.
        constraint: usize,
    },

    /// The witness or the public values are over another prime.
    #[error(
        "the values are modulo {values}, but the circuit is modulo {circuit}; compile the circuit \
         and generate the witness for the same prime"
    )]
    OtherPrime {
        /// The circuit's prime, in decimal.
        circuit: String,
        /// That of the values.
        values: String,
    },

    /// The witness does not have one value for each wire.
    #[error(
        "the witness has {actual} values, but the circuit has {expected} wires; generate it from this circuit"
    )]
    WitnessLength {
        /// The number of wires.
        expected: usize,
        /// The number of values.
        actual: usize,
    },

    /// A witness must begin with the constant 1.
    #[error("wire 0 of the witness is not 1; begin with the constant 1, then the public values")]
    FirstWireNotOne,

    /// The witness breaks a constraint.
    #[error(
        "the witness breaks constraint {constraint}, counting from 0; generate it again from valid inputs"
    )]
    ConstraintBroken {
        /// The first constraint that fails.
        constraint: usize,
    },

    /// There are too many or too few public values.
    #[error(
        "there are {actual} public values, but the circuit has {expected}; give its outputs and \
         then its public inputs, without the constant 1"
    )]
    PublicCount {
        /// The circuit's number.
        expected: usize,
        /// The number given.
        actual: usize,
    },

    /// The security that was asked for cannot be had.
    #[error(transparent)]
    Security(#[from] SecurityError),

    /// The operating system gave no randomness for the masks.
    #[error("no randomness for the proof's masks: {0}; pass a generator to `prove_with_rng`")]
    NoRandomness(String),

    /// The progress callback stopped the prover.
    #[error("proving was cancelled")]
    Cancelled,

    /// The proof is not valid.
    #[error(transparent)]
    Rejected(#[from] Rejection),

    /// A prime or a value is invalid, the curve is too small, or memory ran out.
    #[error(transparent)]
    Core(#[from] Error),
}

/// What is wrong with one of circom's files.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FileDefect {
    /// It does not begin with the format's name.
    #[error("it does not begin with the format's name; check the path and the order of the files")]
    WrongMagic,

    /// circom 2 does not write this version.
    #[error("its format version is {0}, which is not read; write it with circom 2")]
    UnknownVersion(u32),

    /// It ends inside a section or a header.
    #[error("it is truncated; copy or generate it again")]
    Truncated,

    /// Bytes follow the last section, or a section's contents.
    #[error("it holds more bytes than its counts describe; generate it again")]
    TrailingBytes,

    /// A section that must be there is not.
    #[error("section {0} is missing; generate it again")]
    MissingSection(u32),

    /// A section occurs twice.
    #[error("section {0} occurs twice; generate it again")]
    RepeatedSection(u32),

    /// A section of an unknown type might hold constraints, so it is not skipped.
    #[error("it has a section of the unknown type {0}; write it with circom 2")]
    UnknownSection(u32),

    /// The elements have no bytes, or more than any supported prime.
    #[error("its elements have {0} bytes; primes of up to 128 bytes are supported")]
    ElementWidth(u32),

    /// A count is more than the file's size can hold.
    #[error("it states {count} {what}, more than its size can hold; it is truncated or damaged")]
    ImpossibleCount {
        /// What is counted.
        what: &'static str,
        /// The count stated.
        count: u64,
    },
}

impl From<ReadError> for R1csError {
    fn from(error: ReadError) -> Self {
        Rejection::of(error).into()
    }
}

impl From<Failure> for R1csError {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Rejected(rejection) => rejection.into(),
            Failure::Core(error) => error.into(),
        }
    }
}
