//! An LDE produced one coset at a time.

use super::blocks::{Blocks, Input, write_blocks};
use crate::Error;
use crate::error::{check_index, check_length};
use crate::field::{CellsMut, Column, Grid, GridMut, Order};
use crate::memory::ensure_room;

pub(crate) struct Cosets {
    domain: Box<dyn Blocks>,
    /// Column by column.
    coefficients: Column,
    components: usize,
    log_blowup: u32,
}

impl Cosets {
    pub(super) fn new(
        domain: Box<dyn Blocks>,
        values: Option<Grid>,
        components: usize,
        log_blowup: u32,
    ) -> Result<Self, Error> {
        let (geometry, size) = (domain.geometry(), domain.size());
        let (field, len) =
            (geometry.kernel.field(), size * values.as_ref().map_or(0, Grid::columns));
        ensure_room(
            field.bytes(len) + domain.network_bytes(usize::from(len > 0 && !domain.has_inverse())),
        )?;
        let mut coefficients = field.zeros(len)?;
        if let Some(values) = values {
            let values = values.part(0, 1, geometry.order);
            let coefficients = Some(GridMut::column_major(&mut coefficients, size));
            write_blocks(&*domain, Input::Values { values, coefficients }, log_blowup, [])?;
        }
        Ok(Self { domain, coefficients, components, log_blowup })
    }

    pub fn domain(&self) -> &dyn Blocks {
        &*self.domain
    }

    pub fn count(&self) -> usize {
        1 << self.log_blowup
    }

    /// Where the rows of a coset stand in the whole LDE.
    pub fn positions(
        &self,
        coset: usize,
    ) -> Result<impl ExactSizeIterator<Item = usize> + use<>, Error> {
        check_index(coset, self.count())?;
        let (order, count) = (self.domain.geometry().order, self.count());
        let odd_rows = if order == Order::Mirrored { count - 1 - coset } else { coset };
        Ok((0..self.domain.size()).map(move |row| row * count + [coset, odd_rows][row % 2]))
    }

    /// Writes a coset to `out`, row by row.
    pub fn write(&self, coset: usize, out: CellsMut) -> Result<(), Error> {
        check_index(coset, self.count())?;
        check_length(self.coefficients.len() / self.components, out.len() / self.components)?;
        if self.coefficients.is_empty() {
            return Ok(());
        }
        let (domain, geometry) = (&self.domain, self.domain.geometry());
        ensure_room(
            domain.network_bytes(usize::from(!domain.has_block_network(self.log_blowup, coset))),
        )?;
        let network = domain.block_network(self.log_blowup, coset, false)?;
        let coefficients = Grid::column_major(&self.coefficients, domain.size());
        let rows = GridMut::row_major(out, coefficients.columns());
        let target = (rows.part(0, 1, geometry.order), Some(&*network));
        geometry.kernel.transform(Some(coefficients), None, None, vec![target]);
        Ok(())
    }
}
