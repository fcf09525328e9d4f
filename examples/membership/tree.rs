//! A Merkle tree of public keys, on Poseidon over secp256k1's base field.

use std::sync::LazyLock;

use ark_crypto_primitives::sponge::poseidon::{
    PoseidonConfig, PoseidonSponge, find_poseidon_ark_and_mds,
};
use ark_crypto_primitives::sponge::{CryptographicSponge, FieldBasedCryptographicSponge};
use ark_ff::Zero;
use ark_secp256k1::Fq;

pub const DEPTH: usize = 20;

/// Width 3, `x^5`, and 8 full and 57 partial rounds. The constants are the first that ark's
/// generator gives. It does not test the matrix for weak subspaces, so a deployment should take a
/// vetted set.
pub static POSEIDON: LazyLock<PoseidonConfig<Fq>> = LazyLock::new(|| {
    let (round_constants, matrix) = find_poseidon_ark_and_mds(256, 2, 8, 57, 0);
    PoseidonConfig::new(8, 57, 5, matrix, round_constants, 2, 1)
});

/// It starts the sponge's capacity, so that a nullifier is never a node.
#[derive(Clone, Copy)]
pub enum Purpose {
    Node,
    Nullifier,
}

impl Purpose {
    pub fn tag(self) -> Fq {
        Fq::from(self as u8)
    }
}

pub fn hash(purpose: Purpose, left: Fq, right: Fq) -> Fq {
    let mut sponge = PoseidonSponge::new(&*POSEIDON);
    sponge.state[0] = purpose.tag();
    sponge.absorb(&vec![left, right]);
    sponge.squeeze_native_field_elements(1)[0]
}

#[derive(Clone, Default)]
pub struct Path {
    pub index: usize,
    /// From the leaf's up.
    pub siblings: [Fq; DEPTH],
}

/// The root of the tree that begins with `leaves`, and the path to leaf `index`. The other leaves are
/// 0, which is no point's x-coordinate.
pub fn root_and_path(leaves: &[Fq], index: usize) -> (Fq, Path) {
    let (mut nodes, mut empty) = (leaves.to_vec(), Fq::zero());
    let siblings = core::array::from_fn(|level| {
        let node = |position: usize| nodes.get(position).copied().unwrap_or(empty);
        let sibling = node((index >> level) ^ 1);
        let parent = |position| hash(Purpose::Node, node(2 * position), node(2 * position + 1));
        nodes = (0..nodes.len().div_ceil(2)).map(parent).collect();
        empty = hash(Purpose::Node, empty, empty);
        sibling
    });
    (nodes.first().copied().unwrap_or(empty), Path { index, siblings })
}
