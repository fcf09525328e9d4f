//! Which rows a constraint reads, and so on which rows it can hold.

use core::ops::{BitOr, Range};

/// How far a constraint may read from its own row, either way.
pub(super) const MAX_OFFSET: usize = 63;

/// A set of offsets that includes 0. Bit `63 + j` stands for `j`, and bit 127 for any that is too far.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Offsets(u128);

impl Offsets {
    pub const OWN_ROW: Self = Self(1 << MAX_OFFSET);

    pub fn with(offset: isize) -> Self {
        let is_near = offset.unsigned_abs() <= MAX_OFFSET;
        Self::OWN_ROW | Self(1 << if is_near { MAX_OFFSET as isize + offset } else { 127 })
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The most rows that are read before the own one, and after it. The latter is above
    /// [`MAX_OFFSET`] if any offset is too far.
    pub fn reach(self) -> (usize, usize) {
        (MAX_OFFSET - self.0.trailing_zeros() as usize, self.0.ilog2() as usize - MAX_OFFSET)
    }

    /// The rows from which every offset stays within the first `usable_rows`. There may be none.
    pub fn rows_within(self, usable_rows: usize) -> Range<usize> {
        let (before, after) = self.reach();
        before..usable_rows.saturating_sub(after)
    }
}

impl BitOr for Offsets {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
