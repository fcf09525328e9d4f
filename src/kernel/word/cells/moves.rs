//! Sorting tiles by how their cells lie in memory, so that most are moved as whole vectors.
//!
//! ```text
//!              lanes →      rows ↓      a letter names cells that are contiguous
//! packed      a a a a    transposed   a b c d    braided   a b c d    a b c d
//!             b b b b                 a b c d              e f g h    e f g h
//! ```

use crate::kernel::word::tile::{MAX_WORDS, Row};

/// With fewer lanes in use, moving word by word is quicker than transposing.
const MIN_TRANSPOSED_LANES: usize = 4;

/// One tile and its cells: row `r` of lane `l` is at `starts[l] + r·steps[l]`.
#[derive(Clone, Copy)]
pub(in crate::kernel::word) struct Strand {
    pub tile: *mut Row,
    pub lanes: usize,
    pub starts: [*mut u8; MAX_WORDS],
    pub steps: [isize; MAX_WORDS],
    /// Adjacent cells are moved as one block, through the first one's pointer. That pointer may
    /// access only its own slice, so the cells count as adjacent only if their slices end alike.
    pub slice_ends: [usize; MAX_WORDS],
}

impl Strand {
    /// Whether each cell of `next` comes right after the same cell of this one.
    fn is_followed_by(&self, next: &Self, cell_size: usize) -> bool {
        let follows = |lane: usize| {
            self.starts[lane].wrapping_add(cell_size) == next.starts[lane]
                && self.steps[lane] == next.steps[lane]
                && self.slice_ends[lane] == next.slice_ends[lane]
        };
        self.lanes == next.lanes && (0..self.lanes).all(follows)
    }
}

/// Strands that are moved together, so that cells which share a cache line are moved at one time.
#[derive(Default)]
pub(in crate::kernel::word) struct Moves {
    /// The lanes of a row are contiguous cells.
    pub(super) packed: Vec<Strand>,
    /// The rows of a lane are contiguous cells.
    pub(super) transposed: Vec<Strand>,
    /// *Braids*, one after the other. In a braid, each strand's cell comes right after the same
    /// cell of the strand before, as in the blocks of one column's LDE.
    pub(super) braided: Vec<Strand>,
    /// The strands in each braid: a power of two, from 2 to the words in a row.
    pub(super) braids: Vec<usize>,
    /// Moved word by word, a row at a time, as their lanes are closer together than their rows.
    pub(super) across: Vec<Strand>,
    /// Moved word by word, a lane at a time.
    pub(super) along: Vec<Strand>,
    /// Those that `finish` will put in one of the last three lists.
    pending: Vec<Strand>,
}

impl Moves {
    pub fn clear(&mut self) {
        let Self { packed, transposed, braided, braids, across, along, pending } = self;
        [packed, transposed, braided, across, along, pending].into_iter().for_each(Vec::clear);
        braids.clear();
    }

    /// `is_long` says that the strand has at least as many rows as a row has words.
    pub fn push(&mut self, strand: Strand, cell_size: usize, is_long: bool) {
        let (starts, steps) = (&strand.starts[..strand.lanes], &strand.steps[..strand.lanes]);
        let is_adjacent = |pair: &[*mut u8]| pair[0].wrapping_add(cell_size) == pair[1];
        let all_step = |by: isize| steps.iter().all(|&step| step == by);
        let is_one_slice =
            || strand.slice_ends[..strand.lanes].iter().all(|&end| end == strand.slice_ends[0]);
        let is_packed = starts.len() > 1 && starts.windows(2).all(is_adjacent) && is_one_slice();
        let list = if is_packed && all_step(steps[0]) {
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

    /// Finds the braids among the pending strands, after the last `push`. A row has `words` words.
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
