//! Stock `p3-uni-stark` makes the same proof with our DFT as with its own.

#[path = "../examples/keccak/config.rs"]
mod config;

use config::{Challenge, Challenger, Compress, LeafHash, Val, challenger, config, hashes};
use ecfft_lde_plonky3::FastDft;
use p3_air::{Air, AirBuilder, BaseAir, WindowAccess};
use p3_commit::ExtensionMmcs;
use p3_dft::{Radix2DitParallel, TwoAdicSubgroupDft};
use p3_field::PrimeCharacteristicRing;
use p3_fri::{FriParameters, HidingFriPcs};
use p3_keccak::VECTOR_LEN;
use p3_matrix::dense::RowMajorMatrix;
use p3_merkle_tree::MerkleTreeHidingMmcs;
use p3_uni_stark::{StarkConfig, prove, verify};
use rand::SeedableRng;
use rand::rngs::StdRng;

/// Each cell is the square of the cell above it, plus that cell's right neighbour.
struct Squares {
    width: usize,
}

impl<F> BaseAir<F> for Squares {
    fn width(&self) -> usize {
        self.width
    }
}

impl<AB: AirBuilder> Air<AB> for Squares {
    fn eval(&self, builder: &mut AB) {
        let main = builder.main();
        let (row, next) = (main.current_slice(), main.next_slice());
        for column in 0..self.width {
            let expected = row[column] * row[column] + row[(column + 1) % self.width];
            builder.when_transition().assert_eq(next[column], expected);
        }
    }
}

impl Squares {
    fn trace(&self, rows: usize) -> RowMajorMatrix<Val> {
        let mut cells: Vec<_> = (2..).take(self.width).map(Val::from_u32).collect();
        for above in 0..(rows - 1) * self.width {
            let neighbour = above - above % self.width + (above + 1) % self.width;
            cells.push(cells[above].square() + cells[neighbour]);
        }
        RowMajorMatrix::new(cells, self.width)
    }
}

type HidingMmcs =
    MerkleTreeHidingMmcs<[Val; VECTOR_LEN], [u64; VECTOR_LEN], LeafHash, Compress, StdRng, 2, 4, 4>;
type HidingPcs<Dft> =
    HidingFriPcs<Val, Dft, HidingMmcs, ExtensionMmcs<Val, Challenge, HidingMmcs>, StdRng>;

/// Its randomness is seeded, so that two proofs can be compared.
fn hiding_config<Dft: TwoAdicSubgroupDft<Val>>(
    dft: Dft,
) -> StarkConfig<HidingPcs<Dft>, Challenge, Challenger> {
    let (leaf_hash, compress) = hashes();
    let mmcs = HidingMmcs::new(leaf_hash, compress, 0, StdRng::seed_from_u64(1));
    let parameters = FriParameters::new_testing_zk(ExtensionMmcs::new(mmcs.clone()));
    StarkConfig::new(
        HidingPcs::new(dft, mmcs, parameters, 4, StdRng::seed_from_u64(2)),
        challenger(),
    )
}

/// Our proof must have the stock proof's bytes, and pass the stock verifier.
macro_rules! check_proofs {
    ($config:ident) => {
        for (rows, width) in [(64, 1), (64, 19), (512, 40)] {
            let (air, stock) = (Squares { width }, $config(Radix2DitParallel::default()));
            let expected = prove(&stock, &air, air.trace(rows), &[]).unwrap();
            let found = prove(&$config(FastDft::default()), &air, air.trace(rows), &[]).unwrap();
            let bytes = postcard::to_allocvec(&found).unwrap();
            assert!(bytes == postcard::to_allocvec(&expected).unwrap(), "{rows}x{width}");
            verify(&stock, &air, &postcard::from_bytes(&bytes).unwrap(), &[]).unwrap();
        }
    };
}

#[test]
fn the_same_proof() {
    check_proofs!(config);
}

#[test]
fn the_same_hiding_proof() {
    check_proofs!(hiding_config);
}
