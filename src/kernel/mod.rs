//! Butterflies, column arithmetic and hashing, on the fastest instructions that the machine has.
//!
//! The kernel knows nothing of curves: it takes tables of twiddles. [`Kernel`] is its safe face.
#![allow(unsafe_code)]

#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "only vector code needs it all"))]
mod arithmetic;
mod backend;
mod columns;
pub(crate) mod convolution;
mod engine;
mod float_mode;
pub(crate) mod fork;
mod formula;
mod handle;
#[cfg(feature = "_commit")]
pub(crate) mod hash;
mod network;
#[cfg(test)]
mod tests;
pub(crate) mod threads;
mod word;

pub use backend::Backend;
pub(crate) use float_mode::with_standard_floats;
pub(crate) use formula::compiler::Program;
pub(crate) use formula::{Formula, Term};
pub(crate) use handle::{Kernel, Network};
