//! An anonymous vote: "I know the secret key of one leaf of this Merkle tree of depth 20", with a
//! nullifier that shows a second vote by the same key.
//!
//! The circuit is made of ark-r1cs-std's gadgets. It lives in secp256k1's own base field, so the
//! curve's arithmetic is native, and no set-up has to be trusted.
//!
//! `cargo run --release --example membership`

mod circuit;
#[cfg(test)]
mod tests;
mod tree;

use std::error::Error;
use std::io::{Write, stdout};
use std::time::Instant;

use ark_ec::{CurveGroup, PrimeGroup};
use ark_ff::UniformRand;
use ark_secp256k1::{Fq, Fr, Projective};
use ark_snark::SNARK;
use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;
use circuit::Membership;
use ecfft_lde::r1cs::Snark;

const MEMBERS: usize = 100;
const VOTER: usize = 42;

fn leaf(key: &Fr) -> Fq {
    (Projective::generator() * key).into_affine().x
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut seed = [0; 32];
    getrandom::fill(&mut seed)?;
    let (rng, mut out) = (&mut StdRng::from_seed(seed), stdout());
    let keys: Vec<_> = (0..MEMBERS).map(|_| Fr::rand(rng)).collect();
    let (root, path) = tree::root_and_path(&keys.iter().map(leaf).collect::<Vec<_>>(), VOTER);

    let (circuit_key, _) = Snark::circuit_specific_setup(Membership::default(), rng)?;
    writeln!(out, "{} constraints", circuit_key.circuit().constraints())?;
    for (election, ballot) in [(1, "yes"), (1, "no"), (2, "yes")] {
        // The proof is bound to the ballot, so nobody can move it to another.
        let key = circuit_key.with_context(ballot.as_bytes());
        let membership = Membership::new(keys[VOTER], path.clone(), root, Fq::from(election));
        let (claim, start) = (membership.claim, Instant::now());
        let proof = Snark::prove(&key, membership, rng)?;
        let proving = start.elapsed();
        if !Snark::verify(&key, &claim.values(), &proof)? {
            return Err("the proof does not verify".into());
        }
        let (verifying, bytes) = (start.elapsed() - proving, proof.as_ref().len());
        writeln!(out, "election {election}, \"{ballot}\": nullifier {}", claim.nullifier)?;
        writeln!(out, "  {bytes} bytes, proved in {proving:.1?}, verified in {verifying:.1?}")?;
    }
    Ok(writeln!(out, "The first two nullifiers are the same, so the second ballot is refused.")?)
}
