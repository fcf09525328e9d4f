//! AIRs from parts: named columns and constraints, gadgets, fixed columns, lookups and buses, over a
//! prime that is chosen at run time. `docs/stark.md` is a tutorial.
//!
//! ```
//! use ecfft_lde::stark::builder::AirBuilder;
//! use ecfft_lde::stark::{ProofOptions, Security};
//!
//! // 300 secret bytes add up to a public total.
//! let mut air = AirBuilder::new("sum of bytes", &"secp256k1".parse()?);
//! let (byte, sum, total) = (air.column("byte"), air.column("sum"), air.public("total"));
//! let bytes = air.fixed_table("bytes", (0..256).map(|value| [value]));
//! air.lookup("is a byte", bytes, [byte]);
//! air.first_row("start", sum - byte);
//! air.between_rows("add", sum - sum.previous() - byte);
//! air.last_row("end", sum - total);
//!
//! let security = Security::proven(100).and_hiding().and_bound_assertions();
//! let key = air.build(300, air.options_meeting(ProofOptions::default(), security, 300)?)?;
//! let mut trace = key.new_trace()?;
//! trace.fill(byte, [7; 300])?;
//! trace.fill(sum, (1..=300).map(|count| 7 * count))?;
//! let proof = key.prove(&trace, &[2100.into()])?;
//!
//! key.verifying_key().verify(&proof, &[2100.into()], security)?;
//! assert!(key.verifying_key().verify(&proof, &[2101.into()], security).is_err());
//! # Ok::<(), ecfft_lde::stark::StarkError>(())
//! ```

mod air;
mod build;
mod bus;
mod check;
mod expression;
mod key_format;
mod layout;
mod lowering;
mod offsets;
mod proving_key;
mod rule;
mod tally;
mod trace;
mod value;
mod verifying_key;

pub use air::AirBuilder;
pub use bus::{Bus, Multiplicity, Table};
pub use expression::{Column, Expr};
#[cfg(test)]
pub(super) use key_format::read as read_key;
pub use proving_key::ProvingKey;
pub use trace::Trace;
pub use value::Value;
pub use verifying_key::VerifyingKey;

/// Runs the tutorial's code as doctests.
#[cfg(all(doctest, feature = "stark"))]
#[doc = include_str!("../../../docs/stark.md")]
struct Tutorial;
