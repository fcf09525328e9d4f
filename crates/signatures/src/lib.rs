#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod batch;
mod curve;
mod error;
mod key;
pub mod parse;
mod proof;
pub mod ring;
mod signature;

/// rand 0.8, whose traits [`ring::Statement::prove_with_rng`] takes.
#[doc(no_inline)]
pub use ark_std::rand;
#[doc(no_inline)]
pub use ecfft_lde::stark::StarkError;

pub use crate::curve::Curve;
pub use crate::error::{Error, Place};
pub use crate::key::PublicKey;
pub use crate::proof::{Proof, SecurityBits, Setting};
pub use crate::signature::Signature;
