//! The low-degree extension, for every kind of domain.

use core::slice;

use super::Cosets;
use crate::Error;
use crate::domain::Blocks;
use crate::dynamic::{Column, Field};

/// A face of a core domain. Being private, this trait also seals the public ones.
pub(super) trait HasBlocks: Send + Sync {
    fn blocks(&self) -> &dyn Blocks;

    /// The caller has checked the blowup.
    fn grown(&self, log_blowup: u32) -> Self;
}

/// The low-degree extension (LDE): from values on a domain to the values of the same function on
/// the domain that is `blowup` times as large. [The typed trait](crate::Lde) gives the costs and
/// the errors.
#[allow(private_bounds)]
pub trait Lde: HasBlocks + Clone + 'static {
    /// The field of the values.
    fn field(&self) -> &Field;

    /// The number of points, a power of two.
    fn size(&self) -> usize {
        self.blocks().size()
    }

    /// The base-2 logarithm of the size.
    fn log_size(&self) -> u32 {
        self.size().ilog2()
    }

    /// The domain on which an LDE by `blowup` lies.
    fn lde_domain(&self, blowup: usize) -> Result<Self, Error> {
        self.blocks().check_blowup(blowup).map(|log_blowup| self.grown(log_blowup))
    }

    /// Extends one column.
    fn lde(&self, values: &Column<impl AsRef<[u64]>>, blowup: usize) -> Result<Column, Error> {
        self.lde_rows(slice::from_ref(values), blowup)
    }

    /// Extends one column into `out`, of `blowup·size` values.
    fn lde_into(
        &self,
        values: &Column<impl AsRef<[u64]>>,
        blowup: usize,
        out: &mut Column<impl AsMut<[u64]>>,
    ) -> Result<(), Error> {
        self.lde_rows_into(slice::from_ref(values), blowup, out)
    }

    /// Extends many columns, to as many columns.
    fn lde_columns(
        &self,
        columns: &[Column<impl AsRef<[u64]>>],
        blowup: usize,
    ) -> Result<Vec<Column>, Error> {
        let field = self.field();
        Ok(field.columns(field.matrix(columns)?.lde_columns(self.blocks(), blowup)?))
    }

    /// Extends many columns into `out`: as many columns, of `blowup·size` values each.
    fn lde_columns_into(
        &self,
        columns: &[Column<impl AsRef<[u64]>>],
        blowup: usize,
        out: &mut [Column<impl AsMut<[u64]>>],
    ) -> Result<(), Error> {
        let field = self.field();
        field.matrix(columns)?.lde_columns_into(self.blocks(), blowup, field.matrix_mut(out)?)
    }

    /// Extends many columns to one matrix, stored row by row, as a prover hashes it.
    fn lde_rows(
        &self,
        columns: &[Column<impl AsRef<[u64]>>],
        blowup: usize,
    ) -> Result<Column, Error> {
        let field = self.field();
        Ok(field.column(field.matrix(columns)?.lde_rows(self.blocks(), blowup)?))
    }

    /// Extends many columns into `out`, row by row: `blowup·size` rows of one value a column.
    fn lde_rows_into(
        &self,
        columns: &[Column<impl AsRef<[u64]>>],
        blowup: usize,
        out: &mut Column<impl AsMut<[u64]>>,
    ) -> Result<(), Error> {
        let field = self.field();
        field.matrix(columns)?.lde_rows_into(self.blocks(), blowup, field.cells_mut(out)?)
    }

    /// Prepares an LDE that is produced `size` rows at a time, for one too large for memory.
    fn lde_cosets(
        &self,
        columns: &[Column<impl AsRef<[u64]>>],
        blowup: usize,
    ) -> Result<Cosets, Error> {
        let inner = self.field().matrix(columns)?.lde_cosets(self.blocks(), blowup)?;
        Ok(Cosets { inner, field: self.field().clone() })
    }
}
