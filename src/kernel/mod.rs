//! Butterflies, column arithmetic and hashing, on the fastest instructions that the machine has.
//!
//! The kernel knows nothing of curves: it takes tables of twiddles. [`Kernel`] is its safe face.
//! Start at `docs/kernel.md`, which has the glossary, the pictures and a map of these modules.
#![allow(unsafe_code)]

mod arithmetic;
mod backend;
mod columns;
pub(crate) mod convolution;
mod dense;
mod engine;
mod float_mode;
pub(crate) mod fork;
mod formula;
mod handle;
#[cfg(feature = "_commit")]
pub(crate) mod hash;
mod native;
mod network;
mod pass;
mod race;
mod row_engine;
mod simd;
#[cfg(test)]
mod tests;
pub(crate) mod threads;
mod word;

pub(crate) use dense::DenseTransform;
pub(crate) use float_mode::with_standard_floats;
pub(crate) use formula::compiler::Program;
pub(crate) use formula::{Formula, Term};
pub(crate) use handle::{Kernel, Network};
pub(crate) use native::Blocking;
pub use simd::Backend;
