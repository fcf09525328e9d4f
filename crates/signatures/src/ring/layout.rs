//! Where everything stands in the trace. It depends on the number of keys and on nothing else.

use std::ops::Range;

/// One for each bit of `r`, highest first.
pub const ROWS: usize = 256;

/// Two columns each, `x` and `y`: the sum `A` before this row, the key `Q`, and the point `R`.
pub const SUM: usize = 0;
pub const KEY: usize = 2;
pub const NONCE: usize = 4;
/// The inverse of `R`'s x.
pub const INVERSE: usize = 6;
/// Three: the slopes of `A ± R`, of that plus `A`, and of the next row's sum less `Q`.
pub const SLOPES: usize = 7;
/// The value of `r`'s bits above this row.
pub const PREFIX: usize = 10;
/// 1 if this row adds `R`, and 0 if it subtracts it.
pub const SIGN: usize = 11;
/// Two: whether the bits above this row equal their bound's, for `r` and for the signs.
pub const TIED: usize = 12;
/// 0 up to the key's row, and 1 below it.
pub const PASSED: usize = 14;

/// The keys fill groups of [`ROWS`]. Up to two bits choose a group within a lane, which keeps the
/// degree at 4, and each lane but the first has a column that marks the key's row.
#[derive(Clone, Copy)]
pub struct Layout {
    bits: usize,
    lanes: usize,
}

impl Layout {
    pub fn new(keys: usize) -> Self {
        let groups = keys.div_ceil(ROWS);
        let bits = groups.next_power_of_two().ilog2().min(2) as usize;
        Self { bits, lanes: groups.div_ceil(1 << bits) }
    }

    pub fn groups_per_lane(self) -> usize {
        1 << self.bits
    }

    pub fn groups(self) -> usize {
        self.lanes << self.bits
    }

    /// The columns of the bits that choose a group, lowest first.
    pub fn group_bits(self) -> Range<usize> {
        PASSED + 1..PASSED + 1 + self.bits
    }

    /// The columns of the lanes from the second on.
    pub fn lane_marks(self) -> Range<usize> {
        self.group_bits().end..self.width()
    }

    pub fn width(self) -> usize {
        PASSED + self.bits + self.lanes
    }
}
