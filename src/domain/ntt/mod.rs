//! Transforms of a whole matrix on roots of unity, between any two forms and orders.

mod form;
mod matrix;
mod tables;
mod transform;

pub use form::Form;
pub use matrix::{Matrix, MatrixMut};
pub(crate) use transform::{Input, Ntt};
