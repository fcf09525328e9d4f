//! Sorting the tiles of one move by how their cells lie, so that most move as whole vectors.

use crate::field::Layout;
use crate::kernel::word::tile::{Line, MAX_LANES};

/// With fewer lanes in use, moving word by word is quicker than transposing.
const MIN_TRANSPOSED_LANES: usize = 4;

/// Where the lanes of one tile lie: each on evenly spaced cells.
#[derive(Clone, Copy)]
pub(in crate::kernel::word) struct Strand {
    pub tile: *mut Line,
    pub lanes: usize,
    pub starts: [*mut u8; MAX_LANES],
    pub steps: [isize; MAX_LANES],
}

impl Strand {
    /// Whether each cell of `next` comes right after the same cell of this one.
    fn is_followed_by(&self, next: &Self, cell_size: usize) -> bool {
        let follows = |lane: usize| {
            self.starts[lane].wrapping_add(cell_size) == next.starts[lane]
                && self.steps[lane] == next.steps[lane]
        };
        self.lanes == next.lanes && (0..self.lanes).all(follows)
    }
}

/// Strands that are moved together, so that cells which share a cache line are moved at one time.
#[derive(Default)]
pub(in crate::kernel::word) struct Bundle {
    /// Their lanes are adjacent cells.
    pub(super) packed: Vec<Strand>,
    /// Their rows are adjacent cells.
    pub(super) transposed: Vec<Strand>,
    /// Runs of strands whose cells interleave, as the blocks of one column's LDE do.
    pub(super) braided: Vec<Strand>,
    /// The length of each such run: a power of two from 2 to the words in a line.
    pub(super) braids: Vec<usize>,
    /// Moved word by word, a row at a time, as their lanes are closer together than their rows.
    pub(super) across: Vec<Strand>,
    /// Moved word by word, a lane at a time.
    pub(super) along: Vec<Strand>,
    /// Those that `finish` will put in one of the last three lists.
    pending: Vec<Strand>,
}

impl Bundle {
    pub fn clear(&mut self) {
        let Self { packed, transposed, braided, braids, across, along, pending } = self;
        [packed, transposed, braided, across, along, pending].into_iter().for_each(Vec::clear);
        braids.clear();
    }

    /// `is_long` tells that the strand has at least as many rows as a line has words.
    pub fn push(&mut self, strand: Strand, layout: &Layout, is_long: bool) {
        let cell_size = layout.cell_size;
        let (starts, steps) = (&strand.starts[..strand.lanes], &strand.steps[..strand.lanes]);
        let is_adjacent = |pair: &[*mut u8]| pair[0].wrapping_add(cell_size) == pair[1];
        let all_step = |by: isize| steps.iter().all(|&step| step == by);
        // Columns of one cell may adjoin by chance, in allocations of their own.
        let may_pack = starts.len() > 1 && (layout.rows > 1 || layout.column_gap().is_some());
        let list = if may_pack && starts.windows(2).all(is_adjacent) && all_step(steps[0]) {
            &mut self.packed
        } else if !is_long {
            &mut self.across
        } else if starts.len() >= MIN_TRANSPOSED_LANES && all_step(cell_size as isize) {
            &mut self.transposed
        } else {
            &mut self.pending
        };
        list.push(strand);
    }

    /// Follows the last `push`. A line has `words` words.
    pub fn finish(&mut self, cell_size: usize, words: usize) {
        let mut rest = &mut self.pending[..];
        while let Some(lowest) = (0..rest.len()).min_by_key(|&index| rest[index].starts[0]) {
            rest.swap(0, lowest);
            let mut len = 1;
            while len < words
                && let Some(next) = rest[len..]
                    .iter()
                    .position(|next| rest[len - 1].is_followed_by(next, cell_size))
            {
                rest.swap(len, len + next);
                len += 1;
            }
            let first = &rest[0];
            let len = if first.lanes < MIN_TRANSPOSED_LANES { 1 } else { 1 << len.ilog2() };
            let gap = first.starts[1].addr().abs_diff(first.starts[0].addr());
            let list = if len > 1 {
                self.braids.push(len);
                &mut self.braided
            } else if first.lanes > 1 && gap < first.steps[0].unsigned_abs() {
                &mut self.across
            } else {
                &mut self.along
            };
            list.extend_from_slice(&rest[..len]);
            rest = &mut rest[len..];
        }
    }
}
