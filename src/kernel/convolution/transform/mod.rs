//! The number-theoretic transform of one row.
//!
//! *Block* `k` of any size `n` is a polynomial modulo `x^n − w²`, where `w` is twiddle `k`. One
//! layer of butterflies splits it into blocks `2k` and `2k + 1`, modulo `x^(n/2) ∓ w`. Block 0 is
//! thus the cyclic case. The values come out in an order of the lanes' own, and the inverse leaves
//! the coefficients times `n`.

mod layers;
mod truncated;
mod whole;

pub(super) use truncated::{forward, inverse};
