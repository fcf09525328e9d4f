//! ECDSA keys and signatures in the forms that people hold them, for the examples `ecdsa` and
//! `ring`. Every error is a message for the user.

pub mod columns;
mod curve;
pub mod file;
pub mod key;
pub mod line;
pub mod records;
pub mod signature;

pub use curve::{NamedCurve, P256, Secp256k1, reduced};
