//! The LDE of one segment of a trace, stored row by row.

use crate::domain::{Blocks, extend_blocks};
use crate::field::{Column, Field, Grid, GridMut, Order};
use crate::memory::ensure_room;
use crate::{EcfftField, Error};

pub(crate) struct Segment<F> {
    /// The LDE, then its first `blowup` rows again, so that every row has a next row after it.
    cells: Vec<F>,
    width: usize,
    blowup: usize,
}

impl<F: EcfftField> Segment<F> {
    /// Also returns each column's coefficients, in bit-reversed order. The caller has checked the
    /// blowup, and that the columns fit the domain.
    pub fn extend(
        domain: &dyn Blocks,
        columns: &[&[F]],
        blowup: usize,
    ) -> Result<(Self, Vec<Vec<F>>), Error> {
        let (field, size, width) = (domain.geometry().kernel.field(), domain.size(), columns.len());
        // The coefficients and a Merkle tree take their share too.
        let cells = field.bytes(size) * (blowup as u128 + 1) * width as u128;
        ensure_room(cells + 64 * (size * blowup) as u128 + domain.lde_table_bytes(blowup.ilog2()))?;
        let mut coefficients: Vec<_> =
            columns.iter().map(|_| field.zeros(size)).collect::<Result<_, _>>()?;
        let segment = Self::fill(field, size, width, blowup, |rows| {
            let kept = GridMut::of_columns(&mut coefficients);
            extend_blocks(domain, Grid::of_columns(columns.iter().copied()), rows, Some(kept))
        })?;
        Ok((segment, coefficients.into_iter().map(Column::into_vec).collect()))
    }

    pub fn fill(
        field: &Field,
        size: usize,
        width: usize,
        blowup: usize,
        write: impl FnOnce(GridMut) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let (len, mut cells) =
            (size * blowup * width, field.zeros((size + 1) * blowup * width)?.into_vec());
        write(GridMut::row_major(&mut cells[..len], width))?;
        cells.copy_within(..blowup * width, len);
        Ok(Self { cells, width, blowup })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The LDE's rows.
    pub fn cells(&self) -> &[F] {
        &self.cells[..self.cells.len() - self.blowup * self.width]
    }

    /// The next row of each of the LDE's rows.
    fn next_cells(&self) -> &[F] {
        &self.cells[self.blowup * self.width..]
    }

    /// One block of an LDE on a curve, in the network's order, and the next row of each of its rows.
    pub fn block(&self, index: usize) -> [Grid<'_>; 2] {
        [self.cells(), self.next_cells()].map(|cells| {
            Grid::row_major(cells, self.width).part(index, self.blowup, Order::Mirrored)
        })
    }

    pub fn row(&self, position: usize) -> &[F] {
        &self.cells()[position * self.width..][..self.width]
    }

    pub fn next_row(&self, position: usize) -> &[F] {
        &self.next_cells()[position * self.width..][..self.width]
    }
}
