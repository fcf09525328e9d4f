//! Fast low-degree extension, polynomial arithmetic and Reed–Solomon codes over any odd prime, with
//! hash-based provers on top. Where a prime lacks large power-of-two roots of unity, as secp256k1's
//! does, it uses the elliptic curve FFT. It takes ark 0.6 field types, or a prime chosen at run time.
//!
//! ```
//! use ark_secp256k1::Fq;
//! use ecfft_lde::{Domain, Lde, PolyDomain};
//!
//! let domain = PolyDomain::<Fq>::new(1024)?;
//! let values: Vec<Fq> = (0..1024).map(Fq::from).collect();
//! let extended = domain.lde(&values, 8)?;
//! assert_eq!(extended[8 * 5], values[5]);
//! # Ok::<(), ecfft_lde::Error>(())
//! ```
//!
//! | to | start at |
//! |---|---|
//! | extend polynomials | [`PolyDomain`], with the traits [`Lde`] and [`Domain`] |
//! | extend a trace, keeping its next row | [`TraceDomain`], with [`Lde`] |
//! | use roots of unity on the same kernel | [`Radix2Domain`] |
//! | work over a prime of your own | [`Curve::search`] |
//! | choose the prime at run time, or bring another crate's elements | the module [`dynamic`] |
//! | multiply, divide, evaluate, interpolate | [`PolyRing`], [`PointSet`], [`Modulus`] |
//! | recover erasures, correct errors, share secrets | [`ReedSolomon`] |
//! | run code written for ark-poly's domains | [`ArkRadix2Domain`] on roots of unity, [`ArkDomain`] without |
//! | speed up Groth16, WHIR or Plonky3 | the crates `ecfft-lde-groth16`, `ecfft-lde-whir` and `ecfft-lde-plonky3` |
//! | plug the kernel into another prover | the module [`ntt`] |
//! | plug into winterfell | the module `winter` |
//! | commit to polynomials with ark-poly-commit | the module `ligero` |
//! | prove a circom or arkworks circuit | the module `r1cs` |
//! | commit to a vector, and open it at points | the module `multilinear` |
//! | prove a computation from its trace | the module `stark` |
//!
//! The kernel is chosen at run time ([`Backend`]) and runs on rayon's current pool. Every backend
//! and thread count gives the same results. Nothing is constant-time. For WebAssembly, build with
//! `-C target-feature=+simd128`, since a module cannot choose its vector instructions at run time.
//!
//! Unoptimised builds are far slower. The manual is in the package's `docs/`.
//!
//! # Features
//!
//! | feature | default | adds |
//! |---|---|---|
//! | `serde` | yes | serde for [`Curve`] |
//! | `winterfell` | yes | the module `winter` |
//! | `air` | yes | the module `stark` with its builder, without the trait `Air` |
//! | `stark` | yes | the trait `Air`, and the features `air` and `winterfell` |
//! | `multilinear` | yes | the module `multilinear` |
//! | `r1cs` | yes | the module `r1cs`, and the feature `multilinear` |
//! | `snark` | no | ark-snark's trait, in the module `r1cs` |
//! | `poly-commit` | no | the module `ligero`, and ark-poly-commit's trait in the module `multilinear` |
//! | `ff` | no | slices of any `ff::PrimeField`, in the module [`dynamic`] |
//! | `cli` | no | the `ecfft-lde` program |
#![deny(unsafe_code)]
// Parts of the core serve only the provers. The default build still reports what nothing uses.
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_imports))]
#![warn(missing_docs, missing_debug_implementations, clippy::undocumented_unsafe_blocks)]

mod ark;
#[cfg(feature = "_commit")]
mod commit;
mod curve;
mod domain;
pub mod dynamic;
mod error;
mod field;
mod kernel;
#[cfg(feature = "poly-commit")]
pub mod ligero;
mod memory;
#[cfg(feature = "multilinear")]
pub mod multilinear;
pub mod ntt;
mod poly;
#[cfg(feature = "r1cs")]
pub mod r1cs;
mod reed_solomon;
#[cfg(feature = "air")]
pub mod stark;
#[cfg(feature = "winterfell")]
pub mod winter;

#[doc(hidden)]
pub use ark::__bare_butterflies;
pub use ark::{
    ArkDomain, ArkRadix2Domain, ChineseRemainder, Cosets, Curve, Decoder, Domain, Lde, Modulus,
    Point, PointSet, PolyDomain, PolyRing, Radix2Domain, ReedSolomon, TraceDomain,
};
pub use curve::{CurveSearch, SearchProgress};
pub use error::{CurveDefect, Error, ModulusDefect};
pub use field::{EcfftField, ValueOver};
pub use kernel::Backend;
pub use memory::{check_memory, set_memory_limit};

/// Runs the manual's Rust snippets as doctests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/algorithms.md")]
#[doc = include_str!("../docs/curves.md")]
#[doc = include_str!("../docs/r1cs.md")]
struct Manual;
