//! The kernel and the curve's inner formulas over an ark type, for code that stays generic because
//! it runs the user's own: the STARK.

mod curve;
mod formula;
mod kernel;

pub(crate) use formula::{Formula, Operand, Ring, Term};
pub(crate) use kernel::Kernel;

pub(crate) use crate::field::Operator;
use crate::{EcfftField, Error};

/// The inverse of a value that the caller has shown to be non-zero.
pub(crate) fn invert<F: ark_ff::Field>(value: F) -> F {
    value.inverse().expect("the value is non-zero")
}

pub(crate) fn zeros<F: EcfftField>(len: usize) -> Result<Vec<F>, Error> {
    Ok(crate::kernel::Kernel::of::<F>()?.field().zeros(len)?.into_vec())
}
