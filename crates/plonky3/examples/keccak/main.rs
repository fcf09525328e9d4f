//! Proves Keccak permutations with stock `p3-uni-stark`, on Plonky3's DFT and on ours.

mod config;

use std::error::Error;
use std::io::Write;
use std::time::Instant;

use config::{Val, config};
use ecfft_lde_plonky3::FastDft;
use p3_dft::{Radix2DitParallel, TwoAdicSubgroupDft};
use p3_keccak_air::KeccakAir;

/// Each takes 24 rows.
const PERMUTATIONS: usize = if cfg!(debug_assertions) { 5 } else { 341 };

/// Proves, verifies, and returns the proof's bytes.
fn prove_with<Dft: TwoAdicSubgroupDft<Val> + Sync>(name: &str) -> Result<Vec<u8>, Box<dyn Error>> {
    let (config, air) = (config(Dft::default()), KeccakAir {});
    let trace = air.generate_random_trace_rows::<Val>(PERMUTATIONS, 1);
    let start = Instant::now();
    let proof =
        p3_uni_stark::prove(&config, &air, trace, &[]).map_err(|error| format!("{error:?}"))?;
    writeln!(
        std::io::stdout(),
        "{name:18} {PERMUTATIONS} permutations in {:.0?}",
        start.elapsed()
    )?;
    p3_uni_stark::verify(&config, &air, &proof, &[]).map_err(|error| format!("{error:?}"))?;
    Ok(postcard::to_allocvec(&proof).map_err(|error| error.to_string())?)
}

fn main() -> Result<(), Box<dyn Error>> {
    // Plonky3 is built here without its feature `parallel`, so ours gets one thread too.
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let stock = prove_with::<Radix2DitParallel<Val>>("Radix2DitParallel")?;
    let ours = prove_with::<FastDft<Val>>("FastDft")?;
    if ours != stock {
        return Err("the proofs differ".into());
    }
    Ok(writeln!(std::io::stdout(), "the same proof of {} bytes, verified", ours.len())?)
}
