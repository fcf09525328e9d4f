//! Arithmetic on coefficients, lowest first. Results have no zeros on top; arguments may.

mod division;
mod euclid;
mod product;
mod ring;

pub(crate) use ring::PolyRing;
pub(super) use ring::difference;
