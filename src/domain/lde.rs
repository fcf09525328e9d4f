//! The public face of the low-degree extension, for every kind of domain.

use super::blocks::{Blocks, check_blowup, ensure_lde_room, extend_blocks};
use super::cosets::Cosets;
use crate::error::{check_columns, check_length, check_width};
use crate::kernel::cast::components_mut;
use crate::kernel::memory::zeros;
use crate::kernel::{Grid, GridMut};
use crate::{Backend, EcfftField, Error, ValueOver};

/// The low-degree extension (LDE): from values on a domain to the values of the same function on
/// the domain that is `blowup` times as large.
///
/// [`PolyDomain`](crate::PolyDomain), [`TraceDomain`](crate::TraceDomain) and
/// [`Radix2Domain`](crate::Radix2Domain) have it. Values are in natural order, and may lie in an
/// extension of `F`. A column of `n` values takes about `blowup·(n/2)·log n` multiplications.
///
/// Tables are built by the first call that needs them, and kept until the domain and the domains
/// derived from it are dropped. After that call, the `_into` forms allocate only a few tiles a thread,
/// of 16,384 elements at most.
///
/// # Errors
/// Every method fails if the blowup is no power of two, if a length does not match the domain, or
/// if the larger domain is past the curve's limit. Those that allocate their result also fail if it
/// and the tables cannot fit in memory.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{Domain, Lde, PolyDomain};
///
/// let domain = PolyDomain::<Fq>::new(8)?;
/// let cubes: Vec<Fq> = domain.elements().map(|x| x * x * x).collect();
/// let extended = domain.lde(&cubes, 4)?;
/// assert!(domain.lde_domain(4)?.elements().map(|x| x * x * x).eq(extended));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
pub trait Lde<F: EcfftField>: Blocks<F> + Clone + 'static {
    /// The number of points, a power of two.
    fn size(&self) -> usize {
        self.geometry().size()
    }

    /// The base-2 logarithm of the size.
    fn log_size(&self) -> u32 {
        self.geometry().log_size
    }

    /// The kernel in use.
    fn backend(&self) -> Backend {
        self.geometry().kernel.backend()
    }

    /// The domain on which an LDE by `blowup` lies.
    fn lde_domain(&self, blowup: usize) -> Result<Self, Error> {
        Ok(self.grown(check_blowup(self, blowup)?))
    }

    /// Extends one column.
    fn lde<E: ValueOver<F>>(&self, values: &[E], blowup: usize) -> Result<Vec<E>, Error> {
        self.lde_rows(&[values], blowup)
    }

    /// Extends one column into `out`, of `blowup·size` values.
    fn lde_into<E: ValueOver<F>>(
        &self,
        values: &[E],
        blowup: usize,
        out: &mut [E],
    ) -> Result<(), Error> {
        self.lde_rows_into(&[values], blowup, out)
    }

    /// Extends many columns, to as many columns.
    fn lde_columns<E: ValueOver<F>>(
        &self,
        columns: &[impl AsRef<[E]>],
        blowup: usize,
    ) -> Result<Vec<Vec<E>>, Error> {
        let (_, rows) = check_input(self, columns, blowup, true)?;
        let mut out: Vec<_> = columns.iter().map(|_| zeros(rows)).collect();
        self.lde_columns_into(columns, blowup, &mut out).map(|()| out)
    }

    /// Extends many columns into `out`: as many columns, of `blowup·size` values each.
    fn lde_columns_into<E: ValueOver<F>>(
        &self,
        columns: &[impl AsRef<[E]>],
        blowup: usize,
        out: &mut [impl AsMut<[E]>],
    ) -> Result<(), Error> {
        let (values, rows) = check_input(self, columns, blowup, false)?;
        let out = writable_columns(out, columns.len(), rows)?;
        if !columns.is_empty() {
            extend_blocks(self, values, out, None);
        }
        Ok(())
    }

    /// Extends many columns to one matrix, stored row by row, as a prover hashes it.
    fn lde_rows<E: ValueOver<F>>(
        &self,
        columns: &[impl AsRef<[E]>],
        blowup: usize,
    ) -> Result<Vec<E>, Error> {
        let (_, rows) = check_input(self, columns, blowup, true)?;
        let mut out = zeros(rows * columns.len());
        self.lde_rows_into(columns, blowup, &mut out).map(|()| out)
    }

    /// Extends many columns into `out`, row by row: `blowup·size` rows of one value a column.
    fn lde_rows_into<E: ValueOver<F>>(
        &self,
        columns: &[impl AsRef<[E]>],
        blowup: usize,
        out: &mut [E],
    ) -> Result<(), Error> {
        let (values, rows) = check_input(self, columns, blowup, false)?;
        check_length(rows.saturating_mul(columns.len()), out.len())?;
        if !columns.is_empty() {
            let out = GridMut::row_major(components_mut(out), values.columns());
            extend_blocks(self, values, out, None);
        }
        Ok(())
    }

    /// Prepares an LDE that is produced `size` rows at a time, for one too large for memory.
    fn lde_cosets<E: ValueOver<F>>(
        &self,
        columns: &[impl AsRef<[E]>],
        blowup: usize,
    ) -> Result<Cosets<F, E>, Error> {
        let log_blowup = check_blowup(self, blowup)?;
        Cosets::new(Box::new(self.clone()), readable_columns(columns, self.size())?, log_blowup)
    }
}

/// Returns the input's view and the LDE's number of rows.
fn check_input<'a, F: EcfftField, E: ValueOver<F>>(
    domain: &dyn Blocks<F>,
    columns: &'a [impl AsRef<[E]>],
    blowup: usize,
    allocates: bool,
) -> Result<(Grid<'a, F>, usize), Error> {
    let size = domain.geometry().size();
    let values = readable_columns(columns, size)?;
    check_blowup(domain, blowup)?;
    if allocates {
        ensure_lde_room::<F>(size, blowup, values.columns())?;
    }
    Ok((values, size * blowup))
}

pub(super) fn readable_columns<F, E: ValueOver<F>>(
    columns: &[impl AsRef<[E]>],
    rows: usize,
) -> Result<Grid<'_, F>, Error> {
    let columns: Vec<&[E]> = columns.iter().map(AsRef::as_ref).collect();
    check_columns(rows, columns.iter().map(|column| column.len()))?;
    Ok(Grid::of_columns(columns))
}

pub(super) fn writable_columns<F, E: ValueOver<F>>(
    columns: &mut [impl AsMut<[E]>],
    width: usize,
    rows: usize,
) -> Result<GridMut<'_, F>, Error> {
    check_width(width, columns.len())?;
    let columns: Vec<&mut [E]> = columns.iter_mut().map(AsMut::as_mut).collect();
    check_columns(rows, columns.iter().map(|column| column.len()))?;
    Ok(GridMut::of_columns(columns))
}
