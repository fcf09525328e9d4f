//! winterfell's stock prover over BN254's scalar field, with its own `TraceLde` and with ours.
//! `support/stock_prover.rs` has the two provers. The proofs must be the same, byte for byte.

use std::time::Instant;

use ark_bn254::Fr;
use ecfft_lde::winter::Felt;
use support::cubes;
use support::stock_prover::{CubesTrace, FastProver, StockProver, stock_options, verify_cubes};
use winterfell::crypto::hashers::Blake3_256;
use winterfell::{Proof, Prover, ProverError};

fn timed(
    name: &str,
    prover: impl Prover<Trace = CubesTrace<Fr>>,
    trace: CubesTrace<Fr>,
) -> Result<Proof, ProverError> {
    let start = Instant::now();
    let proof = prover.prove(trace)?;
    println!("{name:16} {:5} ms", start.elapsed().as_millis());
    Ok(proof)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // On several threads winterfell takes whichever nonce is found first, even with no grinding,
    // so that two runs of one prover can differ.
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let (main, options) = (cubes::trace::<Fr>(1 << 15, 32), stock_options(34, 8, 0));
    let trace = || CubesTrace::new(main.clone(), true);
    let stock = timed("DefaultTraceLde", StockProver::<Fr>::new(options.clone()), trace())?;
    let fast = timed("EcfftTraceLde", FastProver::<Fr>::new(options), trace())?;
    if stock.to_bytes() != fast.to_bytes() {
        return Err("the proofs differ".into());
    }
    verify_cubes::<Fr, Blake3_256<Felt<Fr>>>(fast, trace().result())?;
    println!("the proofs are identical, and pass the stock verifier");
    Ok(())
}
