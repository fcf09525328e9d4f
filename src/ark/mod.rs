//! The face for ark's types, and ark's traits. It only checks and casts, so that a program
//! compiles little for each field that it uses.

mod adapter;
mod cast;
mod code;
mod curve;
mod domain;
mod ntt;
mod poly;
#[cfg(feature = "poly-commit")]
pub(crate) mod queries;

pub use adapter::{ArkDomain, ArkRadix2Domain};
pub use code::{Decoder, ReedSolomon};
pub use curve::{Curve, Point};
pub(crate) use domain::HasBlocks;
pub use domain::{__bare_butterflies, Cosets, Domain, Lde, PolyDomain, Radix2Domain, TraceDomain};
pub use ntt::Ntt;
pub use poly::{ChineseRemainder, Modulus, PointSet, PolyRing};
