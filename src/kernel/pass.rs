//! What the three butterfly networks (`network`, `network::short` and `word::network`) share.

use core::any::Any;

use crate::field::Layout;

/// A table in the form of the engine that built it.
pub(super) type AnyTable = dyn Any + Send + Sync;

/// What a table's entries are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Entry `d + j` is the twiddle of pair `j` in each block of the layer that pairs rows `d` apart.
    Twiddles,
    /// Entry `i` multiplies row `i`, before an inverse network or after a forward one.
    Weights,
}

/// Consecutive layers that run in one sweep over memory: those that pair rows `stride`, `2·stride`,
/// …, `span/2` apart.
///
/// These layers never mix rows that differ modulo `stride`, or that lie in different blocks of `span`
/// rows. So each column falls apart into independent *lines*:
///
/// ```text
/// line (block, phase) = the rows  block·span + phase + i·stride,  for i < rows
/// ```
///
/// Lines of the same *phase* have the same twiddles.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub log_stride: u32,
    pub log_rows: u32,
}

impl Pass {
    /// All layers of a network of `2^log_n` rows, which is also the narrowest pass of a larger one.
    pub fn narrowest(log_n: u32) -> Self {
        Self { log_stride: 0, log_rows: log_n }
    }

    pub fn stride(self) -> usize {
        1 << self.log_stride
    }

    /// The rows in a line.
    pub fn rows(self) -> usize {
        1 << self.log_rows
    }

    /// The rows in a block, which holds one line of each phase.
    pub fn span(self) -> usize {
        self.stride() << self.log_rows
    }

    /// The first row of a column's line number `index`, counting phases first and then blocks.
    pub fn first_row(self, index: usize) -> usize {
        (index >> self.log_stride) * self.span() + (index & (self.stride() - 1))
    }
}

/// Whether one column in each lane leaves at most about a fifth of the lanes idle.
pub(super) fn fills_lanes(columns: usize, lanes: usize) -> bool {
    columns.is_multiple_of(lanes) || columns >= 4 * lanes
}

/// The source or one target of a transform: a matrix of values with its domain's tables, or a matrix
/// of coefficients, which has none. A side with weights also has twiddles.
pub(super) struct Side<'a, T: ?Sized> {
    pub layout: &'a Layout,
    pub twiddles: Option<&'a T>,
    pub weights: Option<&'a T>,
}

impl<T: ?Sized> Copy for Side<'_, T> {}

impl<T: ?Sized> Clone for Side<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, T> Side<'a, T> {
    /// A matrix that is only read or written.
    pub fn bare(layout: &'a Layout) -> Self {
        Self { layout, twiddles: None, weights: None }
    }

    /// Weights multiply the values, which only the widest pass sees.
    pub fn weights_of(&self, pass: Pass) -> Option<&'a T> {
        self.weights.filter(|_| pass.span() == self.layout.rows)
    }
}

impl<'a> Side<'a, AnyTable> {
    pub fn downcast<T: 'static>(&self) -> Side<'a, T> {
        let typed = |table: &'a AnyTable| table.downcast_ref().expect("the table is this engine's");
        let (twiddles, weights) = (self.twiddles.map(typed), self.weights.map(typed));
        Side { layout: self.layout, twiddles, weights }
    }
}
