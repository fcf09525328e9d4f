//! Fixed moduli prepared on a domain: REDC, MOD, DIV and CRT.

use core::fmt;
use core::marker::PhantomData;
use std::sync::Arc;

use ark_poly::univariate::DensePolynomial;

use crate::field::{Cells, Column};
use crate::{EcfftField, Error, PolyDomain, poly};

/// A polynomial `A`, prepared so that values on a domain reduce by it in `O(n·log n)`.
///
/// Inputs and results are values on the whole domain.
///
/// ```
/// use ark_poly::{DenseUVPolynomial, univariate::DensePolynomial};
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{Domain, Modulus, PolyDomain};
///
/// let domain = PolyDomain::<Fq>::new(4)?;
/// let x_minus_2 = DensePolynomial::from_coefficients_slice(&[-2, 1].map(Fq::from));
/// let modulus = Modulus::new(&domain, &x_minus_2)?;
///
/// let cube = domain.fft(&[0, 0, 0, 1].map(Fq::from))?;
/// assert_eq!(modulus.remainder(&cube)?, [Fq::from(8); 4]);
/// assert_eq!(domain.ifft(&modulus.quotient(&cube)?)?, [4, 2, 1, 0].map(Fq::from));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct Modulus<F> {
    inner: Arc<poly::Modulus>,
    radix: PolyDomain<F>,
}

impl<F: EcfftField> Modulus<F> {
    /// Prepares `modulus`, in `O(n·log² n)`.
    ///
    /// # Errors
    /// If it is zero, if its degree is above half the domain's size, or if it has roots among both
    /// the even and the odd points.
    pub fn new(domain: &PolyDomain<F>, modulus: &DensePolynomial<F>) -> Result<Self, Error> {
        let inner =
            Arc::new(poly::Modulus::new(&domain.inner, Cells::new(domain.inner.field(), modulus))?);
        Ok(Self { radix: PolyDomain::typed(inner.radix().clone()), inner })
    }

    fn cells<'a>(&'a self, values: &'a [F]) -> Cells<'a> {
        Cells::new(self.inner.domain().field(), values)
    }

    /// `P mod A` (the paper's MOD).
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] unless there is one value a point.
    pub fn remainder(&self, values: &[F]) -> Result<Vec<F>, Error> {
        self.inner.remainder(self.cells(values)).map(Column::into_vec)
    }

    /// The quotient of `P` by `A` (the paper's DIV).
    ///
    /// # Errors
    /// As for [`remainder`](Self::remainder), and [`Error::ModulusVanishes`] if `A` has a root in
    /// the domain.
    pub fn quotient(&self, values: &[F]) -> Result<Vec<F>, Error> {
        self.inner.quotient(self.cells(values)).map(Column::into_vec)
    }

    /// A polynomial congruent to `P/Z` modulo `A`, where `Z` is the vanishing polynomial of
    /// [`radix`](Self::radix) (the paper's REDC). Its degree is at most
    /// `max(deg P − n/2, deg A − 1)`. It costs half as much as a remainder.
    ///
    /// # Errors
    /// As for [`remainder`](Self::remainder).
    pub fn montgomery_reduce(&self, values: &[F]) -> Result<Vec<F>, Error> {
        self.inner.montgomery_reduce(self.cells(values)).map(Column::into_vec)
    }

    /// The moiety without roots of `A` that the reduction uses; the even one if both are.
    pub fn radix(&self) -> &PolyDomain<F> {
        &self.radix
    }
}

/// Two coprime moduli `A` and `B`, prepared so that remainders combine in `O(n·log n)`.
///
/// ```
/// use ark_poly::{DenseUVPolynomial, univariate::DensePolynomial};
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{ChineseRemainder, Domain, PolyDomain};
///
/// let domain = PolyDomain::<Fq>::new(2)?;
/// let linear = |root: i64| DensePolynomial::from_coefficients_slice(&[-root, 1].map(Fq::from));
/// let crt = ChineseRemainder::new(&domain, &linear(1), &linear(2))?;
///
/// // The line through (1, 5) and (2, 7).
/// let line = crt.combine(&[Fq::from(5); 2], &[Fq::from(7); 2])?;
/// assert_eq!(domain.ifft(&line)?, [3, 2].map(Fq::from));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct ChineseRemainder<F: EcfftField> {
    inner: Arc<poly::ChineseRemainder>,
    field: PhantomData<F>,
}

impl<F: EcfftField> ChineseRemainder<F> {
    /// Prepares the moduli, in `O(n·log² n)`.
    ///
    /// # Errors
    /// As for [`Modulus::new`], and [`Error::NotCoprime`] if they share a factor.
    pub fn new(
        domain: &PolyDomain<F>,
        a: &DensePolynomial<F>,
        b: &DensePolynomial<F>,
    ) -> Result<Self, Error> {
        let [a, b] = [a, b].map(|modulus| Cells::new(domain.inner.field(), modulus));
        Ok(Self {
            inner: poly::ChineseRemainder::new(&domain.inner, a, b)?.into(),
            field: PhantomData,
        })
    }

    /// The values of the polynomial of degree below `deg A + deg B` that is congruent to `P`
    /// modulo `A` and to `Q` modulo `B` (the paper's CRT). `p` and `q` are values on the whole
    /// domain, and need not be reduced.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] unless each has one value a point.
    pub fn combine(&self, p: &[F], q: &[F]) -> Result<Vec<F>, Error> {
        let [p, q] = [p, q].map(|values| Cells::new(self.inner.domain().field(), values));
        self.inner.combine(p, q).map(Column::into_vec)
    }
}

fn debug_modulus<F: EcfftField>(domain: &crate::domain::PolyDomain) -> impl fmt::Debug {
    let domain = PolyDomain::<F>::typed(domain.clone());
    fmt::from_fn(move |f| {
        f.debug_struct("Modulus").field("domain", &domain).finish_non_exhaustive()
    })
}

impl<F: EcfftField> fmt::Debug for Modulus<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        debug_modulus::<F>(self.inner.domain()).fmt(f)
    }
}

impl<F: EcfftField> fmt::Debug for ChineseRemainder<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let modulus = debug_modulus::<F>(self.inner.domain());
        f.debug_struct("ChineseRemainder").field("a", &modulus).field("b", &modulus).finish()
    }
}
