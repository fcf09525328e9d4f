//! Arithmetic on coefficients, lowest first. Results have no zeros on top; arguments may.

mod division;
mod euclid;
mod fourier;
mod plan;
mod power;
mod product;
mod ring;
mod root_finding;
mod schoolbook;
mod short_factor;

pub(crate) use plan::Factor;
pub(crate) use ring::PolyRing;
