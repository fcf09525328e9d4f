//! Systematic Reed–Solomon codes of any length.

mod code;
mod decoder;
mod recovery;

pub use code::ReedSolomon;
pub use decoder::Decoder;
