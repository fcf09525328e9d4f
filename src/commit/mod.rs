//! Committed segments and the hashing of their rows, which both kinds of prover share.

mod hashing;
mod rows;
#[cfg(feature = "stark")]
mod segment;
mod tree;

pub(crate) use hashing::{Parts, blake3_rows};
pub(crate) use rows::LdeRows;
#[cfg(feature = "stark")]
pub(crate) use segment::Segment;
pub(crate) use tree::blake3_nodes;
