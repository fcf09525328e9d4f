//! A caller's matrix, by rows or by columns.

use crate::Error;
use crate::error::{check_columns, check_length, check_width};
use crate::field::{Cells, CellsMut, Grid, GridMut};

/// A matrix to read, in your own memory.
#[derive(Clone, Debug)]
pub struct Matrix<'a, T> {
    /// Row-major matrices that stand side by side.
    slices: Vec<&'a [T]>,
    /// The columns in each.
    slice_width: usize,
}

/// A matrix to write, in your own memory.
#[derive(Debug)]
pub struct MatrixMut<'a, T> {
    slices: Vec<&'a mut [T]>,
    slice_width: usize,
}

impl<'a, T> Matrix<'a, T> {
    /// One row after the other, each of `width` elements.
    pub fn by_rows(elements: &'a [T], width: usize) -> Self {
        Self { slices: vec![elements], slice_width: width }
    }

    /// Equally long columns. For columns that follow each other in one slice, pass its `chunks`.
    pub fn by_columns<C: AsRef<[T]> + ?Sized + 'a>(
        columns: impl IntoIterator<Item = &'a C>,
    ) -> Self {
        Self { slices: columns.into_iter().map(AsRef::as_ref).collect(), slice_width: 1 }
    }

    fn columns(&self) -> usize {
        self.slices.len() * self.slice_width
    }

    /// The number of rows, if an element takes `parts` of `T`. With no columns it is 0.
    fn rows(&self, parts: usize) -> Result<usize, Error> {
        let len = self.slices.first().map_or(0, |slice| slice.len());
        check_columns(len, self.slices.iter().map(|slice| slice.len()))?;
        let row_len = self.slice_width.saturating_mul(parts);
        check_length(len.checked_next_multiple_of(row_len).unwrap_or(0), len)?;
        Ok(len.checked_div(row_len).unwrap_or(0))
    }

    /// The view of the cells that `cast` gives for each slice, or `None` if there are no columns. An
    /// element takes `parts` of `T`, and makes `components` cells.
    pub(crate) fn grid(
        self,
        (parts, components): (usize, usize),
        cast: impl Fn(&'a [T]) -> Cells<'a>,
    ) -> Result<Option<Grid<'a>>, Error> {
        self.rows(parts)?;
        let cells = self.slices.iter().map(|&slice| cast(slice));
        let width = self.slice_width.saturating_mul(components);
        Ok((self.columns() > 0).then(|| Grid::side_by_side(cells, width)))
    }

    /// Fails unless this matrix can be transformed into `output`, as far as their widths go.
    pub(crate) fn check_width(&self, output: &MatrixMut<T>) -> Result<(), Error> {
        check_width(self.columns(), output.slices.len() * output.slice_width)
    }

    /// The first `rows` rows of each slice, or all that it has.
    pub(crate) fn leading_rows(&self, rows: usize, parts: usize) -> impl Iterator<Item = &'a [T]> {
        let len = rows.saturating_mul(self.slice_width).saturating_mul(parts);
        self.slices.iter().map(move |slice| &slice[..len.min(slice.len())])
    }

    /// The same arrangement of other slices.
    pub(crate) fn with_slices<'b>(&self, slices: &'b [Vec<T>]) -> Matrix<'b, T> {
        Matrix { slice_width: self.slice_width, ..Matrix::by_columns(slices) }
    }
}

impl<'a, T> MatrixMut<'a, T> {
    /// One row after the other, each of `width` elements.
    pub fn by_rows(elements: &'a mut [T], width: usize) -> Self {
        Self { slices: vec![elements], slice_width: width }
    }

    /// Equally long columns. For columns that follow each other in one slice, pass its `chunks_mut`.
    pub fn by_columns<C: AsMut<[T]> + ?Sized + 'a>(
        columns: impl IntoIterator<Item = &'a mut C>,
    ) -> Self {
        Self { slices: columns.into_iter().map(AsMut::as_mut).collect(), slice_width: 1 }
    }

    pub(crate) fn read(&self) -> Matrix<'_, T> {
        Matrix { slice_width: self.slice_width, ..Matrix::by_columns(&self.slices) }
    }

    /// As [`Matrix::grid`].
    pub(crate) fn grid(
        self,
        (parts, components): (usize, usize),
        cast: impl Fn(&'a mut [T]) -> CellsMut<'a>,
    ) -> Result<Option<GridMut<'a>>, Error> {
        self.read().rows(parts)?;
        let (has_columns, width) =
            (self.read().columns() > 0, self.slice_width.saturating_mul(components));
        Ok(has_columns.then(|| GridMut::side_by_side(self.slices.into_iter().map(cast), width)))
    }
}
