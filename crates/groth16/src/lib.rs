#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

mod constraints;
mod reductions;
mod transforms;

pub use reductions::{FastCircomReduction, FastLibsnarkReduction};
