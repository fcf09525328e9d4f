//! The functions that the prover computes on whole columns and the verifier at single points.

mod composition;
mod deep;

pub(crate) use composition::{Composition, combined_constraints, quotient_factor, weighted_sum};
pub(crate) use deep::{Deep, Openings};

use crate::curve::{Curve, twiddle_fractions};
use crate::stark::statement::Operand;

/// The denominator and numerator of the first `levels` twiddles at the x-coordinate `x / scale`.
pub(crate) fn line_twiddles<T: Operand>(curve: &Curve, x: T, scale: T, levels: u32) -> Vec<(T, T)> {
    twiddle_fractions(x.clone(), scale, curve.chain(levels).iter().map(|b| x.lift(&b)))
}
