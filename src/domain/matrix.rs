//! The LDE and EXTEND of a caller's columns, with every check of shape and memory.

use super::{Blocks, Cosets, Pair, extend_blocks};
use crate::Error;
use crate::error::{check_columns, check_length, check_width};
use crate::field::{Cells, CellsMut, Column, Grid, GridMut};
use crate::memory::ensure_room;

/// Columns of values, each of which is `components` cells: more than one for an extension field.
pub(crate) struct Matrix<'a> {
    pub columns: Vec<Cells<'a>>,
    pub components: usize,
}

/// Columns to write, with the components of the input that they are for.
pub(crate) type MatrixMut<'a> = Vec<CellsMut<'a>>;

impl<'a> Matrix<'a> {
    /// One column a component, or `None` if there are no columns.
    pub fn grid(&self, rows: usize) -> Result<Option<Grid<'a>>, Error> {
        check_columns(rows, self.columns.iter().map(|column| column.len() / self.components))?;
        let grid = || Grid::side_by_side(self.columns.iter().copied(), self.components);
        Ok((!self.columns.is_empty()).then(grid))
    }

    fn width(&self) -> usize {
        self.columns.len() * self.components
    }

    fn output_grid<'b>(
        &self,
        out: MatrixMut<'b>,
        rows: usize,
    ) -> Result<Option<GridMut<'b>>, Error> {
        check_width(self.columns.len(), out.len())?;
        check_columns(rows, out.iter().map(|column| column.len() / self.components))?;
        Ok((!out.is_empty()).then(|| GridMut::side_by_side(out, self.components)))
    }

    /// The input's view and the LDE's number of rows.
    fn check_lde(
        &self,
        domain: &dyn Blocks,
        blowup: usize,
    ) -> Result<(Option<Grid<'a>>, usize), Error> {
        let values = self.grid(domain.size())?;
        domain.check_blowup(blowup).map(|_| (values, domain.size() * blowup))
    }

    fn ensure_lde_room(
        &self,
        domain: &dyn Blocks,
        rows: usize,
        new_width: usize,
    ) -> Result<(), Error> {
        let output = domain.geometry().kernel.field().bytes(rows).saturating_mul(new_width as u128);
        let tables = domain.lde_table_bytes((rows / domain.size()).ilog2());
        ensure_room(if self.columns.is_empty() { 0 } else { output.saturating_add(tables) })
    }

    pub fn lde_columns(&self, domain: &dyn Blocks, blowup: usize) -> Result<Vec<Column>, Error> {
        let (values, rows) = self.check_lde(domain, blowup)?;
        self.ensure_lde_room(domain, rows, self.width())?;
        let zeros = |column: &Cells| column.field().zeros(rows * self.components);
        let mut out: Vec<_> = self.columns.iter().map(zeros).collect::<Result<_, _>>()?;
        if let Some(values) = values {
            extend_blocks(domain, values, GridMut::side_by_side(&mut out, self.components), None)?;
        }
        Ok(out)
    }

    pub fn lde_columns_into(
        &self,
        domain: &dyn Blocks,
        blowup: usize,
        out: MatrixMut,
    ) -> Result<(), Error> {
        let (values, rows) = self.check_lde(domain, blowup)?;
        let Some((values, out)) = values.zip(self.output_grid(out, rows)?) else { return Ok(()) };
        self.ensure_lde_room(domain, rows, 0)?;
        extend_blocks(domain, values, out, None)
    }

    pub fn lde_rows(&self, domain: &dyn Blocks, blowup: usize) -> Result<Column, Error> {
        let (values, rows) = self.check_lde(domain, blowup)?;
        self.ensure_lde_room(domain, rows, self.width())?;
        let mut out = domain.geometry().kernel.field().zeros(rows * self.width())?;
        if let Some(values) = values {
            extend_blocks(domain, values, GridMut::row_major(&mut out, self.width()), None)?;
        }
        Ok(out)
    }

    pub fn lde_rows_into(
        &self,
        domain: &dyn Blocks,
        blowup: usize,
        out: CellsMut,
    ) -> Result<(), Error> {
        let (values, rows) = self.check_lde(domain, blowup)?;
        check_length(rows.saturating_mul(self.columns.len()), out.len() / self.components)?;
        let Some(values) = values else { return Ok(()) };
        self.ensure_lde_room(domain, rows, 0)?;
        extend_blocks(domain, values, GridMut::row_major(out, self.width()), None)
    }

    pub fn lde_cosets(&self, domain: &dyn Blocks, blowup: usize) -> Result<Cosets, Error> {
        let log_blowup = domain.check_blowup(blowup)?;
        Cosets::new(domain.cloned(), self.grid(domain.size())?, self.components, log_blowup)
    }

    /// EXTEND, into new columns.
    pub fn extend(&self, pair: &dyn Pair) -> Result<Vec<Column>, Error> {
        let (source, field) = (pair.source(), pair.source().geometry().kernel.field());
        self.grid(source.size())?;
        pair.check()?;
        ensure_room(field.bytes(source.size()) * self.width() as u128 + pair.table_bytes())?;
        let zeros = |column: &Cells| field.zeros(column.len());
        let mut out: Vec<_> = self.columns.iter().map(zeros).collect::<Result<_, _>>()?;
        self.extend_into(pair, out.iter_mut().map(Column::cells_mut).collect()).map(|()| out)
    }

    pub fn extend_into(&self, pair: &dyn Pair, out: MatrixMut) -> Result<(), Error> {
        let size = pair.source().size();
        let grids = self.grid(size)?.zip(self.output_grid(out, size)?);
        pair.check()?;
        if let Some((values, out)) = grids {
            ensure_room(pair.table_bytes())?;
            pair.extension()?.apply(values, out);
        }
        Ok(())
    }
}

impl<'a> From<Cells<'a>> for Matrix<'a> {
    fn from(column: Cells<'a>) -> Self {
        Self { columns: vec![column], components: 1 }
    }
}
