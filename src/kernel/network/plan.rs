//! How a network of `2^log_n` rows is cut into passes over memory.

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
    let mut passes = Vec::new();
    let mut log_stride = 0;
    for left in (1..=count).rev() {
        let share = (log_n - log_stride).div_ceil(left);
        // Layers run two at a time, so round up to even while the other passes keep three each.
        let even = share.next_multiple_of(2);
        let log_rows = if log_stride + even + 3 * (left - 1) <= log_n { even } else { share };
        passes.push(Pass { log_stride, log_rows });
        log_stride += log_rows;
    }
    passes
}
