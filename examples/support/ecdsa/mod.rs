//! One proof for a batch of public secp256k1 signatures: what the example `ecdsa` and its
//! benchmark run.

pub mod air;
pub mod batch;
mod projective;
pub mod signature;
pub mod signer;
