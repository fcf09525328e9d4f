//! The checks, with a stand-in for ark-circom.

mod checks;
#[path = "../examples/support/circom.rs"]
mod circom;

use circom::CircomReduction;
