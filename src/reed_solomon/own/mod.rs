//! Codes on the user's own points, which run on products of coefficients and need no curve.

mod integers;
mod layout;
mod matrix;
mod transfer;

pub(super) use layout::{OwnLayout, Points};
pub(super) use transfer::Transfer;
