//! Merkle trees, and openings of many leaves at once.
//!
//! An opening lists the siblings that the verifier cannot compute, level by level from the leaves
//! and left to right. The verifier knows the depth and the positions, so an opening has one form.
//! winterfell's reader takes those from the proof, and is not safe on untrusted bytes.

use rayon::prelude::*;

use super::channel::{Receiver, Sender};
use crate::Backend;
use crate::kernel::hash::{Digest, hash_each};
use crate::stark::Rejection;

pub(crate) const SALT_BYTES: usize = 32;

/// Nodes hashed by one task.
const TASK_NODES: usize = 1 << 12;

pub(crate) struct MerkleTree {
    /// From the leaves to the root.
    levels: Vec<Vec<Digest>>,
}

/// The digest of each two neighbours.
pub(crate) fn parents(backend: Backend, children: &[Digest]) -> Vec<Digest> {
    let mut parents = vec![[0; 32]; children.len() / 2];
    let tasks = parents.par_chunks_mut(TASK_NODES).zip(children.par_chunks(2 * TASK_NODES));
    tasks.for_each(|(parents, children)| {
        hash_each(backend, children.as_flattened(), 64, 64, parents)
    });
    parents
}

/// A segment's leaves, from the digests of their two rows, and in a hiding proof their salts.
pub(crate) fn pair_digests(
    backend: Backend,
    pairs: &[[Digest; 2]],
    salts: Option<&[[u8; SALT_BYTES]]>,
) -> Vec<Digest> {
    let Some(salts) = salts else { return parents(backend, pairs.as_flattened()) };
    let salted: Vec<_> = pairs.iter().zip(salts).map(|(&[a, b], &salt)| [a, b, salt]).collect();
    let mut leaves = vec![[0; 32]; salted.len()];
    hash_each(backend, salted.as_flattened().as_flattened(), 96, 96, &mut leaves);
    leaves
}

impl MerkleTree {
    pub fn new(backend: Backend, leaves: Vec<Digest>) -> Self {
        let above = |level: &Vec<Digest>| (level.len() > 1).then(|| parents(backend, level));
        Self { levels: core::iter::successors(Some(leaves), above).collect() }
    }

    pub fn root(&self) -> Digest {
        self.levels[self.levels.len() - 1][0]
    }

    /// The leaves are level 0.
    pub fn node(&self, level: u32, index: usize) -> Digest {
        self.levels[level as usize][index]
    }

    /// `positions` are increasing.
    pub fn open(&self, positions: &[usize], sender: &mut Sender) {
        let depth = self.levels.len() as u32 - 1;
        reveal_siblings(positions, depth, sender, |level, index| self.node(level, index));
    }
}

/// The lowest `levels` of an opening, in a tree whose nodes `node` gives by level and index.
pub(crate) fn reveal_siblings(
    positions: &[usize],
    levels: u32,
    sender: &mut Sender,
    node: impl Fn(u32, usize) -> Digest,
) {
    let mut known = positions.to_vec();
    for level in 0..levels {
        for family in known.chunk_by(|a, b| a / 2 == b / 2) {
            if let [only] = family {
                sender.reveal(&node(level, only ^ 1));
            }
        }
        known.iter_mut().for_each(|position| *position /= 2);
        known.dedup();
    }
}

/// Reads the opening of `leaves`, which are at the increasing `positions` below `2^depth`.
pub(crate) fn check_opening(
    backend: Backend,
    root: &Digest,
    depth: u32,
    positions: &[usize],
    mut nodes: Vec<Digest>,
    receiver: &mut Receiver,
) -> Result<(), Rejection> {
    let mut known = positions.to_vec();
    for _ in 0..depth {
        let (mut children, mut computed) = (Vec::with_capacity(2 * nodes.len()), nodes.into_iter());
        for family in known.chunk_by(|a, b| a / 2 == b / 2) {
            for position in [family[0] & !1, family[0] | 1] {
                children.push(match family.contains(&position) {
                    true => computed.next().ok_or(Rejection::Commitment)?,
                    false => receiver.take_array()?,
                });
            }
        }
        nodes = parents(backend, &children);
        known.iter_mut().for_each(|position| *position /= 2);
        known.dedup();
    }
    if nodes == [*root] { Ok(()) } else { Err(Rejection::Commitment) }
}
