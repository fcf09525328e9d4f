//! FRI, the test of low degree. A fold is an inverse butterfly, then `even + challenge·odd`. It
//! leaves out the butterfly's halving, so each fold doubles the word.
//!
//! Words are in the network's order, so a fold pairs position `j` with `j + len/2`. A committed
//! word's leaf `j` holds the values that a round folds into position `j`.

mod prover;
mod verifier;

pub(crate) use prover::{FriProver, later_networks};
pub(crate) use verifier::FriVerifier;

/// The leaves that a round's queries fall in, where the folded word has `len` values.
fn leaf_positions(queries: &[usize], len: usize) -> Vec<usize> {
    let mut leaves: Vec<usize> = queries.iter().map(|query| query % len).collect();
    leaves.sort_unstable();
    leaves.dedup();
    leaves
}
