//! winterfell's field traits for ark's fields, and its `TraceLde` on this crate's kernel.
//!
//! Over an FFT-friendly field, [`EcfftTraceLde`] drops into the stock prover and gives the same
//! proofs sooner. Over secp256k1's field it runs on a [`TraceDomain`](crate::TraceDomain), for a
//! prover of your own: the stock one needs roots of unity in its constraint divisors and in FRI.

mod felt;
mod felt_traits;
mod hashing;
mod integer;
mod on_curve;

mod trace_lde;

pub use felt::Felt;

pub use integer::Uint;

pub use trace_lde::EcfftTraceLde;
