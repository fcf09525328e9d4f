//! The LDE of one segment of a trace, stored row by row.

use crate::Error;
use crate::domain::{Blocks, Input, write_blocks};
use crate::field::{Cells, Column, Field, Grid, GridMut, Order};
use crate::memory::ensure_room;

pub(crate) struct LdeRows {
    /// The LDE, then its first `blowup` rows again, so that every row has a next row after it.
    cells: Column,
    width: usize,
    blowup: usize,
}

impl LdeRows {
    /// Fails unless there is room for the LDE, its tables, a Merkle tree, and `copies` matrices of
    /// the trace's own size.
    pub fn ensure_room(
        domain: &dyn Blocks,
        width: usize,
        blowup: usize,
        copies: usize,
    ) -> Result<(), Error> {
        let (field, size) = (domain.geometry().kernel.field(), domain.size());
        let cells = field.bytes(size) * (blowup + copies) as u128 * width as u128;
        ensure_room(cells + 64 * (size * blowup) as u128 + domain.lde_table_bytes(blowup.ilog2()))
    }

    pub fn fill(
        field: &Field,
        size: usize,
        width: usize,
        blowup: usize,
        write: impl FnOnce(GridMut) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let mut cells = field.zeros((size + 1) * blowup * width)?;
        let [mut rows, mut repeated] = cells.cells_mut().split_at(size * blowup * width);
        write(GridMut::row_major(rows.reborrow(), width))?;
        repeated.copy_from(rows.read().range(..blowup * width));
        Ok(Self { cells, width, blowup })
    }

    /// From each column's coefficients, in bit-reversed order.
    pub fn evaluate(domain: &dyn Blocks, coefficients: Grid, blowup: usize) -> Result<Self, Error> {
        let geometry = domain.geometry();
        Self::fill(geometry.kernel.field(), domain.size(), coefficients.columns(), blowup, |rows| {
            let blocks = rows.parts(blowup, geometry.order).into_iter().enumerate();
            write_blocks(domain, Input::Coefficients(coefficients), blowup.ilog2(), blocks)
        })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The LDE's rows.
    #[inline]
    pub fn cells(&self) -> Cells<'_> {
        self.cells.range(..self.cells.len() - self.blowup * self.width)
    }

    /// The next row of each of the LDE's rows.
    #[inline]
    pub fn next_cells(&self) -> Cells<'_> {
        self.cells.range(self.blowup * self.width..)
    }

    /// One block of an LDE on a curve, in the network's order, and the next row of each of its rows.
    pub fn block(&self, index: usize) -> [Grid<'_>; 2] {
        [self.cells(), self.next_cells()].map(|cells| {
            Grid::row_major(cells, self.width).part(index, self.blowup, Order::Mirrored)
        })
    }
}
