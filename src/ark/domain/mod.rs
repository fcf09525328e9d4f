//! The three domains over ark's fields, and their two traits.

mod cosets;
mod lde;
mod poly;
mod polynomials;
mod radix2;
mod trace;

pub use cosets::Cosets;
pub(crate) use lde::HasBlocks;
pub use lde::{__bare_butterflies, Lde};
pub use poly::PolyDomain;
pub use polynomials::Domain;
pub use radix2::Radix2Domain;
pub use trace::TraceDomain;
