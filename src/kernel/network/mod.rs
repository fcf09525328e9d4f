//! The butterfly network: its passes over memory, its tiles and its tables.

pub(super) mod butterflies;
pub(super) mod plan;
pub(super) mod table;
mod tile;
pub(super) mod transform;
