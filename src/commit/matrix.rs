//! A matrix with a Merkle tree on its rows, one row a leaf.
//!
//! An opening is the rows, then their salts if the tree has any, then the siblings.

use core::ops::Range;

use super::{
    Digest, Key, MerkleTree, ReadError, Receiver, Salt, Sender, blake3_rows, encode, leaf_digests,
    pruned_levels, salts, write_subtree_roots,
};
use crate::Error;
use crate::field::{Cells, Column};
use crate::kernel::Kernel;
use crate::kernel::threads::share_each;
use crate::memory::filled;

/// The leaves that one job hashes.
const JOB_LEAVES: usize = 1 << 12;

/// The prover's side.
pub(crate) struct CommittedMatrix {
    leaves: Leaves,
    tree: MerkleTree,
}

struct Leaves {
    kernel: Kernel,
    cells: Column,
    width: usize,
    salt_key: Option<Key>,
}

impl Leaves {
    fn digests(&self, rows: Range<usize>) -> Result<Vec<Digest>, Error> {
        let cells = self.cells.range(rows.start * self.width..rows.end * self.width);
        let digests = blake3_rows(&self.kernel, cells, self.width, None)?;
        let salts = self.salt_key.map(|key| salts(&key, rows.start, rows.len()));
        Ok(leaf_digests(self.kernel.hash_backend(), digests, 1, salts.as_deref()))
    }
}

impl CommittedMatrix {
    /// `cells` holds a power of two of rows, one after another. With a `salt_key`, which must be
    /// secret and used once, the tree says nothing about the rows that are not opened.
    pub fn new(
        kernel: &Kernel,
        cells: Column,
        width: usize,
        salt_key: Option<Key>,
    ) -> Result<Self, Error> {
        let rows = cells.len() / width;
        assert!(rows.is_power_of_two() && rows * width == cells.len());
        let leaves = Leaves { kernel: kernel.clone(), cells, width, salt_key };
        let (pruned, len) = (pruned_levels(rows), JOB_LEAVES.min(rows));
        let mut lowest = filled(rows >> pruned, Digest::default())?;
        share_each(lowest.chunks_mut(len >> pruned).enumerate(), len * width, |(job, roots)| {
            let digests = leaves.digests(job * len..(job + 1) * len)?;
            write_subtree_roots(kernel.hash_backend(), digests, roots);
            Ok(())
        })?;
        Ok(Self { leaves, tree: MerkleTree::new(kernel.hash_backend(), lowest, pruned)? })
    }

    pub fn root(&self) -> Digest {
        self.tree.root()
    }

    /// Row after row.
    pub fn cells(&self) -> Cells<'_> {
        self.leaves.cells.cells()
    }

    /// Gives the memory of the rows back.
    pub fn into_cells(self) -> Column {
        self.leaves.cells
    }

    pub fn width(&self) -> usize {
        self.leaves.width
    }

    /// Reveals the rows at the increasing `positions`.
    pub fn open(&self, positions: &[usize], sender: &mut Sender) -> Result<(), Error> {
        let (Leaves { kernel, salt_key, .. }, width) = (&self.leaves, self.width());
        let cells = (0..positions.len() * width).map(|i| positions[i / width] * width + i % width);
        sender.reveal(&encode(kernel, self.cells().select(cells)?.cells()));
        if let Some(key) = salt_key {
            positions.iter().for_each(|&row| sender.reveal(&salts(key, row, 1)[0]));
        }
        self.tree.open(positions, &|rows| self.leaves.digests(rows), sender)
    }
}

/// The verifier's side. Only the digest may come from the proof.
pub(crate) struct MatrixRoot {
    pub digest: Digest,
    pub log_rows: u32,
    pub width: usize,
    pub is_salted: bool,
}

impl MatrixRoot {
    /// The rows at the increasing `positions`, of which there is at least one, one after another.
    pub fn read_rows(
        &self,
        kernel: &Kernel,
        positions: &[usize],
        receiver: &mut Receiver,
    ) -> Result<Column, ReadError> {
        let (cells, digests) = receiver.take_rows(kernel, positions.len(), self.width)?;
        let salts = match self.is_salted {
            true => Some(receiver.take(positions.len() * size_of::<Salt>())?.as_chunks().0),
            false => None,
        };
        let leaves = leaf_digests(kernel.hash_backend(), digests, 1, salts);
        receiver.check_opening(
            kernel.hash_backend(),
            &self.digest,
            self.log_rows,
            positions,
            leaves,
        )?;
        Ok(cells)
    }
}
