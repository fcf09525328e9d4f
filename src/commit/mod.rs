//! Committed segments and the hashing of their rows, which both kinds of prover share.

mod hashing;
mod segment;

pub(crate) use hashing::blake3_rows;
pub(crate) use segment::Segment;
