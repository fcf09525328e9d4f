//! How each kind of polynomial becomes a matrix, and a point two vectors of weights.

use ark_crypto_primitives::crh::CRHScheme;
use ark_crypto_primitives::merkle_tree::{Config, LeafParam, TwoToOneParam};
use ark_ff::PrimeField;
use ark_poly::{DenseUVPolynomial, MultilinearExtension, Polynomial};
use ark_poly_commit::Error;
use ark_poly_commit::linear_codes::LinearEncode;
use ark_std::rand::RngCore;

use super::Parameters;
use super::rows::invalid;
use crate::EcfftField;

/// [`Univariate`] or [`Multilinear`]. The trait is sealed.
#[allow(private_bounds)]
pub trait Encoding<F: PrimeField, C: Config, P: Polynomial<F>, H: CRHScheme>:
    LinearEncode<F, C, P, H, LinCodePCParams = Parameters<F, C, H>> + Kind
{
}

/// Being private, this trait also seals the public one.
pub(super) trait Kind {
    const IS_MULTILINEAR: bool;
}

/// The `LinearEncode` for a univariate polynomial's coefficients.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Univariate;

/// The `LinearEncode` for a multilinear polynomial's values on the hypercube.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Multilinear;

impl Kind for Univariate {
    const IS_MULTILINEAR: bool = false;
}

impl Kind for Multilinear {
    const IS_MULTILINEAR: bool = true;
}

impl<F, C, P, H> Encoding<F, C, P, H> for Univariate
where
    F: EcfftField + PrimeField,
    C: Config,
    P: DenseUVPolynomial<F>,
    H: CRHScheme,
{
}

impl<F, C, P, H> Encoding<F, C, P, H> for Multilinear
where
    F: EcfftField + PrimeField,
    C: Config,
    P: MultilinearExtension<F>,
    H: CRHScheme,
{
}

/// The part of `LinearEncode` that is the same for both kinds, but for the default rate.
macro_rules! rows_on_a_curve {
    (inverse_rate = $inverse_rate:literal) => {
        type LinCodePCParams = Parameters<F, C, H>;

        fn setup<R: RngCore>(
            _max_degree: usize,
            _num_vars: Option<usize>,
            _: &mut R,
            leaf_hash: LeafParam<C>,
            node_hash: TwoToOneParam<C>,
            column_hash: H::Parameters,
        ) -> Parameters<F, C, H> {
            Parameters::standard($inverse_rate, (leaf_hash, node_hash, column_hash))
        }

        /// A row must have a length that `compute_dimensions` can give.
        fn encode(row: &[F], parameters: &Parameters<F, C, H>) -> Result<Vec<F>, Error> {
            parameters
                .rows()?
                .code(row.len())
                .ok_or(Error::EncodingError)?
                .encode(row)
                .map_err(invalid)
        }
    };
}

impl<F, C, P, H> LinearEncode<F, C, P, H> for Univariate
where
    F: EcfftField + PrimeField,
    C: Config,
    P: DenseUVPolynomial<F>,
    H: CRHScheme,
{
    rows_on_a_curve!(inverse_rate = 4);

    fn poly_to_vec(polynomial: &P) -> Vec<F> {
        polynomial.coeffs().to_vec()
    }

    fn point_to_vec(point: F) -> Vec<F> {
        vec![point]
    }

    fn tensor(point: &F, row_len: usize, rows: usize) -> (Vec<F>, Vec<F>) {
        let powers =
            |base: F| core::iter::successors(Some(F::ONE), move |&power| Some(power * base));
        let row_step = point.pow([row_len as u64]);
        (powers(*point).take(row_len).collect(), powers(row_step).take(rows).collect())
    }
}

impl<F, C, P, H> LinearEncode<F, C, P, H> for Multilinear
where
    F: EcfftField + PrimeField,
    C: Config,
    P: MultilinearExtension<F>,
    H: CRHScheme,
{
    rows_on_a_curve!(inverse_rate = 2);

    fn poly_to_vec(polynomial: &P) -> Vec<F> {
        polynomial.to_evaluations()
    }

    fn point_to_vec(point: Vec<F>) -> Vec<F> {
        point
    }

    /// The first variables choose a place in the row, and the others the row.
    fn tensor(point: &Vec<F>, row_len: usize, rows: usize) -> (Vec<F>, Vec<F>) {
        let (within, across) = point.split_at(point.len().min(row_len.max(1).ilog2() as usize));
        (hypercube_weights(within, row_len), hypercube_weights(across, rows))
    }
}

/// The weight at `point` of each of the first `len` corners. Corners that it has too few variables
/// for are the padding of a small polynomial, and weigh nothing.
fn hypercube_weights<F: PrimeField>(point: &[F], len: usize) -> Vec<F> {
    let mut weights = vec![F::ONE];
    for &coordinate in point {
        let set: Vec<F> = weights.iter().map(|&weight| weight * coordinate).collect();
        weights.iter_mut().zip(&set).for_each(|(clear, set)| *clear -= set);
        weights.extend(set);
        weights.truncate(len);
    }
    weights.resize(len, F::ZERO);
    weights
}
