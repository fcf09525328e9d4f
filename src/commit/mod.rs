//! What any hash-based prover needs: committed matrices, Merkle openings, and the Fiat–Shamir
//! transcript with the channel that feeds it. All of it is BLAKE3, over a prime field.
//!
//! ```text
//! prover                                        verifier
//! CommittedMatrix::new    root ───────────────▶ Receiver::receive
//! Sender::send_scalars    messages ───────────▶ Receiver::receive_scalars
//!                         both draw from their Transcript
//! Sender::grind           nonce ──────────────▶ Receiver::check_grinding
//! CommittedMatrix::open   rows, salts, paths ─▶ MatrixRoot::read_rows
//! ```

mod channel;
mod encoding;
mod hashing;
mod matrix;
mod merkle;
mod random;
mod rows;
mod scratch;
#[cfg(test)]
mod tests;
mod transcript;
mod tree;

pub(crate) use channel::{ReadError, Receiver, Sender};
pub(crate) use encoding::{decode_scalars, encode, encode_scalars};
pub(crate) use hashing::{Parts, blake3_rows};
pub(crate) use matrix::{CommittedMatrix, MatrixRoot};
pub(crate) use merkle::{MerkleTree, leaf_digests, pruned_levels, write_subtree_roots};
#[cfg(any(feature = "air", feature = "r1cs"))]
pub(crate) use random::seed_from_system;
pub(crate) use random::{Key, Salt, salts, stream, uniform_column};
pub(crate) use rows::LdeRows;
pub(crate) use scratch::scratch_bytes;
pub(crate) use transcript::Transcript;
pub(crate) use tree::blake3_nodes;

pub(crate) use crate::kernel::hash::Digest;
