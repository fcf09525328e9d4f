//! The butterfly network: its passes over memory, its tiles and its tables.

mod pipeline;
pub(super) mod plan;
mod port;
mod schedule;
mod short;
pub(super) mod table;
pub(super) mod tile;
pub(super) mod transform;
