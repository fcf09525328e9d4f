//! `FastDft` against the fastest of Plonky3's own transforms, alone and in a whole proof.

#[path = "../../crates/plonky3/examples/keccak/config.rs"]
mod config;

use config::{Val, config};
use ecfft_lde_plonky3::FastDft;
use p3_dft::{Radix2DFTSmallBatch, Radix2DitParallel, TwoAdicSubgroupDft};
use p3_field::TwoAdicField;
use p3_goldilocks::Goldilocks;
use p3_keccak_air::KeccakAir;
use p3_koala_bear::KoalaBear;
use p3_matrix::Matrix;
use p3_matrix::bitrev::BitReversibleMatrix;
use p3_matrix::dense::RowMajorMatrix;
use p3_monty_31::dft::RecursiveDft;
use support::timing::{medians, time};

use crate::Times;
use crate::peers::{against_fastest, warn_if_scalar};

/// The LDE that `p3-fri` commits to: onto the generator's coset, with its rows in bit-reversed order.
struct Lde<F> {
    input: RowMajorMatrix<F>,
    log_blowup: usize,
    /// The last result. Its memory takes the next input, so no side waits for fresh pages.
    output: Vec<F>,
}

impl<F: TwoAdicField + Ord> Lde<F> {
    fn new(log_rows: usize, width: usize, log_blowup: usize) -> Self {
        warn_if_scalar();
        let powers = F::GENERATOR.powers().take(width << log_rows);
        let input =
            RowMajorMatrix::new(powers.map(|power| (power + F::ONE).cube()).collect(), width);
        Self { input, log_blowup, output: Vec::new() }
    }

    fn time(&mut self, dft: &impl TwoAdicSubgroupDft<F>) -> f64 {
        self.output.clone_from(&self.input.values);
        let matrix = RowMajorMatrix::new(std::mem::take(&mut self.output), self.input.width);
        time(|| {
            let values = dft.coset_lde_batch(matrix, self.log_blowup, F::GENERATOR);
            self.output = values.bit_reverse_rows().to_row_major_matrix().values;
        })
    }

    fn check(mut self) {
        self.time(&Radix2DitParallel::<F>::default());
        let expected = self.output.clone();
        self.time(&FastDft::default());
        assert!(self.output == expected);
    }
}

pub fn koala_bear(log_rows: usize, width: usize, log_blowup: usize) -> Times {
    let mut lde = Lde::<KoalaBear>::new(log_rows, width, log_blowup);
    let (ours, parallel) = (FastDft::default(), Radix2DitParallel::default());
    let (small_batch, recursive) = (Radix2DFTSmallBatch::default(), RecursiveDft::default());
    let times = medians(|| {
        [lde.time(&ours), lde.time(&parallel), lde.time(&small_batch), lde.time(&recursive)]
    });
    lde.check();
    against_fastest(&times)
}

pub fn goldilocks() -> Times {
    let mut lde = Lde::<Goldilocks>::new(16, 32, 3);
    let (ours, parallel) = (FastDft::default(), Radix2DitParallel::default());
    let small_batch = Radix2DFTSmallBatch::default();
    let times = medians(|| [lde.time(&ours), lde.time(&parallel), lde.time(&small_batch)]);
    lde.check();
    against_fastest(&times)
}

/// 341 Keccak permutations, which are 2^13 rows of 2,633 columns. Making the trace is not counted.
pub fn prove() -> Times {
    warn_if_scalar();
    let air = KeccakAir {};
    macro_rules! prover {
        ($dft:ty) => {{
            let (config, air) = (config(<$dft>::default()), &air);
            move || {
                let (trace, mut proof) = (air.generate_random_trace_rows::<Val>(341, 1), None);
                let elapsed = time(|| proof = p3_uni_stark::prove(&config, air, trace, &[]).ok());
                let proof = proof.unwrap();
                p3_uni_stark::verify(&config, air, &proof, &[]).unwrap();
                (elapsed, postcard::to_allocvec(&proof).unwrap())
            }
        }};
    }
    let (ours, parallel) = (prover!(FastDft<Val>), prover!(Radix2DitParallel<Val>));
    let small_batch = prover!(Radix2DFTSmallBatch<Val>);
    against_fastest(&medians(|| {
        let runs = [ours(), parallel(), small_batch()];
        assert!(runs.iter().all(|(_, proof)| *proof == runs[0].1));
        runs.map(|(elapsed, _)| elapsed)
    }))
}
