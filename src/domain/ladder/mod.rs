//! The points of a coset on every curve of the chain, and the twiddles and weights they give.

mod levels;
mod points;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use points::coset_points;
pub(super) use points::coset_xs;
pub(super) use tables::{Contents, Tables};
