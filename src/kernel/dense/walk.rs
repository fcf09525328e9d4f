//! The order of a dense transform's steps: depth first, so that a block which fits a cache is
//! finished while it is there, whatever the caches' sizes are.

use core::ops::Range;

use super::steps::{Direction, Step, Steps};
use crate::kernel::threads::share;

/// A block of up to this many bytes stays in the first-level cache, and runs step by step.
const LEAF_BYTES: usize = 32 << 10;

/// A larger block than this comes from beyond the second-level cache, so its step takes as many layers
/// as it can.
const CACHED_BYTES: usize = 512 << 10;

/// A large block's step is cut into runs of about this many bytes.
const RUN_BYTES: usize = 16 << 10;

/// `share` counts products of wide elements. One layer on this many bytes costs about the same.
const BYTES_PER_COST: usize = 128;

/// One network, and the matrix that it writes.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub direction: Direction,
    /// A prepared factor for each node. In a merging network, place 0 has the one for every cell.
    pub twiddles: &'a [u8],
    pub cells: *mut u8,
}

/// One transform. Every matrix has `2^log_rows` contiguous rows.
pub(super) struct Walk<'a> {
    pub steps: &'a dyn Steps,
    pub log_rows: u32,
    pub row_bytes: usize,
    pub source: *const u8,
    /// Makes the coefficients from the source. Without it, the source holds them.
    pub merge: Option<Target<'a>>,
    pub splits: &'a [Target<'a>],
}

// SAFETY: it only holds addresses. Whoever dereferences them answers for the access.
unsafe impl Sync for Walk<'_> {}
// SAFETY: as for `Walk`.
unsafe impl Sync for Target<'_> {}

impl Walk<'_> {
    /// The widest step of all networks is done together, run by run. So the coefficients are used
    /// while they are in cache, however many targets there are.
    ///
    /// # Safety
    /// There must be at least two rows, of at least one vector each, and twiddles for them. The source
    /// must be readable, and the targets writable by this call alone. Two matrices are the same or
    /// disjoint. The splits are all disjoint, and only the last may be the coefficients' matrix.
    pub unsafe fn run(&self) {
        let layers = self.layers_of(1);
        let coefficients = || self.merge.map_or(self.source, |merge| merge.cells);
        // SAFETY: the caller's contract. The merge has read all of the source before a split writes.
        unsafe {
            self.parts(self.merge.as_slice(), 1, layers);
            self.each_run(1, layers, self.splits.len() + 1, &|run| {
                for target in self.merge.iter().chain(self.splits) {
                    self.step(target, coefficients(), 1..2, layers, Some(run.clone()));
                }
            });
            self.parts(self.splits, 1, layers);
        }
    }

    fn log_rows_of(&self, node: usize) -> u32 {
        self.log_rows - node.ilog2()
    }

    /// The layers in the widest step of a node's block.
    fn layers_of(&self, node: usize) -> u32 {
        let (log_rows, steps) = (self.log_rows_of(node), self.steps);
        let is_cached = self.row_bytes << log_rows <= CACHED_BYTES;
        log_rows.min(if is_cached {
            steps.cached_layers(self.row_bytes)
        } else {
            steps.max_layers()
        })
    }

    /// The first row of a node's block.
    fn first_row(&self, node: usize) -> usize {
        (node << self.log_rows_of(node)) - (1 << self.log_rows)
    }

    /// Runs, in each target, the blocks that are `layers` below this node.
    ///
    /// # Safety
    /// As for `block`, and the node must have that many layers.
    unsafe fn parts(&self, targets: &[Target], node: usize, layers: u32) {
        let log_rows = self.log_rows_of(node) - layers;
        let cost = (self.row_bytes << log_rows) / BYTES_PER_COST * (log_rows as usize + 1);
        share(targets.len() << layers, cost, &|jobs| {
            for job in jobs {
                // SAFETY: the caller's contract, and the parts are disjoint.
                unsafe {
                    self.block(&targets[job >> layers], (node << layers) + job % (1 << layers))
                };
            }
        });
    }

    /// Runs all layers within a node's block.
    ///
    /// # Safety
    /// As for `run`. No other thread may access the block. For a split, the layers above are done.
    unsafe fn block(&self, target: &Target, node: usize) {
        let log_rows = self.log_rows_of(node);
        let (layers, targets) = (self.layers_of(node), core::slice::from_ref(target));
        // SAFETY: the caller's contract, and the runs are disjoint.
        unsafe {
            if self.row_bytes << log_rows <= LEAF_BYTES || log_rows == 0 {
                return self.leaf(target, node);
            }
            if target.direction == Direction::Merge {
                self.parts(targets, node, layers);
            }
            let target = &target;
            self.each_run(node, layers, 1, &|run| {
                self.step(target, target.cells, node..node + 1, layers, Some(run))
            });
            if target.direction == Direction::Split {
                self.parts(targets, node, layers);
            }
        }
    }

    /// Cuts the parts of a node's block into runs. The last run takes the rest, so that none is shorter
    /// than a vector.
    fn each_run(
        &self,
        node: usize,
        layers: u32,
        networks: usize,
        work: &(dyn Fn(Range<usize>) + Sync),
    ) {
        let part_bytes = self.row_bytes << (self.log_rows_of(node) - layers);
        let count = (part_bytes / RUN_BYTES).max(1);
        let start = |run: usize| if run == count { part_bytes } else { run * RUN_BYTES };
        let cost = (RUN_BYTES << layers) / BYTES_PER_COST * layers as usize * networks;
        share(count, cost, &|runs| runs.for_each(|run| work(start(run)..start(run + 1))));
    }

    /// Runs the first `layers` layers of some nodes of one depth, from the matrix `from` to the target.
    /// `run` limits that to some bytes of each part.
    ///
    /// # Safety
    /// As for `run`. Those bytes must be initialised in `from`, and this thread's alone in the target.
    unsafe fn step(
        &self,
        target: &Target,
        from: *const u8,
        nodes: Range<usize>,
        layers: u32,
        run: Option<Range<usize>>,
    ) {
        let part_bytes = self.row_bytes << (self.log_rows_of(nodes.start) - layers);
        let run = run.unwrap_or(0..part_bytes);
        let offset = self.first_row(nodes.start) * self.row_bytes + run.start;
        let (from, to) = (from.wrapping_add(offset), target.cells.wrapping_add(offset));
        let step = Step { layers, nodes, from, to, part_bytes, run_bytes: run.len() };
        // SAFETY: the caller's contract.
        unsafe { self.steps.run(target.direction, &step, target.twiddles) }
    }

    /// A merge starts here, so this is where it reads the source, and scales it.
    ///
    /// # Safety
    /// As for `block`.
    unsafe fn leaf(&self, target: &Target, node: usize) {
        let (log_rows, most) = (self.log_rows_of(node), self.steps.cached_layers(self.row_bytes));
        let (count, merges) = (log_rows.div_ceil(most), target.direction == Direction::Merge);
        // SAFETY: the caller's contract.
        unsafe {
            if merges {
                let offset = self.first_row(node) * self.row_bytes;
                let (from, to) = (self.source.add(offset), target.cells.add(offset));
                self.steps.scale(from, to, self.row_bytes << log_rows, target.twiddles);
            }
            for index in 0..count {
                // Steps are counted from the narrowest, so only the widest may have fewer layers.
                let end = log_rows - most * if merges { index } else { count - 1 - index };
                let depth = end.saturating_sub(most);
                self.step(
                    target,
                    target.cells,
                    node << depth..(node + 1) << depth,
                    end - depth,
                    None,
                );
            }
        }
    }
}
