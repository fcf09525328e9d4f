//! The three domains, their two traits, and transforms of a matrix.

mod cosets;
mod lde;
mod ntt;
mod poly;
mod polynomials;
mod radix2;
mod trace;

pub use cosets::Cosets;
pub use lde::Lde;
pub use ntt::{Ntt, Word};
pub use poly::PolyDomain;
pub use polynomials::Domain;
pub use radix2::Radix2Domain;
pub use trace::TraceDomain;
