//! Zero-knowledge proofs for any circom or arkworks circuit, over any large prime, with no set-up.
//!
//! ```
//! use ecfft_lde::dynamic::{Column, Field};
//! use ecfft_lde::r1cs::CircuitBuilder;
//!
//! // "I know two factors of the public value." `Circuit::from_bytes` reads circom's files instead.
//! let field: Field = "p256".parse()?;
//! let mut builder = CircuitBuilder::new(&field, 1, 4)?;
//! let wire = |index: usize| [(index, 1u8.into())];
//! builder.constrain(&wire(2), &wire(3), &wire(1))?;
//! let circuit = builder.build();
//!
//! let witness = Column::from_integers(&field, [1u8, 91, 7, 13])?;
//! let (proof, public) = circuit.prove(&witness, b"my application")?;
//! assert_eq!(public.get(0), Some(91u8.into()));
//! circuit.verify(&proof, &public, b"my application")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! With the feature `snark`, `Snark` implements ark-snark's `SNARK` for arkworks circuits.
//!
//! The protocol is Spartan's on the commitment of [`multilinear`](crate::multilinear), with masks
//! that make every proof hide its witness. `docs/r1cs.md` is the guide, and `docs/r1cs-protocol.md`
//! has the arguments.
//!
//! **It is unaudited**, and not constant-time. The verifier reads the whole circuit, so its time is
//! linear in the circuit's size.

mod circom;
mod circuit;
mod error;
mod layout;
mod masks;
mod prover;
#[cfg(feature = "snark")]
mod snark;
mod sparse;
mod statement;
mod system;
#[cfg(test)]
mod tests;
mod verifier;
mod zero_test;

pub use circuit::{Circuit, CircuitBuilder};
pub use error::{FileDefect, R1csError};
pub use prover::Stage;
#[cfg(feature = "snark")]
pub use snark::{Key, Snark};

#[doc(no_inline)]
pub use crate::multilinear::{Rejection, SecurityError};
