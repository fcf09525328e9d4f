//! Where the private values and the masks lie in the committed vector.
//!
//! ```text
//!                 data columns       mask column
//! padding row     random …           random       every `gap`-th row, from row 0 on
//! square rows     R …                R            the first `columns` of the other rows
//! data rows       private values …   random       column by column, with zeros after the last
//! ```
//!
//! The padding rows are the coefficients of the network's first twiddles, so any `padding` symbols
//! of a column's codeword are uniform. The *data* are the private wires, the three blinding wires,
//! and the coefficients of the sumcheck's mask.

use core::ops::Range;

use crate::Error;
use crate::multilinear::plan::{Dimensions, max_queries};

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub matrix: Dimensions,
    /// The number of padding rows: a power of two, and no fewer than the queries.
    pub padding: usize,
}

/// Consecutive data in consecutive cells.
pub(super) struct Run {
    pub data: Range<usize>,
    pub cells: Range<usize>,
}

impl Layout {
    pub fn new(data: usize, bits: u32, max_log_size: u32) -> Result<Self, Error> {
        let padding = max_queries(bits).next_power_of_two();
        // The square takes a row from each column, so the room is `(columns − 1)·(free − columns)`.
        // That grows until the square has half of the free rows.
        let columns_at = |height: usize| {
            let free = height.checked_sub(padding).filter(|&free| free >= padding)?;
            let holds_data =
                |&columns: &usize| (columns - 1).saturating_mul(free - columns) >= data;
            (2..=free / 2).find(holds_data)
        };
        Ok(Self { matrix: Dimensions::first(max_log_size, &columns_at)?, padding })
    }

    fn gap(&self) -> usize {
        self.matrix.height() / self.padding
    }

    /// The data that one column holds.
    pub fn data_rows(&self) -> usize {
        self.matrix.height() - self.padding - self.matrix.columns
    }

    /// The cell in a column's `index`-th row that is not padding.
    fn free_cell(&self, column: usize, index: usize) -> usize {
        (column << self.matrix.log_height) + index + index / (self.gap() - 1) + 1
    }

    /// Column by column, without the mask column.
    pub fn padding_cells(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.mask_column().start).step_by(self.gap())
    }

    pub fn mask_column(&self) -> Range<usize> {
        self.matrix.len() - self.matrix.height()..self.matrix.len()
    }

    pub fn square_cell(&self, row: usize, column: usize) -> usize {
        self.free_cell(column, row)
    }

    pub fn data_cell(&self, index: usize) -> usize {
        self.free_cell(index / self.data_rows(), self.matrix.columns + index % self.data_rows())
    }

    /// Cuts `data` at each padding row. Every column begins with one.
    pub fn runs(&self, mut data: Range<usize>) -> impl Iterator<Item = Run> {
        core::iter::from_fn(move || {
            let cell = (!data.is_empty()).then(|| self.data_cell(data.start))?;
            let len = data.len().min(self.gap() - cell % self.gap());
            data.start += len;
            Some(Run { data: data.start - len..data.start, cells: cell..cell + len })
        })
    }
}
