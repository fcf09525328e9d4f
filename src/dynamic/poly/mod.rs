//! The algorithms that keep something prepared.

mod modulus;
mod point_set;
mod ring;

pub use modulus::{ChineseRemainder, Modulus};
pub use point_set::PointSet;
pub use ring::PolyRing;
