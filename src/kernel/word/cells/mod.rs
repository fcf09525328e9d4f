//! Moving words between a matrix's cells and tiles. A cell may be wider or narrower than a word.

mod bundle;
mod mover;

pub(super) use bundle::{Bundle, Strand};
pub(super) use mover::{Mover, Way, movers};
