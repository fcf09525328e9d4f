//! winterfell's stock prover with its defaults and with the plug-ins, over its own `f64` and over
//! BN254's scalar field. `support/stock_prover.rs` has the provers, which differ in two type names.
//! The proofs must be the same, byte for byte.

use std::error::Error;
use std::io::{Write, stdout};
use std::time::Instant;

use ark_bn254::Fr;
use support::cubes;
use support::stock_prover::*;
use winterfell::crypto::hashers::Blake3_256;
use winterfell::math::fields::f64::BaseElement;
use winterfell::matrix::ColMatrix;
use winterfell::{FieldExtension, Proof, Prover};

const ROWS: usize = 1 << 15;

fn timed<B: ProverField>(
    name: &str,
    prover: impl Prover<Trace = PowersTrace<B>>,
    main: &ColMatrix<B>,
) -> Result<Proof, Box<dyn Error>> {
    let (trace, start) = (PowersTrace::new(main.clone(), true), Instant::now());
    let proof = prover.prove(trace)?;
    writeln!(stdout(), "  {name:40} {:5} ms", start.elapsed().as_millis())?;
    Ok(proof)
}

fn check<B: ProverField>(
    stock: Proof,
    fast: Proof,
    main: &ColMatrix<B>,
) -> Result<(), Box<dyn Error>> {
    if stock.to_bytes() != fast.to_bytes() {
        return Err("the proofs differ".into());
    }
    verify_powers::<B, Blake3_256<B>, 3>(fast, main.get(0, ROWS - 1))?;
    writeln!(stdout(), "  the proofs are identical, and pass the stock verifier")?;
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    // On several threads winterfell takes whichever nonce is found first, even with no grinding,
    // so that two runs of one prover can differ.
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;

    writeln!(stdout(), "f64, with its quadratic extension")?;
    let main = cubes::power_trace::<BaseElement, 3>(ROWS, 64);
    let options = options_over(FieldExtension::Quadratic, 34, 8, 0);
    let stock = DefaultProver::<_, Blake3_256<_>, 3>::new(options.clone());
    let fast = PluggedProver::<_, Blake3_256<_>, 3>::new(options);
    let stock = timed("the defaults", stock, &main)?;
    check(stock, timed("FastTraceLde, FastConstraintCommitment", fast, &main)?, &main)?;

    writeln!(stdout(), "BN254's scalar field")?;
    let (main, options) = (cubes::trace::<Fr>(ROWS, 32), stock_options(34, 8, 0));
    let stock = timed("the defaults", StockProver::<Fr>::new(options.clone()), &main)?;
    check(stock, timed("EcfftTraceLde", FastProver::<Fr>::new(options), &main)?, &main)
}
