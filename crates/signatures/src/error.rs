//! Why reading, proving or verifying failed.

use std::fmt;

use ecfft_lde::stark::StarkError;

use crate::curve::Curve;

/// Why reading, proving or verifying failed. No message quotes a signature or a private key.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// One line, key or signature among many is at fault.
    #[error("{place}: {cause}")]
    At {
        /// Which one.
        place: Place,
        /// What is wrong with it.
        cause: Box<Error>,
    },

    /// The input is damaged, or in no form that is recognised.
    #[error("{0}")]
    Malformed(String),

    /// The input is in a form that is recognised, but not read.
    #[error("{form}; {remedy}")]
    UnsupportedForm {
        /// A clause that names the form.
        form: String,
        /// What to give instead.
        remedy: &'static str,
    },

    /// A key names another curve than the one that was asked for.
    #[error("the key is not on {expected}, but on the curve {found}")]
    WrongCurve {
        /// The curve that was asked for.
        expected: Curve,
        /// The key's own name for its curve.
        found: String,
    },

    /// A key's coordinates are not those of a point of this curve.
    #[error("the key is not a point of {0}")]
    OffCurve(Curve),

    /// The signature's number with this name, `r` or `s`, is out of range.
    #[error("{0} is not between 1 and the group order less 1, so this is no signature")]
    OutOfRange(char),

    /// A ring has no keys, or too many.
    #[error("there are {count} keys; give from 1 to {most}")]
    KeyCount {
        /// How many it has.
        count: usize,
        /// How many it may have.
        most: usize,
    },

    /// A batch has no signatures.
    #[error("there are no signatures; give one a line")]
    EmptyBatch,

    /// A signature of a batch is not valid.
    #[error("the signature is not valid for its key and digest")]
    InvalidSignature,

    /// The signature is valid under none of the ring's keys, which are on this curve.
    #[error(
        "the signature is not valid for this message under any listed key; check the message, the keys, that the curve is {0}, and that the hash is SHA-256 or the digest is the one that was signed"
    )]
    SignerNotListed(Curve),

    /// The ring's circuit has no trace for this valid signature. An honest signer makes one with
    /// a chance below 2^−127.
    #[error(
        "the signature is valid, but the circuit cannot express it: {0}; sign again with another nonce"
    )]
    Inexpressible(&'static str),

    /// The work would not fit in the memory that is free. None of it was done.
    #[error(
        "this needs about {} MiB, more than the memory available; use fewer keys or signatures, or override the limit with ECFFT_LDE_MEMORY",
        bytes.div_ceil(1 << 20)
    )]
    OutOfMemory {
        /// An estimate of the need.
        bytes: u128,
    },

    /// The proof is rejected or too weak, or the prover found no randomness.
    #[error(transparent)]
    Stark(StarkError),
}

impl Error {
    /// The error inside any [`Error::At`].
    pub fn innermost(&self) -> &Self {
        match self {
            Self::At { cause, .. } => cause.innermost(),
            other => other,
        }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self::At { place, cause: Box::new(self) }
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::Malformed(message.into())
    }

    pub(crate) fn unsupported(form: impl Into<String>, remedy: &'static str) -> Self {
        Self::UnsupportedForm { form: form.into(), remedy }
    }
}

impl From<StarkError> for Error {
    fn from(error: StarkError) -> Self {
        match error {
            StarkError::Domain(ecfft_lde::Error::OutOfMemory { bytes }) => {
                Self::OutOfMemory { bytes }
            }
            other => Self::Stark(other),
        }
    }
}

/// Fails unless `count` items of `size` bytes fit in memory.
pub(crate) fn check_memory(count: usize, size: u64) -> Result<(), Error> {
    let bytes = (count as u64).saturating_mul(size);
    ecfft_lde::check_memory(bytes).map_err(|error| StarkError::Domain(error).into())
}

/// Where in the input an error is. All places count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// A line of a text.
    Line(usize),
    /// A key of a list.
    Key(usize),
    /// A signature of a batch.
    Signature(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(number) => write!(f, "line {number}"),
            Self::Key(number) => write!(f, "key {number}"),
            Self::Signature(number) => write!(f, "signature {number}"),
        }
    }
}
