//! winterfell's `MerkleTree` on BLAKE3, with its nodes hashed in our lanes.
//!
//! A hasher's field plays no part in its tree, so one field stands for all, and roots and proofs
//! come out as the bytes that any such tree gives.

use winter_prover::crypto::hashers::{Blake3_192, Blake3_256};
use winter_prover::crypto::{Hasher, MerkleTree, MerkleTreeError};
use winter_prover::math::fields::f64::BaseElement as AnyField;
use winter_utils::Serializable;

use crate::commit::blake3_nodes;
use crate::kernel::hash::Digest;
use crate::{Backend, Error};

type Full = Blake3_256<AnyField>;
type Short = Blake3_192<AnyField>;

pub(super) enum Blake3Tree {
    Full(MerkleTree<Full>),
    Short(MerkleTree<Short>),
}

impl Blake3Tree {
    /// `digest_bytes` is 32 or 24.
    pub fn new(backend: Backend, leaves: Vec<Digest>, digest_bytes: usize) -> Result<Self, Error> {
        let nodes = blake3_nodes(backend, &leaves, digest_bytes)?;
        Ok(if digest_bytes == size_of::<Digest>() {
            Self::Full(assemble([nodes, leaves], <Full as Hasher>::Digest::new))
        } else {
            let shorten = |digest: Digest| core::array::from_fn(|index| digest[index]);
            Self::Short(assemble([nodes, leaves], |d| <Short as Hasher>::Digest::new(shorten(d))))
        })
    }

    pub fn root(&self) -> Vec<u8> {
        match self {
            Self::Full(tree) => tree.root().to_bytes(),
            Self::Short(tree) => tree.root().to_bytes(),
        }
    }

    pub fn open(&self, positions: &[usize]) -> Result<Vec<u8>, MerkleTreeError> {
        Ok(match self {
            Self::Full(tree) => tree.prove_batch(positions)?.1.to_bytes(),
            Self::Short(tree) => tree.prove_batch(positions)?.1.to_bytes(),
        })
    }
}

fn assemble<H: Hasher>(
    nodes_and_leaves: [Vec<Digest>; 2],
    convert: impl Fn(Digest) -> H::Digest + Copy,
) -> MerkleTree<H> {
    // Collecting a vector's own iterator reuses its memory.
    let [nodes, leaves] =
        nodes_and_leaves.map(|digests| digests.into_iter().map(convert).collect());
    MerkleTree::from_raw_parts(nodes, leaves)
        .expect("an LDE has a power of two of rows, and 2 or more")
}
