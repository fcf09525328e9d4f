//! The algorithms of ECFFT Part I, and arithmetic on coefficients.

mod coefficients;
mod domains;
mod points;
mod room;
mod sequences;
mod tables;

pub(crate) use coefficients::{Factor, PolyRing};
pub(crate) use domains::{LOG_POINT_BATCH, Polynomials};
pub(crate) use points::{PointSet, TableSet, check_distinct, vanishing_table};
pub(crate) use room::Tables;
pub(crate) use sequences::{consecutive, running_products};
pub(crate) use tables::{ChineseRemainder, Direction, Level, Modulus, leading_monomial, splitter};
