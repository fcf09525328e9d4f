//! Arithmetic on columns: recording a formula, compiling it, and running it on a backend's lanes.

mod batch;
pub(super) mod compiler;
pub(super) mod interpreter;
mod record;

pub(crate) use record::{Body, Formula, Term};

use crate::field::Operator;
