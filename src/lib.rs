#![deny(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations, clippy::undocumented_unsafe_blocks)]

mod curve;
mod domain;
mod error;
mod field;
mod kernel;
mod poly;

pub use curve::{Curve, CurveSearch, Point, SearchProgress};
pub use domain::{Cosets, Domain, Lde, PolyDomain, Radix2Domain, TraceDomain};
pub use error::{CurveDefect, Error};
pub use field::{EcfftField, ValueOver};
pub use kernel::Backend;
pub use poly::{ChineseRemainder, Modulus, PointSet, PolyRing};
