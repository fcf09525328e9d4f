//! ark-poly-commit's scheme, behind the checks that it lacks.

use core::borrow::Borrow;
use core::fmt;
use core::marker::PhantomData;

use ark_crypto_primitives::crh::{CRHScheme, TwoToOneCRHScheme};
use ark_crypto_primitives::merkle_tree::Config;
use ark_crypto_primitives::sponge::{Absorb, CryptographicSponge};
use ark_ff::PrimeField;
use ark_poly::univariate::DensePolynomial;
use ark_poly::{DenseMultilinearExtension, Polynomial};
use ark_poly_commit::linear_codes::{LinCodePCProof, LinearCodePCS};
use ark_poly_commit::{
    BatchLCProof, Error, Evaluations, LabeledCommitment, LabeledPolynomial, LinearCombination,
    PolynomialCommitment, QuerySet,
};
use ark_serialize::CanonicalSerialize;
use ark_std::rand::RngCore;

use super::opening::Header;
use super::{Blake3Columns, Blake3Tree, Encoding, Multilinear, Parameters, Univariate};
use crate::EcfftField;
use crate::ark::queries::{self, check_count};

/// Ligero for a [`DensePolynomial`], on BLAKE3.
pub type UnivariateLigero<F> = Ligero<Univariate, F, DensePolynomial<F>>;

/// Ligero for a [`DenseMultilinearExtension`], on BLAKE3.
pub type MultilinearLigero<F> = Ligero<Multilinear, F, DenseMultilinearExtension<F>>;

/// ark-poly-commit's `LinearCodePCS`, with the same type parameters, commitments and proofs, whose
/// `check` also makes sure of an opening's shape and of its Merkle paths.
///
/// As there, a wrong value gives `Ok(false)`, and a wrong proof `Err(InvalidCommitment)`. Lists of
/// different lengths, a point with the wrong number of variables, two points under one label and a
/// query of an unknown combination are errors too. No proof makes a verifier panic.
///
/// # Panics
/// ark-poly-commit's `commit` panics if a row's codeword does not fit in memory.
pub struct Ligero<L, F, P, C = Blake3Tree, H = Blake3Columns<F>>(PhantomData<(L, F, P, C, H)>);

impl<L, F, P, C, H> Ligero<L, F, P, C, H>
where
    L: Encoding<F, C, P, H>,
    F: EcfftField + PrimeField,
    P: Polynomial<F>,
    C: Config,
    H: CRHScheme,
{
    /// The commitment's contents, if it can be opened at `point`.
    fn header(
        key: &Parameters<F, C, H>,
        commitment: &impl CanonicalSerialize,
        point: &P::Point,
    ) -> Result<Header<C>, Error> {
        let header = Header::of(commitment)?;
        if L::IS_MULTILINEAR {
            header.check_variables(
                L::point_to_vec(point.clone()).len(),
                key.rows()?.shortest_row(),
            )?;
        }
        Ok(header)
    }
}

