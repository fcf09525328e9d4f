//! Merkle trees, and openings of many leaves at once.
//!
//! An opening lists the siblings that the verifier cannot compute, level by level from the leaves
//! and left to right. The verifier knows the depth and the positions, so an opening has one form,
//! and no leaf can pass for an inner node.

use core::ops::Range;

use super::tree::{blake3_nodes, merge_each};
use super::{Digest, ReadError, Receiver, Salt, Sender};
use crate::Error;
use crate::kernel::Backend;

/// How many of its lowest levels a tree of this many leaves does not keep. An opening hashes those
/// again, for a few leaves each, and a large tree takes an eighth of the memory.
pub(crate) fn pruned_levels(leaves: usize) -> u32 {
    if leaves >= 1 << 15 { 3 } else { 0 }
}

/// The digest of each run of `arity` neighbours.
fn parents(backend: Backend, children: &[Digest], arity: usize) -> Vec<Digest> {
    let mut parents = vec![Digest::default(); children.len() / arity];
    if !parents.is_empty() {
        merge_each(backend, children, size_of::<Digest>(), &mut parents);
    }
    parents
}

/// A leaf is the hash of its rows' digests and then its salt, if it has one. A lone row's digest
/// with no salt is the leaf itself.
pub(crate) fn leaf_digests(
    backend: Backend,
    rows: Vec<Digest>,
    rows_per_leaf: usize,
    salts: Option<&[Salt]>,
) -> Vec<Digest> {
    match salts {
        None if rows_per_leaf == 1 => rows,
        None => parents(backend, &rows, rows_per_leaf),
        Some(salts) => {
            let mut salted = Vec::with_capacity(rows.len() + salts.len());
            for (rows, &salt) in rows.chunks(rows_per_leaf).zip(salts) {
                salted.extend_from_slice(rows);
                salted.push(salt);
            }
            parents(backend, &salted, rows_per_leaf + 1)
        }
    }
}

/// Hashes `leaves` level by level, until they are as few as `roots`.
pub(crate) fn write_subtree_roots(backend: Backend, mut leaves: Vec<Digest>, roots: &mut [Digest]) {
    while leaves.len() > roots.len() {
        leaves = parents(backend, &leaves, 2);
    }
    roots.copy_from_slice(&leaves);
}

pub(crate) struct MerkleTree {
    backend: Backend,
    /// The levels below `lowest` that are not kept.
    pruned: u32,
    lowest: Vec<Digest>,
    /// The levels above it: node 1 is the root, and node `i` has the children `2i` and `2i + 1`.
    upper: Vec<Digest>,
}

impl MerkleTree {
    /// From the power of two of nodes that lie `pruned` levels above the leaves.
    pub fn new(backend: Backend, lowest: Vec<Digest>, pruned: u32) -> Result<Self, Error> {
        let upper = blake3_nodes(backend, &lowest, size_of::<Digest>())?;
        Ok(Self { backend, pruned, lowest, upper })
    }

    pub fn root(&self) -> Digest {
        *self.upper.get(1).unwrap_or(&self.lowest[0])
    }

    /// `level` counts from the lowest one that is kept.
    fn node(&self, level: u32, index: usize) -> Digest {
        match level {
            0 => self.lowest[index],
            _ => self.upper[(self.lowest.len() >> level) + index],
        }
    }

    /// Reveals the siblings for the leaves at the increasing `positions`. A pruned tree asks `leaves`
    /// for the digests of their neighbours.
    pub fn open(
        &self,
        positions: &[usize],
        leaves: &dyn Fn(Range<usize>) -> Result<Vec<Digest>, Error>,
        sender: &mut Sender,
    ) -> Result<(), Error> {
        let (pruned, mut known) = (self.pruned, positions.to_vec());
        let mut groups: Vec<usize> = positions.iter().map(|leaf| leaf >> pruned).collect();
        groups.dedup();
        let subtree = |&group: &usize| {
            Self::new(self.backend, leaves(group << pruned..(group + 1) << pruned)?, 0)
        };
        let subtrees: Vec<_> =
            groups.iter().filter(|_| pruned > 0).map(subtree).collect::<Result<_, _>>()?;
        let node = |level: u32, index: usize| match level.checked_sub(pruned) {
            Some(level) => self.node(level, index),
            None => {
                let width = 1 << (pruned - level);
                let subtree = groups.partition_point(|&group| group < index / width);
                subtrees[subtree].node(level, index % width)
            }
        };
        for level in 0..pruned + self.lowest.len().ilog2() {
            for family in known.chunk_by(|a, b| a / 2 == b / 2) {
                if let [only] = family {
                    sender.reveal(&node(level, only ^ 1));
                }
            }
            climb(&mut known);
        }
        Ok(())
    }
}

/// From increasing positions to those of their parents.
fn climb(positions: &mut Vec<usize>) {
    positions.iter_mut().for_each(|position| *position /= 2);
    positions.dedup();
}

impl Receiver<'_> {
    /// Takes the siblings for `leaves`, which are at the increasing `positions` below `2^depth`.
    pub fn check_opening(
        &mut self,
        backend: Backend,
        root: &Digest,
        depth: u32,
        positions: &[usize],
        leaves: Vec<Digest>,
    ) -> Result<(), ReadError> {
        let (mut known, mut nodes) = (positions.to_vec(), leaves);
        for _ in 0..depth {
            let mut children = Vec::with_capacity(2 * nodes.len());
            let mut computed = nodes.into_iter();
            for family in known.chunk_by(|a, b| a / 2 == b / 2) {
                for position in [family[0] & !1, family[0] | 1] {
                    children.push(match family.contains(&position) {
                        true => computed.next().ok_or(ReadError::Commitment)?,
                        false => self.take_array()?,
                    });
                }
            }
            nodes = parents(backend, &children, 2);
            climb(&mut known);
        }
        if nodes == [*root] { Ok(()) } else { Err(ReadError::Commitment) }
    }
}
