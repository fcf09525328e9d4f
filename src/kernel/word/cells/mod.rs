//! Moving words between a matrix's cells and tiles. A cell may be wider or narrower than a word.

mod mover;
mod moves;

pub(super) use mover::{Mover, Way, movers};
pub(super) use moves::{Moves, Strand};
