//! Systematic Reed–Solomon codes of any length, on the curve's points or on the user's own.

mod code;
mod correction;
mod curve;
mod decoder;
mod own;

pub(crate) use code::ReedSolomon;
pub(crate) use decoder::Decoder;
