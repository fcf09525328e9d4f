//! Transforms of a whole matrix on roots of unity, for plugging this crate's kernel into a prover.
//!
//! Each column is a polynomial, in one of four [`Form`]s: coefficients or values on a coset, in
//! natural or bit-reversed order. [`Ntt::transform`] takes any form to any other, so it is the FFT,
//! its inverse and the LDE. [`dynamic::Ntt`](crate::dynamic::Ntt) does the same on machine words,
//! for another crate's field types.
//!
//! ```
//! use ark_bn254::Fr;
//! use ecfft_lde::ntt::{Form, Matrix, MatrixMut, Ntt};
//!
//! // The polynomials 1 + 2x and 3 + 4x, on 8 points from 5 on.
//! let (ntt, columns) = (Ntt::<Fr>::new()?, [[1, 2].map(Fr::from), [3, 4].map(Fr::from)]);
//! let mut rows: Vec<Fr> = ntt.zeros(8 * 2)?;
//! let (input, output) = (Matrix::by_columns(&columns), MatrixMut::by_rows(&mut rows, 2));
//! ntt.transform(input, Form::coefficients(), output, Form::values(Fr::from(5)).bit_reversed())?;
//! assert_eq!(rows[..4], [11, 23, -9, -17].map(Fr::from));
//! # Ok::<(), ecfft_lde::Error>(())
//! ```
//!
//! # Order
//! Butterflies turn one order into the other. So these need no reordering:
//!
//! - between coefficients in one order and values in the other;
//! - from values to values in the same order.
//!
//! Any other transform reorders the coefficients once, which costs about as much as copying the
//! input. The larger output is never reordered.
//!
//! # Tables
//! A transform's tables take as much memory as a column of its input and one of its output, counting
//! only values, and twice that for bit-reversed ones. They stay in one cache, which all plug-ins
//! share. It holds the tables last used, and earlier ones within [a limit](set_table_cache_limit).

pub use crate::ark::Ntt;
pub use crate::domain::ntt::{Form, Matrix, MatrixMut};
pub use crate::domain::{clear_table_cache, set_table_cache_limit};
pub use crate::field::limbs_mut;
