//! The butterfly networks over words, in passes over memory.

mod plan;
mod table;
mod transform;

pub(super) use table::Table;
pub(super) use transform::transform;
