//! A commitment to 2^20 coefficients, against stock Ligero over BN254 Fr with the same hashes and rate.

use ark_bn254::Fr;
use ark_ff::PrimeField;
use ark_poly::univariate::DensePolynomial;
use ark_poly::{DenseMultilinearExtension, DenseUVPolynomial, Polynomial};
use ark_poly_commit::linear_codes::{self, LinearCodePCS};
use ark_poly_commit::{LabeledPolynomial, PolynomialCommitment};
use ark_serialize::CanonicalSerialize;
use ecfft_lde::ligero::{
    Blake3Columns, Blake3Tree, MultilinearLigero, Transcript, UnivariateLigero,
};
use support::timing::{compare, medians, random, time};

use crate::{Secp, Times};

const VARIABLES: usize = 20;
const LEN: usize = 1 << VARIABLES;

type Scheme<L, F, P> = LinearCodePCS<L, F, P, Blake3Tree, Blake3Columns<F>>;
type StockCode =
    linear_codes::UnivariateLigero<Fr, Blake3Tree, DensePolynomial<Fr>, Blake3Columns<Fr>>;
type Cube = DenseMultilinearExtension<Secp>;
type BrakedownCode =
    linear_codes::MultilinearBrakedown<Secp, Blake3Tree, Cube, Blake3Columns<Secp>>;

/// Checks an opening, prints the scheme's figures, and returns a call that commits.
fn survey<S, F, P>(
    name: &str,
    polynomial: P,
    point: P::Point,
) -> impl Fn() -> Vec<S::CommitmentState>
where
    S: PolynomialCommitment<F, P, Proof: CanonicalSerialize>,
    F: PrimeField,
    P: Polynomial<F>,
{
    let parameters = S::setup(LEN - 1, Some(VARIABLES), &mut ark_std::test_rng()).unwrap();
    let (ck, vk) = S::trim(&parameters, LEN - 1, 0, None).unwrap();
    let f = LabeledPolynomial::new("f".into(), polynomial, None, None);
    let (value, sponge) = (f.evaluate(&point), || Transcript::new(b"benchmark"));
    let commit = || S::commit(&ck, [&f], None).unwrap();
    let (commitments, states) = commit();
    let open = || S::open(&ck, [&f], &commitments, &point, &mut sponge(), &states, None).unwrap();
    let proof = open();
    let check = || {
        assert!(S::check(&vk, &commitments, &point, [value], &proof, &mut sponge(), None).unwrap())
    };
    let [commit, open, check] = medians(|| [time(commit), time(open), time(check)]);
    eprintln!(
        "{name:32}{commit:>11.1}{open:>11.1}{check:>11.1}{:>11}",
        proof.compressed_size() >> 10
    );
    move || S::commit(&ck, [&f], None).unwrap().1
}

pub fn commit() -> Times {
    fn dense<F: PrimeField>() -> DensePolynomial<F> {
        DensePolynomial::from_coefficients_vec(random(LEN, 0))
    }
    let (cube, corner) =
        (|| Cube::from_evaluations_vec(VARIABLES, random(LEN, 0)), || random(VARIABLES, 1));
    eprintln!("{:32}{:>11}{:>11}{:>11}{:>11}", "", "commit ms", "open ms", "check ms", "proof KiB");
    drop(survey::<Scheme<BrakedownCode, _, _>, _, _>("Brakedown, secp256k1", cube(), corner()));
    drop(survey::<MultilinearLigero<_>, _, _>("ours, multilinear, secp256k1", cube(), corner()));
    let ours = survey::<UnivariateLigero<Secp>, _, _>(
        "ours, univariate, secp256k1",
        dense(),
        random(1, 1)[0],
    );
    let stock = survey::<Scheme<StockCode, Fr, _>, _, _>(
        "stock Ligero, BN254 Fr",
        dense(),
        random(1, 1)[0],
    );
    compare(ours, stock)
}