impl<L, F, P, C, H> PolynomialCommitment<F, P> for Ligero<L, F, P, C, H>
where
    L: Encoding<F, C, P, H>,
    F: EcfftField + PrimeField + Absorb,
    P: Polynomial<F>,
    C: Config + 'static,
    C::Leaf: Sized + Clone + Default + Send + AsRef<C::Leaf>,
    H: CRHScheme + 'static,
    H::Output: Into<C::Leaf> + Send,
    Vec<F>: Borrow<H::Input>,
{
    type UniversalParams = Parameters<F, C, H>;
    type CommitterKey = Parameters<F, C, H>;
    type VerifierKey = Parameters<F, C, H>;
    type Commitment = <LinearCodePCS<L, F, P, C, H> as PolynomialCommitment<F, P>>::Commitment;
    type CommitmentState =
        <LinearCodePCS<L, F, P, C, H> as PolynomialCommitment<F, P>>::CommitmentState;
    type Proof = Vec<LinCodePCProof<F, C>>;
    type BatchProof = Vec<Self::Proof>;
    type Error = Error;

    fn setup<R: RngCore>(
        max_degree: usize,
        num_vars: Option<usize>,
        rng: &mut R,
    ) -> Result<Parameters<F, C, H>, Error> {
        let leaf_hash = C::LeafHash::setup(rng).map_err(|_| Error::HashingError)?;
        let node_hash = C::TwoToOneHash::setup(rng).map_err(|_| Error::HashingError)?;
        let column_hash = H::setup(rng).map_err(|_| Error::HashingError)?;
        let parameters = L::setup(max_degree, num_vars, rng, leaf_hash, node_hash, column_hash);
        parameters.rows()?;
        Ok(parameters)
    }

    fn trim(
        parameters: &Parameters<F, C, H>,
        degree: usize,
        hiding_bound: usize,
        degree_bounds: Option<&[usize]>,
    ) -> Result<(Parameters<F, C, H>, Parameters<F, C, H>), Error> {
        LinearCodePCS::<L, F, P, C, H>::trim(parameters, degree, hiding_bound, degree_bounds)
    }

    fn commit<'a>(
        key: &Parameters<F, C, H>,
        polynomials: impl IntoIterator<Item = &'a LabeledPolynomial<F, P>>,
        rng: Option<&mut dyn RngCore>,
    ) -> Result<(Vec<LabeledCommitment<Self::Commitment>>, Vec<Self::CommitmentState>), Error>
    where
        P: 'a,
    {
        key.rows()?;
        LinearCodePCS::<L, F, P, C, H>::commit(key, polynomials, rng)
    }

    fn open<'a>(
        key: &Parameters<F, C, H>,
        polynomials: impl IntoIterator<Item = &'a LabeledPolynomial<F, P>>,
        commitments: impl IntoIterator<Item = &'a LabeledCommitment<Self::Commitment>>,
        point: &'a P::Point,
        sponge: &mut impl CryptographicSponge,
        states: impl IntoIterator<Item = &'a Self::CommitmentState>,
        rng: Option<&mut dyn RngCore>,
    ) -> Result<Self::Proof, Error>
    where
        P: 'a,
        Self::CommitmentState: 'a,
        Self::Commitment: 'a,
    {
        let (commitments, states) = (Vec::from_iter(commitments), Vec::from_iter(states));
        check_count((states.len(), "states"), (commitments.len(), "commitments"))?;
        for commitment in &commitments {
            Self::header(key, commitment.commitment(), point)?;
        }
        LinearCodePCS::<L, F, P, C, H>::open(
            key,
            polynomials,
            commitments,
            point,
            sponge,
            states,
            rng,
        )
    }

    fn check<'a>(
        key: &Parameters<F, C, H>,
        commitments: impl IntoIterator<Item = &'a LabeledCommitment<Self::Commitment>>,
        point: &'a P::Point,
        values: impl IntoIterator<Item = F>,
        proofs: &Self::Proof,
        sponge: &mut impl CryptographicSponge,
        rng: Option<&mut dyn RngCore>,
    ) -> Result<bool, Error>
    where
        Self::Commitment: 'a,
    {
        let (commitments, values) = (Vec::from_iter(commitments), Vec::from_iter(values));
        check_count((values.len(), "values"), (commitments.len(), "commitments"))?;
        check_count((proofs.len(), "proofs"), (commitments.len(), "commitments"))?;
        for (commitment, proof) in commitments.iter().zip(proofs) {
            Self::header(key, commitment.commitment(), point)?.check_opening(key, proof)?;
        }
        LinearCodePCS::<L, F, P, C, H>::check(key, commitments, point, values, proofs, sponge, rng)
    }

    fn batch_check<'a, R: RngCore>(
        key: &Parameters<F, C, H>,
        commitments: impl IntoIterator<Item = &'a LabeledCommitment<Self::Commitment>>,
        queries: &QuerySet<P::Point>,
        values: &Evaluations<P::Point, F>,
        proofs: &Self::BatchProof,
        sponge: &mut impl CryptographicSponge,
        rng: &mut R,
    ) -> Result<bool, Error>
    where
        Self::Commitment: 'a,
    {
        queries::check_batch(
            commitments,
            queries,
            values,
            proofs,
            |commitments, point, values, proof| {
                Self::check(key, commitments, point, values, proof, sponge, Some(rng))
            },
        )
    }

    fn check_combinations<'a, R: RngCore>(
        key: &Parameters<F, C, H>,
        combinations: impl IntoIterator<Item = &'a LinearCombination<F>>,
        commitments: impl IntoIterator<Item = &'a LabeledCommitment<Self::Commitment>>,
        queries: &QuerySet<P::Point>,
        claimed: &Evaluations<P::Point, F>,
        proof: &BatchLCProof<F, Self::BatchProof>,
        sponge: &mut impl CryptographicSponge,
        rng: &mut R,
    ) -> Result<bool, Error>
    where
        Self::Commitment: 'a,
    {
        let values = proof.evals.as_deref();
        queries::check_combinations(combinations, queries, claimed, values, |queries, values| {
            Self::batch_check(key, commitments, queries, values, &proof.proof, sponge, rng)
        })
    }
}

impl<L, F, P, C, H> fmt::Debug for Ligero<L, F, P, C, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Ligero")
    }
}
