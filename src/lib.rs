#![deny(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations, clippy::undocumented_unsafe_blocks)]

mod ark;
mod curve;
mod domain;
mod error;
mod field;
mod kernel;
mod poly;
mod reed_solomon;
#[cfg(feature = "stark")]
pub mod stark;
#[cfg(feature = "winterfell")]
pub mod winter;

pub use ark::ArkDomain;
pub use curve::{Curve, CurveSearch, Point, SearchProgress};
pub use domain::{Cosets, Domain, Lde, PolyDomain, Radix2Domain, TraceDomain};
pub use error::{CurveDefect, Error};
pub use field::{EcfftField, ValueOver};
pub use kernel::{__bare_butterflies, Backend};
pub use poly::{ChineseRemainder, Modulus, PointSet, PolyRing};
pub use reed_solomon::{Decoder, ReedSolomon};
