//! Arithmetic on coefficients, lowest first. Results have no zeros on top; arguments may.

mod division;
mod euclid;
mod fourier;
mod plan;
mod product;
mod ring;
mod schoolbook;

pub(crate) use plan::Factor;
pub(crate) use ring::PolyRing;
