//! The algorithms of ECFFT Part I, and arithmetic on coefficients.

mod coefficients;
mod domains;
mod points;
mod room;
mod tables;

pub(crate) use coefficients::PolyRing;
pub(crate) use domains::{Direction, Polynomials};
pub(crate) use points::{PointSet, check_distinct, vanishing_table};
pub(crate) use room::Tables;
pub(crate) use tables::{ChineseRemainder, Level, Modulus, leading_monomial, splitter};
