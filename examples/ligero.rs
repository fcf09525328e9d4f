//! Commits to a polynomial over secp256k1's field, which stock Ligero refuses, and opens it.

use std::io::{Write, stdout};

use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;
use ark_poly_commit::{LabeledPolynomial, PolynomialCommitment};
use ark_secp256k1::Fq;
use ark_serialize::CanonicalSerialize;
use ecfft_lde::ligero::{Transcript, UnivariateLigero};

type Scheme = UnivariateLigero<Fq>;

const DEGREE: usize = (1 << 14) - 1;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rng = &mut ark_std::test_rng();
    let (ck, vk) = Scheme::trim(&Scheme::setup(DEGREE, None, rng)?, DEGREE, 0, None)?;
    let f = LabeledPolynomial::new("f".into(), DensePolynomial::rand(DEGREE, rng), None, None);
    let (commitments, states) = Scheme::commit(&ck, [&f], None)?;

    let (z, transcript) = (Fq::from(7), || Transcript::new(b"the Ligero example"));
    let proof = Scheme::open(&ck, [&f], &commitments, &z, &mut transcript(), &states, None)?;
    writeln!(stdout(), "degree {DEGREE}: a proof of {} bytes", proof.compressed_size())?;

    let check =
        |value| Scheme::check(&vk, &commitments, &z, [value], &proof, &mut transcript(), None);
    if !check(f.evaluate(&z))? || check(f.evaluate(&z) + Fq::from(1))? {
        return Err("the verifier is wrong".into());
    }
    writeln!(stdout(), "the true value passes, and another fails")?;
    Ok(())
}
