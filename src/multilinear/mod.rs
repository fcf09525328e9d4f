//! A hash-based commitment to a vector over any large prime, with short openings and no set-up.
//!
//! Commit to a vector once. Then prove the values of its multilinear polynomial at points, or its
//! inner products with any weights, several in one proof.
//!
//! ```
//! use ecfft_lde::dynamic::{Column, Field};
//! use ecfft_lde::multilinear::{LinearForm, Scheme};
//!
//! let field: Field = "secp256k1".parse()?;
//! let scheme = Scheme::new(&field, 1024, 100)?;
//! let committed = scheme.commit(&Column::from_integers(&field, 0..1024u32)?)?;
//!
//! let corner = Column::from_integers(&field, [1u8, 0, 1, 0, 0, 0, 0, 0, 0, 0])?;
//! let ones = Column::from_integers(&field, [1u8; 1024])?;
//! let forms = [LinearForm::Point(corner.view()), LinearForm::Weights(ones.view())];
//! let (values, proof) = scheme.open(&committed, &forms, b"my protocol")?;
//! assert_eq!(values, Column::from_integers(&field, [5u32, 1023 * 512])?);
//!
//! scheme.verify(committed.commitment(), &forms, &values, &proof, b"my protocol")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The vector is cut into about 16 columns. Each is encoded with a Reed–Solomon code, on roots of
//! unity or on a curve, and a Merkle tree commits to the rows. An opening folds the columns into one
//! by a sumcheck, commits to that, checks it against a few rows, and repeats, as WHIR and Ligerito do.
//! `docs/r1cs-protocol.md` has the protocol and its soundness argument.
//!
//! With the feature `poly-commit`, `ArkScheme` is the same scheme as ark-poly-commit's
//! `PolynomialCommitment`.
//!
//! It is unaudited, and not constant-time. **It hides nothing**: an opening shows rows of the code.

pub(crate) mod code;
#[cfg(any(feature = "poly-commit", feature = "snark"))]
mod encoded;
mod error;
pub(crate) mod header;
pub(crate) mod plan;
#[cfg(feature = "poly-commit")]
mod poly_commit;
pub(crate) mod prover;
mod scheme;
mod spares;
pub(crate) mod sumcheck;
pub(crate) mod tensor;
#[cfg(test)]
mod tests;
pub(crate) mod verifier;

#[cfg(any(feature = "poly-commit", feature = "snark"))]
pub use encoded::Encoded;
pub(crate) use error::Failure;
pub use error::{MultilinearError, Rejection, SecurityError};
#[cfg(feature = "poly-commit")]
pub use poly_commit::{ArkKey, ArkScheme, ArkState};
pub use scheme::{Committed, LinearForm, Scheme};
