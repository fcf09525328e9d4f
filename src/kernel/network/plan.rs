//! How a network of `2^log_n` rows is cut into passes over memory, and a pass into stages.

use crate::kernel::arithmetic::{MAX_LANES, Spec};
use crate::kernel::pass::Pass;

/// A tile has at most `2^MAX_LOG_TILE` rows, so that two tiles fit in the second-level cache.
pub(in crate::kernel) const MAX_LOG_TILE: u32 = 10;

/// From this size on, a single column has enough independent lines to fill the lanes.
const MIN_LOG_SPLIT: u32 = 6;

/// The passes, narrowest layers first. Every stride but the first is a multiple of 8, so a later
/// pass can put neighbouring phases in the lanes.
pub(super) fn passes(log_n: u32) -> Vec<Pass> {
    if log_n < MIN_LOG_SPLIT {
        return vec![Pass::narrowest(log_n)];
    }
    let count = log_n.div_ceil(MAX_LOG_TILE).max(2);
    // The narrowest pass is the cheapest, as all its lines have the same twiddles. So it takes two
    // layers more than half, within two limits. It leaves at least 16 lines, to fill the lanes of
    // several threads. And since tiles of more than 2^8 rows crowd the cache, it takes more than 8
    // layers only where the next pass would otherwise have to: from `log_n = 17` on.
    let narrowest = match log_n {
        // At these sizes both passes can have tiles of a single stage, which is quicker still.
        11 | 12 => MAX_LONE_STAGE_LAYERS,
        _ => (log_n / 2 + 2).min(log_n - 4).min(log_n.max(16) - 8).clamp(3, MAX_LOG_TILE),
    };
    // The other passes share the remaining layers evenly.
    let mut passes = vec![Pass::narrowest(narrowest)];
    let mut log_stride = narrowest;
    for left in (1..count).rev() {
        let log_rows = (log_n - log_stride).div_ceil(left);
        passes.push(Pass { log_stride, log_rows });
        log_stride += log_rows;
    }
    passes
}

const MAX_STAGE_LAYERS: u32 = 5;

/// A tile that is a single stage uses each twiddle once. It needs no cache for their multiples, and
/// so has room for more rows.
const MAX_LONE_STAGE_LAYERS: u32 = 6;

/// How much of the first-level cache a group and its twiddles may take, per lane, counting at least
/// four lanes. Processors with wider registers have larger and quicker caches.
const STAGE_BYTES_PER_LANE: usize = 8 << 10;

/// Layers `low` to `low + layers − 1` of a tile.
///
/// A stage is to a tile what a pass is to a column. It splits the tile into independent *groups*,
/// each small enough for the first-level cache:
///
/// ```text
/// group (block, phase) = the rows  block·2^end + phase + i·2^low,  for i < 2^layers
/// ```
///
/// The groups of one phase share their twiddles.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub low: u32,
    pub layers: u32,
}

impl Stage {
    pub fn phases(self) -> usize {
        1 << self.low
    }

    pub fn rows(self) -> usize {
        1 << self.layers
    }

    /// The layer after its last.
    pub fn end(self) -> u32 {
        self.low + self.layers
    }
}

/// The stages of a tile of `2^log_rows` rows, narrowest first.
pub(super) fn stages(log_rows: u32, spec: Spec) -> Vec<Stage> {
    let bytes = STAGE_BYTES_PER_LANE * spec.lanes.max(4);
    // The most layers whose group fits, if each of its rows takes the room of this many.
    let fitting = |rows: usize| (bytes / (rows * spec.row_bytes)).max(4).ilog2();
    if log_rows <= fitting(3).min(MAX_LONE_STAGE_LAYERS).min(spec.max_plain_layers) {
        return vec![Stage { low: 0, layers: log_rows }];
    }
    // The widest stage has one block, so it uses each twiddle once and multiples cannot speed it
    // up. With fewer than 8 lanes, a layer without multiples costs more than an extra stage does,
    // so stages are kept shorter there.
    let has_few_lanes = spec.multiples > 0 && spec.lanes < MAX_LANES;
    let most = fitting(spec.multiples + 1).min(MAX_STAGE_LAYERS - u32::from(has_few_lanes));
    // Without multiples to hold, the widest stage has room for one more layer.
    let widest = (most + 1).min(MAX_STAGE_LAYERS - 1).max(most).min(spec.max_plain_layers);
    let (mut stages, mut low) = (Vec::new(), 0);
    loop {
        let left = log_rows - low;
        let layers = if left <= widest { left } else { most.min(left / 2) };
        stages.push(Stage { low, layers });
        low += layers;
        if low == log_rows {
            return stages;
        }
    }
}
