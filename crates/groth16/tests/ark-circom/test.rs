//! The checks, with ark-circom itself.

#[path = "../checks/mod.rs"]
mod checks;

use ark_circom::CircomReduction;
