//! A committed segment. Leaf `j` holds the rows at `P` and `−P`, which are rows `2j` and
//! `size − 1 − 2j` of the LDE, and goes with position `j` of FRI's first word.

use rayon::prelude::*;

use super::masks::{Key, salts};
use crate::Error;
use crate::ark::typed::Kernel;
use crate::commit::blake3_rows;
use crate::kernel::hash::Digest;
use crate::memory::filled;
use crate::stark::ProofField;
use crate::stark::proof::{MerkleTree, Sender, encode, pair_digests, parents, reveal_siblings};
use crate::stark::segment::Segment;

/// A tree with this many leaves or more keeps only the nodes from `DROPPED_LEVELS` up, and hashes
/// a query's lower ones again.
const MIN_PRUNED_LEAVES: usize = 1 << 15;
const DROPPED_LEVELS: u32 = 3;

/// A task hashes two runs of this many leaves.
const TASK_LEAVES: usize = 1 << 11;

pub(super) fn dropped_levels(leaves: usize) -> u32 {
    if leaves >= MIN_PRUNED_LEAVES { DROPPED_LEVELS } else { 0 }
}

struct Leaves<F> {
    kernel: Kernel<F>,
    segment: Segment<F>,
    salt_key: Option<Key>,
}

impl<F: ProofField> Leaves<F> {
    fn count(&self) -> usize {
        self.segment.cells().len() / self.segment.width() / 2
    }

    /// `len` leaves from `first` on, and their mirror image from the tree's other end. The two
    /// runs are made of the same rows.
    fn runs(&self, first: usize, len: usize) -> Result<[Vec<Digest>; 2], Error> {
        let (width, firsts) = (self.segment.width(), [first, self.count() - first - len]);
        let [front, back] = firsts.map(|first| {
            let cells = &self.segment.cells()[2 * first * width..][..2 * len * width];
            blake3_rows(&self.kernel, self.kernel.cells(cells), width, None)
        });
        let rows = [front?, back?];
        Ok([0, 1].map(|run| {
            let negatives = rows[1 - run].iter().rev().step_by(2);
            let pairs: Vec<_> =
                rows[run].iter().step_by(2).zip(negatives).map(|(&a, &b)| [a, b]).collect();
            let salts = self.salt_key.map(|key| salts(&key, firsts[run], len));
            pair_digests(self.kernel.backend(), &pairs, salts.as_deref())
        }))
    }
}

pub(crate) struct Commitment<F> {
    leaves: Leaves<F>,
    /// The levels that are kept.
    top: MerkleTree,
}

impl<F: ProofField> Commitment<F> {
    pub fn new(
        kernel: &Kernel<F>,
        segment: Segment<F>,
        salt_key: Option<Key>,
    ) -> Result<Self, Error> {
        let leaves = Leaves { kernel: kernel.clone(), segment, salt_key };
        let (backend, count) = (kernel.backend(), leaves.count());
        let (dropped, len) = (dropped_levels(count), TASK_LEAVES.min(count / 2));
        let mut nodes = filled(count >> dropped, Digest::default())?;
        let (front, back) = nodes.split_at_mut(count >> dropped >> 1);
        let tasks = front.par_chunks_mut(len >> dropped).zip(back.par_rchunks_mut(len >> dropped));
        tasks.enumerate().try_for_each(|(task, nodes)| {
            for (nodes, run) in <[_; 2]>::from(nodes).into_iter().zip(leaves.runs(task * len, len)?)
            {
                nodes.copy_from_slice(&(0..dropped).fold(run, |run, _| parents(backend, &run)));
            }
            Ok::<_, Error>(())
        })?;
        Ok(Self { leaves, top: MerkleTree::new(backend, nodes) })
    }

    pub fn segment(&self) -> &Segment<F> {
        &self.leaves.segment
    }

    pub fn root(&self) -> Digest {
        self.top.root()
    }

    /// Reveals the rows of the increasing `queries`, their salts if any, and the siblings.
    pub fn open(&self, queries: &[usize], sender: &mut Sender) -> Result<(), Error> {
        let (leaves, count) = (&self.leaves, self.leaves.count());
        for row in queries.iter().flat_map(|&leaf| [2 * leaf, 2 * (count - leaf) - 1]) {
            sender.reveal(&encode(leaves.segment.row(row)));
        }
        if let Some(key) = &leaves.salt_key {
            queries.iter().for_each(|&leaf| sender.reveal(&salts(key, leaf, 1)[0]));
        }
        let dropped = dropped_levels(count);
        let mut groups: Vec<usize> = queries.iter().map(|leaf| leaf >> dropped).collect();
        groups.dedup();
        if dropped > 0 {
            let subtree = |&group: &usize| {
                let [run, _] = leaves.runs(group << dropped, 1 << dropped)?;
                Ok(MerkleTree::new(leaves.kernel.backend(), run))
            };
            let subtrees: Vec<_> = groups.iter().map(subtree).collect::<Result<_, Error>>()?;
            reveal_siblings(queries, dropped, sender, |level, index| {
                let width = 1 << (dropped - level);
                let subtree = groups.partition_point(|&group| group < index / width);
                subtrees[subtree].node(level, index % width)
            });
        }
        self.top.open(&groups, sender);
        Ok(())
    }
}
