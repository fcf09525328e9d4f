//! The LDE of one segment of a trace, stored row by row.

use crate::domain::{ensure_lde_room, extend_blocks};
use crate::kernel::memory::zeros;
use crate::kernel::{Grid, GridMut, Order};
use crate::{EcfftField, Error, Lde};

pub(crate) struct Segment<F> {
    /// The LDE, then its first `blowup` rows again, so that every row has a next row after it.
    cells: Vec<F>,
    width: usize,
    blowup: usize,
}

impl<F: EcfftField> Segment<F> {
    /// Also returns each column's coefficients, in bit-reversed order. The caller has checked the
    /// blowup, and that the columns fit the domain.
    pub fn extend<D: Lde<F>>(
        domain: &D,
        columns: &[&[F]],
        blowup: usize,
    ) -> Result<(Self, Vec<Vec<F>>), Error> {
        let (size, width) = (domain.size(), columns.len());
        // The coefficients and a Merkle tree take their share too.
        ensure_lde_room::<F>(
            size,
            blowup,
            width + width.div_ceil(blowup) + 64usize.div_ceil(size_of::<F>()),
        )?;
        let mut coefficients: Vec<Vec<F>> = columns.iter().map(|_| zeros(size)).collect();
        let segment = Self::fill(size, width, blowup, |rows| {
            let kept = GridMut::of_columns(coefficients.iter_mut().map(Vec::as_mut_slice));
            extend_blocks(domain, Grid::of_columns(columns.iter().copied()), rows, Some(kept));
        });
        Ok((segment, coefficients))
    }

    pub fn fill(size: usize, width: usize, blowup: usize, write: impl FnOnce(GridMut<F>)) -> Self {
        let (len, mut cells) = (size * blowup * width, zeros((size + 1) * blowup * width));
        write(GridMut::row_major(&mut cells[..len], width));
        cells.copy_within(..blowup * width, len);
        Self { cells, width, blowup }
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
    pub fn block(&self, index: usize) -> [Grid<'_, F>; 2] {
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
