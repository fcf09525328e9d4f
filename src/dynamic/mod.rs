//! The same operations over a prime that is chosen at run time: any odd one of up to 1,024 bits.
//!
//! ```
//! use ecfft_lde::dynamic::{Column, Field, Lde, PolyDomain};
//!
//! let field: Field = "2^127 - 1".parse()?;
//! let values = Column::from_integers(&field, [3u8, 1, 4, 1])?;
//! let extended = PolyDomain::new(&field, 4)?.lde(&values, 8)?;
//! assert_eq!(extended.get(8 * 2), Some(4u8.into()));
//! # Ok::<(), ecfft_lde::Error>(())
//! ```
//!
//! Each type and method does what its namesake at the crate's root does, on the same kernels, and
//! is explained there. Single elements are [`BigUint`]s. Slices, and polynomials with their lowest
//! coefficient first, are [`Column`]s, which own their words or borrow yours.
//!
//! # Errors
//! Beside the errors of its namesake, every method fails with
//! [`DifferentFields`](crate::Error::DifferentFields) if its operands have different primes, and
//! with [`UnreducedArgument`](crate::Error::UnreducedArgument) for an integer that is not below the
//! prime.

#[cfg(any(feature = "poly-commit", feature = "snark"))]
mod ark;
mod code;
mod column;
mod curve;
mod domain;
mod expression;
#[cfg(feature = "ff")]
mod ff;
mod field;
mod pointwise;
mod poly;

#[cfg(feature = "ff")]
pub use self::ff::FfField;
pub use code::{Decoder, ReedSolomon};
pub use column::Column;
pub use curve::{Curve, Point};
pub use domain::{Cosets, Domain, Lde, Ntt, PolyDomain, Radix2Domain, TraceDomain, Word};
pub use field::Field;
#[doc(no_inline)]
pub use num_bigint::BigUint;
pub use poly::{ChineseRemainder, Modulus, PointSet, PolyRing};
