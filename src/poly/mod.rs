//! The algorithms of ECFFT Part I.
//!
//! A *table* is a polynomial's values on a domain. The recursive algorithms run level by level:
//! a level's many small tables lie one after another, and the kernel takes them as columns.

mod crt;
mod degree;
mod division;
mod domain_impl;
mod enter;
mod euclid;
mod exit;
mod level;
pub(crate) mod module_valued;
mod modulus;
mod monic;
mod point_set;
mod product;
mod reducer;
mod ring;
mod roots;
mod tree;

pub use crt::ChineseRemainder;
pub use modulus::Modulus;
pub use point_set::PointSet;
pub(crate) use point_set::check_distinct;
pub use ring::PolyRing;
pub(crate) use roots::vanishing_table;

/// Field elements' worth of memory that a point takes in ENTER or EXIT: the tables of every level
/// in both directions, and the buffers.
pub(crate) const ALGORITHM_ROOM: usize = 28;
