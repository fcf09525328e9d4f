//! An LDE produced one coset at a time.

use core::fmt;
use core::marker::PhantomData;

use crate::ark::cast::cells_mut;
use crate::{EcfftField, Error, ValueOver, domain};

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
    inner: domain::Cosets,
    types: PhantomData<(F, E)>,
}

impl<F: EcfftField, E: ValueOver<F>> Cosets<F, E> {
    pub(super) fn typed(inner: domain::Cosets) -> Self {
        Self { inner, types: PhantomData }
    }

    /// The number of cosets, which is the blowup.
    pub fn count(&self) -> usize {
        self.inner.count()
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
        self.inner.positions(coset)
    }

    /// Writes a coset to `out`, row by row: `size` rows of one value a column.
    ///
    /// # Errors
    /// If there is no such coset, or `out` has another length.
    pub fn write(&self, coset: usize, out: &mut [E]) -> Result<(), Error> {
        self.inner
            .write(coset, cells_mut::<F, E>(self.inner.domain().geometry().kernel.field(), out))
    }
}

impl<F, E> fmt::Debug for Cosets<F, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cosets")
            .field("log_blowup", &self.inner.count().ilog2())
            .finish_non_exhaustive()
    }
}
