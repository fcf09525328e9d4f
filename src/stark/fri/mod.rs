//! What FRI's prover and verifier share. A fold is an inverse butterfly, then `even + challenge·odd`.
//!
//! Words are in the network's order, so a fold pairs position `j` with `j + len/2`. A committed
//! word's leaf `j` holds the values that a round folds into position `j`.

mod prover;
mod verifier;

pub(crate) use prover::FriProver;
pub(crate) use verifier::FriVerifier;

use crate::ark::typed::Ring;

/// Twice `even + challenge·odd`, where `u` lies at the point of the twiddle and `v` at its partner.
pub(crate) fn fold_pair<F, T: Ring<F>>(u: T, v: T, inverse_twiddle: T, challenge: F) -> T {
    u + v + (u - v) * inverse_twiddle * challenge
}

/// The leaves that a round's queries fall in, where the folded word has `len` values.
fn leaf_positions(queries: &[usize], len: usize) -> Vec<usize> {
    let mut leaves: Vec<usize> = queries.iter().map(|query| query % len).collect();
    leaves.sort_unstable();
    leaves.dedup();
    leaves
}
