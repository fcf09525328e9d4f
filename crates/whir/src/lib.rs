#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations)]

use core::marker::PhantomData;
use std::sync::Arc;

use ark_ff::{FftField, Field};
use ecfft_lde::ntt::{Form, Matrix, MatrixMut, Ntt};
use ecfft_lde::{EcfftField, Error, ValueOver};
use whir::algebra::fields::{Field64, Field64_2, Field64_3, Field128, Field192, Field256};
use whir::algebra::ntt::{ArkNtt, NTT, ReedSolomon};

/// Makes [`FastNtt`] the encoder of each of the host's own fields, for the whole process.
pub fn register() {
    NTT.insert::<Field64>(Arc::new(FastNtt::default()));
    NTT.insert::<Field64_2>(Arc::new(FastNtt::default()));
    NTT.insert::<Field64_3>(Arc::new(FastNtt::default()));
    NTT.insert::<Field128>(Arc::new(FastNtt::default()));
    NTT.insert::<Field192>(Arc::new(FastNtt::default()));
    NTT.insert::<Field256>(Arc::new(FastNtt::default()));
}

/// A drop-in for the host's `ArkNtt`, over an ark prime field or an extension of one. An extension is
/// encoded coordinate by coordinate, on the kernel of its prime field.
///
/// # Panics
/// The host's trait cannot return an error. So `interleaved_encode` panics if the codewords do not
/// fit in memory, and on any shape that `ArkNtt` panics on.
#[derive(Clone, Copy, Debug)]
pub struct FastNtt<F>(PhantomData<F>);

impl<F> Default for FastNtt<F> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<F> ReedSolomon<F> for FastNtt<F>
where
    F: FftField<BasePrimeField: EcfftField> + ValueOver<<F as Field>::BasePrimeField>,
{
    /// Each vector is cut into `interleaving_depth` polynomials. Row `i` of the result holds the
    /// values of them all at `ω^i`.
    fn interleaved_encode(
        &self,
        vectors: &[&[F]],
        codeword_length: usize,
        interleaving_depth: usize,
    ) -> Vec<F> {
        let (ntt, len) =
            (ntt_of::<F>(), message_length(vectors, codeword_length, interleaving_depth));
        let Some((ntt, len)) = ntt.zip(len) else {
            let host = ArkNtt::default();
            return host.interleaved_encode(vectors, codeword_length, interleaving_depth);
        };
        let polynomials = Matrix::by_columns(vectors.iter().flat_map(|vector| vector.chunks(len)));
        let width = vectors.len() * interleaving_depth;
        let encode = || {
            let mut rows = ntt.zeros(codeword_length.saturating_mul(width))?;
            let (from, to) = (Form::coefficients(), Form::values(Field::ONE));
            ntt.transform(polynomials, from, MatrixMut::by_rows(&mut rows, width), to)?;
            Ok(rows)
        };
        encode().unwrap_or_else(|error: Error| panic!("FastNtt: {error}"))
    }
}

/// The transforms on `F`'s roots of unity, if those lie in its prime field.
fn ntt_of<F: FftField<BasePrimeField: EcfftField>>() -> Option<Ntt<F::BasePrimeField>> {
    let root = F::TWO_ADIC_ROOT_OF_UNITY.to_base_prime_field_elements().next()?;
    let is_in_prime_field = F::from_base_prime_field(root) == F::TWO_ADIC_ROOT_OF_UNITY;
    Ntt::with_root(root, F::TWO_ADICITY).ok().filter(|_| is_in_prime_field)
}

/// The coefficients of each polynomial. It is `None` for a shape that is empty or malformed, whose
/// treatment is left to the host.
fn message_length<F>(vectors: &[&[F]], codeword_length: usize, depth: usize) -> Option<usize> {
    let len = vectors.first()?.len().checked_div(depth)?;
    let is_whole = vectors.iter().all(|vector| vector.len() == len * depth);
    (is_whole && codeword_length.is_power_of_two() && codeword_length.is_multiple_of(len))
        .then_some(len)
}
