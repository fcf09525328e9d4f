//! Systematic Reed–Solomon codes of any length.

mod code;
mod decoder;
mod recovery;

pub(crate) use code::ReedSolomon;
pub(crate) use decoder::Decoder;
