//! The sizes that transforms come in.

/// The fewest points of a transform: two of the widest vectors.
pub(super) const MIN_SIZE: usize = 16;

/// A truncated transform has a whole number of these parts of the full one.
const PARTS: usize = 16;

/// Below this size, truncation saves less than its extra passes cost.
const MIN_TRUNCATED_SIZE: usize = 128;

/// The points at which factors are evaluated: the first `len` of the `size`-th roots of unity.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Shape {
    size: usize,
    len: usize,
}

impl Shape {
    /// For products modulo `x^n − 1`, where `n` is the least power of two from `min_len` and 16 on.
    pub(crate) fn cyclic(min_len: usize) -> Self {
        // No memory holds the largest power of two, so allocation refuses it.
        let size = min_len.clamp(MIN_SIZE, 1 << (usize::BITS - 1)).next_power_of_two();
        Self { size, len: size }
    }

    /// For results of at most `min_len` coefficients, by a truncated transform whose cost grows
    /// smoothly. A longer result is not reduced modulo `x^n − 1`, but comes out meaningless.
    pub(crate) fn linear(min_len: usize) -> Self {
        let whole @ Self { size, .. } = Self::cyclic(min_len);
        let len = min_len.min(size).next_multiple_of((size / PARTS).max(MIN_SIZE));
        let is_worthwhile = size >= MIN_TRUNCATED_SIZE && len < size - size / PARTS;
        if is_worthwhile { Self { size, len } } else { whole }
    }

    /// The number of points.
    pub(crate) fn len(self) -> usize {
        self.len
    }

    pub(super) fn size(self) -> usize {
        self.size
    }

    /// The most coefficients that a factor may have.
    pub(super) fn capacity(self) -> usize {
        if self.len == self.size { self.size.saturating_mul(2) } else { self.len }
    }
}
