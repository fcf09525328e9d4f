//! The classical domain, a coset of the roots of unity.

use core::fmt;
use core::marker::PhantomData;

use ark_ff::FftField;

use super::polynomials::HasPolynomials;
use super::{Domain, HasBlocks, Lde};
use crate::domain::{self, Blocks, Pair};
use crate::field::Column;
use crate::kernel::Kernel;
use crate::poly::Polynomials;
use crate::{Backend, EcfftField, Error};

/// The points `offset·ω^i` of an FFT-friendly field, in the order of ark's
/// [`Radix2EvaluationDomain`](ark_poly::Radix2EvaluationDomain), on this crate's kernel.
///
/// It lets one generic function serve fields with and without roots of unity.
///
/// ```
/// use ark_bn254::Fr;
/// use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
/// use ecfft_lde::{Domain, Radix2Domain};
///
/// let coefficients = [2, 7, 1, 8].map(Fr::from);
/// let theirs = Radix2EvaluationDomain::<Fr>::new(4).unwrap().fft(&coefficients);
/// assert_eq!(Radix2Domain::<Fr>::new(4)?.fft(&coefficients)?, theirs);
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct Radix2Domain<F> {
    pub(crate) inner: domain::Radix2Domain,
    field: PhantomData<F>,
}

impl<F: EcfftField + FftField> Radix2Domain<F> {
    /// `inner` must be over `F`'s handle.
    pub(crate) fn typed(inner: domain::Radix2Domain) -> Self {
        Self { inner, field: PhantomData }
    }

    /// The domain of the same size whose point 0 is `offset`. It has tables of its own.
    ///
    /// # Errors
    /// [`Error::CollidingOffset`] if `offset` is 0.
    pub fn coset(&self, offset: F) -> Result<Self, Error> {
        self.inner.coset(self.handle().scalar(offset)).map(Self::typed)
    }

    /// The same domain on `limit`, or the next slower backend that is available.
    #[must_use]
    pub fn with_backend(&self, limit: Backend) -> Self {
        Self::typed(self.inner.with_backend(limit))
    }

    /// The same domain, whose LDEs start at `offset`, as a prover's must to avoid the trace's own
    /// points. Without this, an LDE's domain contains this one.
    ///
    /// # Errors
    /// [`Error::CollidingOffset`] if `offset` is 0.
    ///
    /// ```
    /// # use ark_bn254::Fr;
    /// # use ecfft_lde::{Domain, Lde, Radix2Domain};
    /// let domain = Radix2Domain::<Fr>::new(4)?.with_lde_offset(Fr::from(5))?;
    /// let identity: Vec<Fr> = domain.elements().collect();
    /// assert_eq!(domain.lde(&identity, 8)?[0], Fr::from(5));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn with_lde_offset(&self, offset: F) -> Result<Self, Error> {
        self.inner.with_lde_offset(self.handle().scalar(offset)).map(Self::typed)
    }
}

impl<F: EcfftField + FftField> HasBlocks<F> for Radix2Domain<F> {
    fn blocks(&self) -> &dyn Blocks {
        &self.inner
    }

    fn grown(&self, log_blowup: u32) -> Self {
        Self::typed(self.inner.grown(log_blowup))
    }
}

impl<F> HasPolynomials for Radix2Domain<F> {
    fn polynomials(&self) -> &dyn Polynomials {
        &self.inner
    }

    fn batches(&self) -> Box<dyn Iterator<Item = Column> + Send> {
        self.inner.clone().element_batches()
    }

    fn pair<'a>(&'a self, target: &'a Self) -> impl Pair + 'a {
        (&self.inner, &target.inner)
    }
}

impl<F: EcfftField + FftField> Lde<F> for Radix2Domain<F> {}

impl<F: EcfftField + FftField> Domain<F> for Radix2Domain<F> {
    fn new(min_size: usize) -> Result<Self, Error> {
        let kernel = Kernel::of::<F>()?;
        let root = kernel.field().scalar(F::TWO_ADIC_ROOT_OF_UNITY);
        domain::Radix2Domain::new(&kernel, root, F::TWO_ADICITY, min_size).map(Self::typed)
    }
}

impl<F: EcfftField> PartialEq for Radix2Domain<F> {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl<F: EcfftField> Eq for Radix2Domain<F> {}

impl<F: EcfftField> fmt::Debug for Radix2Domain<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Radix2Domain")
            .field("size", &self.inner.size())
            .field("offset", &self.inner.offset().to::<F>())
            .finish_non_exhaustive()
    }
}
