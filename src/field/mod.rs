//! A field chosen at run time: its handle, its scalars, and columns of its elements.
//!
//! Everything above works on these, so it is compiled once. A column keeps elements exactly as
//! their owner stores them, which for a prime field is `x·R mod p` for some fixed `R`.

mod ark_field;
mod ark_types;
mod column;
mod foreign;
mod grid;
mod handle;
mod inversion;
#[allow(unsafe_code)]
mod limbs;
mod montgomery;
mod primality;
mod sampler;
mod scalar;
#[allow(unsafe_code)]
mod storage;
#[cfg(test)]
mod tests;

pub(crate) use ark_field::characteristic;
pub use ark_types::{EcfftField, ValueOver};
pub(crate) use grid::{Grid, GridMut, Layout, Order, reverse_bits};
pub(crate) use handle::{Field, MAX_MODULUS_BITS, integer_of};
pub use limbs::limbs_mut;
pub(crate) use montgomery::MAX_WORDS;
#[cfg(test)]
pub(crate) use primality::is_prime;
pub(crate) use sampler::Sampler;
pub(crate) use scalar::{Operator, Ring, Scalar};
pub(crate) use storage::raw_bytes;
pub(crate) use storage::{
    Cells, CellsMut, Column, Format, components, components_mut, from_components, same_slice,
    same_vector_mut,
};
#[cfg(target_endian = "little")]
pub(crate) use storage::{words_in, words_in_mut};
