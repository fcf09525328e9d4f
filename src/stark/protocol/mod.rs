//! The functions that the prover computes on whole columns and the verifier at single points.

mod composition;
mod deep;

pub(crate) use composition::{Composition, combined_transitions, quotient_factor, weighted_sum};
pub(crate) use deep::{Deep, Openings};
