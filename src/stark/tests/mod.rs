//! Tests that drive the prover one step at a time.

mod dishonest;
mod hiding;
