//! An LDE produced one coset at a time.

use core::fmt;
use core::marker::PhantomData;

use super::blocks::{Blocks, Input, TABLE_ROOM, write_blocks};
use crate::error::{check_index, check_length};
use crate::kernel::cast::components_mut;
use crate::kernel::memory::{ensure_room, zeros};
use crate::kernel::{Grid, GridMut, Order};
use crate::{EcfftField, Error, ValueOver};

/// The `blowup` cosets of an LDE, from [`Lde::lde_cosets`](crate::Lde::lde_cosets).
///
/// It holds the columns' coefficients, as large as the input. A coset's tables are built for
/// [`write`](Self::write) and dropped after it, so memory does not grow with the blowup.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{Lde, TraceDomain};
///
/// let domain = TraceDomain::<Fq>::new(4)?;
/// let column = [1, 1, 2, 3].map(Fq::from);
/// let whole = domain.lde(&column, 8)?;
///
/// let cosets = domain.lde_cosets(&[column], 8)?;
/// let mut rows = [Fq::from(0); 4];
/// for coset in 0..cosets.count() {
///     cosets.write(coset, &mut rows)?;
///     for (position, value) in cosets.positions(coset)?.zip(rows) {
///         assert_eq!(whole[position], value);
///     }
/// }
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
pub struct Cosets<F, E = F> {
    domain: Box<dyn Blocks<F>>,
    /// Column by column.
    coefficients: Vec<F>,
    log_blowup: u32,
    values: PhantomData<E>,
}

impl<F: EcfftField, E: ValueOver<F>> Cosets<F, E> {
    pub(super) fn new(
        domain: Box<dyn Blocks<F>>,
        values: Grid<F>,
        log_blowup: u32,
    ) -> Result<Self, Error> {
        let (geometry, size) = (domain.geometry(), domain.geometry().size());
        ensure_room::<F>(size, values.columns() + 2 * TABLE_ROOM)?;
        let mut coefficients = zeros(size * values.columns());
        if values.columns() > 0 {
            let values = values.part(0, 1, geometry.order);
            let coefficients = Some(GridMut::column_major(&mut coefficients, size));
            write_blocks(&*domain, Input::Values { values, coefficients }, log_blowup, []);
        }
        Ok(Self { domain, coefficients, log_blowup, values: PhantomData })
    }

    /// The number of cosets, which is the blowup.
    pub fn count(&self) -> usize {
        1 << self.log_blowup
    }

    /// Where the rows of a coset stand in the whole LDE, in the order that they are written, which
    /// is increasing.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if there is no such coset.
    pub fn positions(
        &self,
        coset: usize,
    ) -> Result<impl ExactSizeIterator<Item = usize> + use<F, E>, Error> {
        check_index(coset, self.count())?;
        let (geometry, count) = (self.domain.geometry(), self.count());
        let odd_rows = if geometry.order == Order::Mirrored { count - 1 - coset } else { coset };
        Ok((0..geometry.size()).map(move |row| row * count + [coset, odd_rows][row % 2]))
    }

    /// Writes a coset to `out`, row by row: `size` rows of one value a column.
    ///
    /// # Errors
    /// If there is no such coset, or `out` has another length.
    pub fn write(&self, coset: usize, out: &mut [E]) -> Result<(), Error> {
        check_index(coset, self.count())?;
        check_length(self.coefficients.len() / E::COMPONENTS, out.len())?;
        if out.is_empty() {
            return Ok(());
        }
        let geometry = self.domain.geometry();
        let coefficients = Grid::column_major(&self.coefficients, geometry.size());
        let rows = GridMut::row_major(components_mut(out), coefficients.columns());
        let network = self.domain.block_network(self.log_blowup, coset, false);
        let target = (rows.part(0, 1, geometry.order), Some(&*network));
        geometry.kernel.transform(Some(coefficients), None, None, vec![target]);
        Ok(())
    }
}

impl<F, E> fmt::Debug for Cosets<F, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cosets").field("log_blowup", &self.log_blowup).finish_non_exhaustive()
    }
}
