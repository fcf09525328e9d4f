//! Proves knowledge of the start of a chain of values, with ark-groth16's reduction and with ours.

#[path = "support/circuit.rs"]
mod circuit;

use std::error::Error;
use std::io::{Write, stdout};
use std::time::Instant;

use ark_bn254::{Bn254, Fr};
use ark_ff::UniformRand;
use ark_groth16::{Groth16, prepare_verifying_key};
use circuit::Chain;
use ecfft_lde_groth16::FastLibsnarkReduction;

type Stock = Groth16<Bn254>;
type Fast = Groth16<Bn254, FastLibsnarkReduction>;

fn main() -> Result<(), Box<dyn Error>> {
    // A real set-up and a real proof need secret randomness.
    let (circuit, rng) = (Chain { steps: 4000, has_bits: true }, &mut ark_std::test_rng());
    let key = Stock::generate_random_parameters_with_reduction(circuit, rng)?;
    let (r, s) = (Fr::rand(rng), Fr::rand(rng));

    let start = Instant::now();
    let stock = Stock::create_proof_with_reduction(circuit, &key, r, s)?;
    let (stock_time, start) = (start.elapsed(), Instant::now());
    let fast = Fast::create_proof_with_reduction(circuit, &key, r, s)?;
    let fast_time = start.elapsed();

    let public = &circuit.values::<Fr>()[circuit.steps + 1..];
    assert!(fast == stock && Stock::verify_proof(&prepare_verifying_key(&key.vk), &fast, public)?);
    writeln!(
        stdout(),
        "the same proof in {fast_time:.1?}, tables included, against {stock_time:.1?}"
    )?;
    Ok(())
}
