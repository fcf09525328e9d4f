//! An LDE produced one coset at a time.

use core::fmt;

use crate::dynamic::{Column, Field};
use crate::{Error, domain};

/// The `blowup` cosets of an LDE, from [`Lde::lde_cosets`](super::Lde::lde_cosets). Its memory does
/// not grow with the blowup.
pub struct Cosets {
    pub(super) inner: domain::Cosets,
    pub(super) field: Field,
}

impl Cosets {
    /// The number of cosets, which is the blowup.
    pub fn count(&self) -> usize {
        self.inner.count()
    }

    /// Where the rows of a coset stand in the whole LDE, in increasing order.
    pub fn positions(
        &self,
        coset: usize,
    ) -> Result<impl ExactSizeIterator<Item = usize> + use<>, Error> {
        self.inner.positions(coset)
    }

    /// Writes a coset to `out`, row by row: `size` rows of one value a column.
    pub fn write(&self, coset: usize, out: &mut Column<impl AsMut<[u64]>>) -> Result<(), Error> {
        self.inner.write(coset, self.field.cells_mut(out)?)
    }
}

impl fmt::Debug for Cosets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cosets").field("count", &self.count()).finish_non_exhaustive()
    }
}
