//! A committed segment. Leaf `j` holds the rows at `P` and `−P`, which are rows `2j` and
//! `size − 1 − 2j` of the LDE, and goes with position `j` of FRI's first word.

use core::ops::Range;
use std::sync::Arc;

use crate::Error;
use crate::commit::{
    Digest, Key, LdeRows, MerkleTree, Sender, blake3_rows, encode, leaf_digests, pruned_levels,
    salts, write_subtree_roots,
};
use crate::domain::{Blocks, extend_blocks};
use crate::field::{Cells, Column, Grid, GridMut};
use crate::kernel::Kernel;
use crate::kernel::threads::share_each;
use crate::memory::filled;
use crate::stark::statement::Statement;

/// A job hashes two runs of this many leaves.
const JOB_LEAVES: usize = 1 << 11;

/// The LDE of a segment, and each column's coefficients. `columns` have the system's usable rows, and
/// `fill_others` may fill the domain's other rows, which are otherwise 0. It gets the columns in the
/// networks' order: see [`network_position`].
pub(super) fn extend_segment(
    statement: &Statement,
    columns: &[Cells],
    fill_others: &dyn Fn(&mut [Column]) -> Result<(), Error>,
) -> Result<(LdeRows, Vec<Arc<Column>>), Error> {
    let (domain, size, blowup) =
        (&statement.domain, statement.domain.size(), statement.options().blowup());
    // An allocator reuses blocks of a column's size from proof to proof, but maps fresh pages for one
    // of the whole segment's.
    let mut coefficients: Vec<_> =
        columns.iter().map(|_| statement.zero_columns(1)).collect::<Result<_, _>>()?;
    let rows = if statement.system.usable_rows == size {
        let values = Grid::of_columns(columns.iter().copied());
        LdeRows::fill(statement.field(), size, columns.len(), blowup, |rows| {
            extend_blocks(domain, values, rows, Some(GridMut::of_columns(&mut coefficients)))
        })?
    } else {
        // The values are laid out where their coefficients will be, which spares a copy of the segment.
        let position = |row| network_position(row * statement.spread, size);
        for (to, &from) in coefficients.iter_mut().zip(columns) {
            to.cells_mut().copy_each(from, (0..from.len()).map(|row| (position(row), row)));
        }
        fill_others(&mut coefficients)?;
        domain.inverse()?.interpolate(statement.kernel(), GridMut::of_columns(&mut coefficients));
        LdeRows::evaluate(domain, Grid::of_columns(&coefficients), blowup)?
    };
    Ok((rows, coefficients.into_iter().map(Arc::new).collect()))
}

/// Where the networks have a row of the domain: the even rows come first, then the odd ones backwards.
pub(super) fn network_position(row: usize, size: usize) -> usize {
    if row.is_multiple_of(2) { row / 2 } else { size - 1 - row / 2 }
}

struct Leaves {
    kernel: Kernel,
    rows: LdeRows,
    salt_key: Option<Key>,
}

impl Leaves {
    fn count(&self) -> usize {
        self.rows.cells().len() / self.rows.width() / 2
    }

    /// The digests of a run of leaves, and of its mirror image at the tree's other end. The two runs
    /// are made of the same rows.
    fn mirrored_runs(&self, run: Range<usize>) -> Result<[Vec<Digest>; 2], Error> {
        let (width, firsts) = (self.rows.width(), [run.start, self.count() - run.end]);
        let [front, back] = firsts.map(|first| {
            let cells = self.rows.cells().range(2 * first * width..2 * (first + run.len()) * width);
            blake3_rows(&self.kernel, cells, width, None)
        });
        let rows = [front?, back?];
        Ok([0, 1].map(|side| {
            let negatives = rows[1 - side].iter().rev().step_by(2);
            let pairs: Vec<_> =
                rows[side].iter().step_by(2).zip(negatives).map(|(&a, &b)| [a, b]).collect();
            let salts = self.salt_key.map(|key| salts(&key, firsts[side], run.len()));
            leaf_digests(self.kernel.hash_backend(), pairs.into_flattened(), 2, salts.as_deref())
        }))
    }
}

pub(crate) struct Commitment {
    leaves: Leaves,
    tree: MerkleTree,
}

impl Commitment {
    pub fn new(kernel: &Kernel, rows: LdeRows, salt_key: Option<Key>) -> Result<Self, Error> {
        let leaves = Leaves { kernel: kernel.clone(), rows, salt_key };
        let (backend, count) = (kernel.hash_backend(), leaves.count());
        let (pruned, len) = (pruned_levels(count), JOB_LEAVES.min(count / 2));
        let mut lowest = filled(count >> pruned, Digest::default())?;
        let (front, back) = lowest.split_at_mut(count >> pruned >> 1);
        let jobs = front.chunks_mut(len >> pruned).zip(back.rchunks_mut(len >> pruned));
        share_each(jobs.enumerate(), 4 * len * leaves.rows.width(), |(job, (front, back))| {
            let [front_run, back_run] = leaves.mirrored_runs(job * len..(job + 1) * len)?;
            write_subtree_roots(backend, front_run, front);
            write_subtree_roots(backend, back_run, back);
            Ok(())
        })?;
        Ok(Self { leaves, tree: MerkleTree::new(backend, lowest, pruned)? })
    }

    pub fn rows(&self) -> &LdeRows {
        &self.leaves.rows
    }

    pub fn root(&self) -> Digest {
        self.tree.root()
    }

    /// Reveals the rows of the increasing `queries`, their salts if any, and the siblings.
    pub fn open(&self, queries: &[usize], sender: &mut Sender) -> Result<(), Error> {
        let (leaves, count, width) = (&self.leaves, self.leaves.count(), self.rows().width());
        let rows = queries.iter().flat_map(|&leaf| [2 * leaf, 2 * (count - leaf) - 1]);
        let cells: Vec<_> = rows.flat_map(|row| row * width..(row + 1) * width).collect();
        sender.reveal(&encode(
            &leaves.kernel,
            self.rows().cells().select(cells.into_iter())?.cells(),
        ));
        if let Some(key) = &leaves.salt_key {
            queries.iter().for_each(|&leaf| sender.reveal(&salts(key, leaf, 1)[0]));
        }
        self.tree.open(queries, &|run| leaves.mirrored_runs(run).map(|[run, _]| run), sender)
    }
}
