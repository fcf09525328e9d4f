//! ark-poly-commit's Ligero, over primes without roots of unity.
//!
//! Stock Ligero refuses a field such as secp256k1's. Here its rows are encoded with this crate's
//! [`ReedSolomon`](crate::ReedSolomon), and ark-poly-commit does the rest.
//!
//! ```
//! use ark_poly::{DenseUVPolynomial, univariate::DensePolynomial};
//! use ark_poly_commit::{LabeledPolynomial, PolynomialCommitment};
//! use ark_secp256k1::Fq;
//! use ecfft_lde::ligero::{Transcript, UnivariateLigero};
//!
//! type Scheme = UnivariateLigero<Fq>;
//! let rng = &mut ark_std::test_rng();
//! let (ck, vk) = Scheme::trim(&Scheme::setup(1000, None, rng)?, 1000, 0, None)?;
//! let f = LabeledPolynomial::new("f".into(), DensePolynomial::rand(1000, rng), None, None);
//! let (commitments, states) = Scheme::commit(&ck, [&f], None)?;
//!
//! let (z, transcript) = (Fq::from(7), || Transcript::new(b"my protocol"));
//! let proof = Scheme::open(&ck, [&f], &commitments, &z, &mut transcript(), &states, None)?;
//! assert!(Scheme::check(&vk, &commitments, &z, [f.evaluate(&z)], &proof, &mut transcript(), None)?);
//! # Ok::<(), ark_poly_commit::Error>(())
//! ```
//!
//! Like the stock scheme, it hides nothing, and enforces no degree bound.
//!
//! # Verify with [`Ligero`], not with `LinearCodePCS`
//!
//! [`Univariate`] and [`Multilinear`] also work in ark-poly-commit's own `LinearCodePCS`, with the
//! same commitments and proofs. But in version 0.6.0 **its `check` ignores whether a Merkle path
//! leads to the root**, so it accepts an opening of any other polynomial, and it panics on a proof of
//! the wrong shape. [`Ligero`] checks both, and then calls it.

mod encoding;
mod hashes;
mod opening;
mod parameters;
mod rows;
mod scheme;

/// A sponge for `open` and `check` that serves every field.
pub use ark_crypto_primitives::sponge::merlin::Transcript;
pub use encoding::{Encoding, Multilinear, Univariate};
pub use hashes::{Blake3Columns, Blake3Tree};
pub use parameters::Parameters;
pub use scheme::{Ligero, MultilinearLigero, UnivariateLigero};
