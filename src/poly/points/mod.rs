//! Polynomials on arbitrary points: from roots, evaluated, and interpolated.

mod point_set;
mod roots;
mod tree;

pub(crate) use point_set::{PointSet, check_distinct};
pub(crate) use roots::vanishing_table;
