#![doc = include_str!("../README.md")]
#![deny(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations, clippy::undocumented_unsafe_blocks)]

mod constraints;
mod limbs;
mod reductions;
mod transforms;

pub use reductions::{FastCircomReduction, FastLibsnarkReduction};
