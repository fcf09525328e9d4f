//! The low-degree extension, for every kind of domain.

use super::Cosets;
use crate::ark::cast::{all_values, cells_mut, matrix, matrix_mut, values};
use crate::domain::Blocks;
use crate::field::Field;
use crate::kernel::Kernel;
use crate::{Backend, EcfftField, Error, ValueOver};

/// A face of a core domain. Being private, this trait also seals the public ones.
pub(crate) trait HasBlocks<F>: Send + Sync {
    fn blocks(&self) -> &dyn Blocks;

    /// The caller has checked the blowup.
    fn grown(&self, log_blowup: u32) -> Self;

    fn handle(&self) -> &Field {
        self.blocks().geometry().kernel.field()
    }
}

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
/// Every method fails if the blowup is no power of two, if a length does not match the domain,
/// if the larger domain is past the curve's limit, or if the result and the tables that are still to
/// build cannot fit in memory.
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
#[allow(private_bounds)]
pub trait Lde<F: EcfftField>: HasBlocks<F> + Clone + 'static {
    /// The number of points, a power of two.
    fn size(&self) -> usize {
        self.blocks().size()
    }

    /// The base-2 logarithm of the size.
    fn log_size(&self) -> u32 {
        self.blocks().geometry().log_size
    }

    /// The kernel in use.
    fn backend(&self) -> Backend {
        self.blocks().geometry().kernel.backend()
    }

    /// The domain on which an LDE by `blowup` lies.
    fn lde_domain(&self, blowup: usize) -> Result<Self, Error> {
        Ok(self.grown(self.blocks().check_blowup(blowup)?))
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
        matrix::<F, E>(self.handle(), columns)
            .lde_columns(self.blocks(), blowup)
            .map(all_values::<F, E>)
    }

    /// Extends many columns into `out`: as many columns, of `blowup·size` values each.
    fn lde_columns_into<E: ValueOver<F>>(
        &self,
        columns: &[impl AsRef<[E]>],
        blowup: usize,
        out: &mut [impl AsMut<[E]>],
    ) -> Result<(), Error> {
        let out = matrix_mut::<F, E>(self.handle(), out);
        matrix::<F, E>(self.handle(), columns).lde_columns_into(self.blocks(), blowup, out)
    }

    /// Extends many columns to one matrix, stored row by row, as a prover hashes it.
    fn lde_rows<E: ValueOver<F>>(
        &self,
        columns: &[impl AsRef<[E]>],
        blowup: usize,
    ) -> Result<Vec<E>, Error> {
        matrix::<F, E>(self.handle(), columns).lde_rows(self.blocks(), blowup).map(values::<F, E>)
    }

    /// Extends many columns into `out`, row by row: `blowup·size` rows of one value a column.
    fn lde_rows_into<E: ValueOver<F>>(
        &self,
        columns: &[impl AsRef<[E]>],
        blowup: usize,
        out: &mut [E],
    ) -> Result<(), Error> {
        let out = cells_mut::<F, E>(self.handle(), out);
        matrix::<F, E>(self.handle(), columns).lde_rows_into(self.blocks(), blowup, out)
    }

    /// Prepares an LDE that is produced `size` rows at a time, for one too large for memory.
    fn lde_cosets<E: ValueOver<F>>(
        &self,
        columns: &[impl AsRef<[E]>],
        blowup: usize,
    ) -> Result<Cosets<F, E>, Error> {
        matrix::<F, E>(self.handle(), columns).lde_cosets(self.blocks(), blowup).map(Cosets::typed)
    }
}

/// Runs at least `count` of `F`'s butterflies on data that stays in cache, for the `butterfly-limit`
/// benchmark. It does nothing for a type that is no field.
#[doc(hidden)]
pub fn __bare_butterflies<F: EcfftField>(count: usize) {
    if let Ok(kernel) = Kernel::of::<F>() {
        kernel.spin(count);
    }
}
