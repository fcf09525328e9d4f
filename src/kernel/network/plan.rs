//! How a network of `2^log_n` rows is cut into passes over memory, and a pass into stages.

use crate::kernel::arithmetic::{MAX_LANES, Shape};

/// A tile has at most `2^MAX_LOG_TILE` rows, so that two tiles fit in the second-level cache.
pub(in crate::kernel) const MAX_LOG_TILE: u32 = 10;

/// From this size on, a single column has enough independent lines to fill the lanes.
const MIN_LOG_SPLIT: u32 = 6;

/// The layers that pair rows `2^log_stride` to `2^(log_stride + log_rows − 1)` apart.
///
/// They split the rows into independent *lines* of `2^log_rows` rows, `2^log_stride` apart. Lines
/// with the same *phase*, their first row modulo the stride, have the same twiddles.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Pass {
    pub log_stride: u32,
    pub log_rows: u32,
}

impl Pass {
    pub fn whole(log_n: u32) -> Self {
        Self { log_stride: 0, log_rows: log_n }
    }

    pub fn stride(self) -> usize {
        1 << self.log_stride
    }

    pub fn rows(self) -> usize {
        1 << self.log_rows
    }

    /// The rows in a block, which holds one line of each phase.
    pub fn span(self) -> usize {
        self.stride() << self.log_rows
    }
}

/// The passes, narrowest layers first. Every stride but the first is a multiple of 8.
pub(in crate::kernel) fn passes(log_n: u32) -> Vec<Pass> {
    if log_n < MIN_LOG_SPLIT {
        return vec![Pass::whole(log_n)];
    }
    let count = log_n.div_ceil(MAX_LOG_TILE).max(2);
    // The narrowest pass is the cheapest, as all its lines have the same twiddles. It takes as many
    // layers as leave it lines for every lane of several threads. Larger tiles crowd the cache, so it
    // takes more than 8 only of what is past 16.
    let narrowest = match log_n {
        // Tiles of one stage are quicker still.
        11 | 12 => MAX_LONE_STAGE_LAYERS,
        _ => (log_n / 2 + 2).min(log_n - 4).min(log_n.max(16) - 8).clamp(3, MAX_LOG_TILE),
    };
    let mut passes = vec![Pass::whole(narrowest)];
    let mut log_stride = narrowest;
    for left in (1..count).rev() {
        let log_rows = (log_n - log_stride).div_ceil(left);
        passes.push(Pass { log_stride, log_rows });
        log_stride += log_rows;
    }
    passes
}

const MAX_STAGE_LAYERS: u32 = 5;

/// A tile of one stage keeps no multiples of its own for each lane, and so has room for more rows.
const MAX_LONE_STAGE_LAYERS: u32 = 6;

/// What a stage's group and twiddles may take, for each lane of four or more. Processors with wider
/// registers have larger and quicker caches.
const STAGE_BYTES_PER_LANE: usize = 8 << 10;

/// Layers `low` to `low + layers − 1` of a tile.
///
/// As a pass splits a network into lines, a stage splits a tile into *groups* of `2^layers` rows,
/// `2^low` apart, which fit in the first-level cache. The groups of one phase share their twiddles.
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

    pub fn end(self) -> u32 {
        self.low + self.layers
    }
}

/// The stages of a tile of `2^log_rows` rows, narrowest first.
pub(super) fn stages(log_rows: u32, shape: Shape) -> Vec<Stage> {
    let bytes = STAGE_BYTES_PER_LANE * shape.lanes.max(4);
    let fitting = |rows: usize| (bytes / (rows * shape.row_bytes)).max(4).ilog2();
    if log_rows <= fitting(3).min(MAX_LONE_STAGE_LAYERS) {
        return vec![Stage { low: 0, layers: log_rows }];
    }
    // The widest stage uses each twiddle once, so it has no multiples. With few lanes that costs
    // more than another stage does.
    let is_short = shape.multiples > 0 && shape.lanes < MAX_LANES;
    let most = fitting(shape.multiples + 1).min(MAX_STAGE_LAYERS - u32::from(is_short));
    let widest = (most + 1).min(MAX_STAGE_LAYERS - 1).max(most);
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
