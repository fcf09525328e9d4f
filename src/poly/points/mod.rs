//! Polynomials on arbitrary points: from roots, evaluated, and interpolated.

mod coefficient_set;
mod coefficient_tree;
mod distinct;
mod leaves;
mod point_set;
mod roots;
mod table_set;
mod table_tree;

pub(crate) use distinct::check_distinct;
pub(crate) use point_set::PointSet;
pub(crate) use roots::vanishing_table;
pub(crate) use table_set::TableSet;
