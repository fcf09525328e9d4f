//! A stock configuration of `p3-uni-stark` over KoalaBear with Keccak hashing, for any DFT.

use p3_challenger::{HashChallenger, SerializingChallenger32};
use p3_commit::ExtensionMmcs;
use p3_field::extension::BinomialExtensionField;
use p3_fri::{FriParameters, TwoAdicFriPcs};
use p3_keccak::{Keccak256Hash, KeccakF, VECTOR_LEN};
use p3_koala_bear::KoalaBear;
use p3_merkle_tree::MerkleTreeMmcs;
use p3_symmetric::{CompressionFunctionFromHasher, PaddingFreeSponge, SerializingHasher};
use p3_uni_stark::StarkConfig;

pub type Val = KoalaBear;
pub type Challenge = BinomialExtensionField<Val, 4>;
pub type Sponge = PaddingFreeSponge<KeccakF, 25, 17, 4>;
pub type LeafHash = SerializingHasher<Sponge>;
pub type Compress = CompressionFunctionFromHasher<Sponge, 2, 4>;
pub type Challenger = SerializingChallenger32<Val, HashChallenger<u8, Keccak256Hash, 32>>;

type Mmcs = MerkleTreeMmcs<[Val; VECTOR_LEN], [u64; VECTOR_LEN], LeafHash, Compress, 2, 4>;
type Pcs<Dft> = TwoAdicFriPcs<Val, Dft, Mmcs, ExtensionMmcs<Val, Challenge, Mmcs>>;

pub type Config<Dft> = StarkConfig<Pcs<Dft>, Challenge, Challenger>;

pub fn hashes() -> (LeafHash, Compress) {
    let sponge = Sponge::new(KeccakF {});
    (LeafHash::new(sponge), Compress::new(sponge))
}

pub fn challenger() -> Challenger {
    Challenger::from_hasher(Vec::new(), Keccak256Hash {})
}

/// Plonky3's parameters for benchmarks, whose blowup is 2.
pub fn config<Dft: p3_dft::TwoAdicSubgroupDft<Val>>(dft: Dft) -> Config<Dft> {
    let (leaf_hash, compress) = hashes();
    let mmcs = Mmcs::new(leaf_hash, compress, 0);
    let parameters = FriParameters::new_benchmark(ExtensionMmcs::new(mmcs.clone()));
    StarkConfig::new(Pcs::new(dft, mmcs, parameters), challenger())
}
