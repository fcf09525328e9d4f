//! Arithmetic on coefficients.

use core::fmt;
use core::marker::PhantomData;

use ark_poly::univariate::DensePolynomial;

use crate::ark::cast::{polynomial, polynomials};
use crate::field::{Cells, Column};
use crate::kernel::Kernel;
use crate::{Curve, EcfftField, Error, poly};

/// Fast arithmetic on ark's [`DensePolynomial`](ark_poly::univariate::DensePolynomial)s of any
/// length, over a field where ark's own would panic for want of roots of unity.
///
/// The ring keeps the tables that its operations have built, so make one and reuse it. Clones
/// share them. It needs no curve, and any operation may fail with [`Error::OutOfMemory`].
///
/// The costs given are for prime fields. An extension field takes a factor `log n` more on a curve,
/// and Karatsuba's `O(n^1.59)` with neither a curve nor roots of unity.
///
/// ```
/// use ark_poly::{DenseUVPolynomial, univariate::DensePolynomial};
/// use ark_secp256k1::Fq;
/// use ecfft_lde::PolyRing;
///
/// let ring = PolyRing::<Fq>::new()?;
/// let a = ring.polynomial_from_roots(&[1, 2].map(Fq::from))?;
/// assert_eq!(a.coeffs, [2, -3, 1].map(Fq::from));
///
/// let b = DensePolynomial::from_coefficients_vec((1..500).map(Fq::from).collect());
/// let (quotient, remainder) = ring.div_rem(&ring.mul(&a, &b)?, &b)?;
/// assert_eq!((quotient, remainder.coeffs), (a, vec![]));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct PolyRing<F> {
    pub(super) inner: poly::PolyRing,
    field: PhantomData<F>,
}

impl<F: EcfftField> PolyRing<F> {
    /// The ring over any field. It has the built-in curve if there is one, for the operations that
    /// are faster on a curve.
    ///
    /// # Errors
    /// [`Error::NotAField`] if the type does not compute like one.
    pub fn new() -> Result<Self, Error> {
        Ok(Self { inner: poly::PolyRing::with_builtin(&Kernel::of::<F>()?), field: PhantomData })
    }

    /// The ring on `curve`.
    pub fn with_curve(curve: &Curve<F>) -> Self {
        Self { inner: poly::PolyRing::new(&curve.inner), field: PhantomData }
    }

    pub(super) fn cells<'a>(&'a self, values: &'a [F]) -> Cells<'a> {
        Cells::new(self.inner.field(), values)
    }

    /// `a·b`, in `O(n·log n)`.
    pub fn mul(
        &self,
        a: &DensePolynomial<F>,
        b: &DensePolynomial<F>,
    ) -> Result<DensePolynomial<F>, Error> {
        self.inner.product(self.cells(a), self.cells(b)).map(polynomial)
    }

    /// The quotient and the remainder, in `O(n·log n)`.
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`] if `divisor` is zero.
    pub fn div_rem(
        &self,
        dividend: &DensePolynomial<F>,
        divisor: &DensePolynomial<F>,
    ) -> Result<(DensePolynomial<F>, DensePolynomial<F>), Error> {
        self.inner.divide(self.cells(dividend), self.cells(divisor)).map(polynomials)
    }

    /// The monic greatest common divisor, in `O(n·log² n)`. It is zero only if both are.
    pub fn gcd(
        &self,
        a: &DensePolynomial<F>,
        b: &DensePolynomial<F>,
    ) -> Result<DensePolynomial<F>, Error> {
        self.inner.gcd(self.cells(a), self.cells(b)).map(polynomial)
    }

    /// `[g, u, v]`, where `g = u·a + v·b` is the [`gcd`](Self::gcd), and `u` and `v` have the least
    /// degrees possible. So if `g` is 1, `u` is the inverse of `a` modulo `b`.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// let ring = ecfft_lde::PolyRing::<Fq>::new()?;
    /// let a = ring.polynomial_from_roots(&[1, 2].map(Fq::from))?;
    /// let b = ring.polynomial_from_roots(&[1, 3].map(Fq::from))?;
    /// let [g, u, v] = ring.xgcd(&a, &b)?;
    /// assert_eq!(g.coeffs, [-1, 1].map(Fq::from));
    /// assert_eq!(ring.mul(&u, &a)? + ring.mul(&v, &b)?, g);
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn xgcd(
        &self,
        a: &DensePolynomial<F>,
        b: &DensePolynomial<F>,
    ) -> Result<[DensePolynomial<F>; 3], Error> {
        Ok(self.inner.extended_gcd(self.cells(a), self.cells(b))?.map(polynomial))
    }

    /// The remainder of `base^exponent` by `modulus`, in `O(n·log n)` for each bit of the exponent.
    /// That is in little-endian words, as for ark's `pow`.
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`] if `modulus` is zero.
    pub fn powmod(
        &self,
        base: &DensePolynomial<F>,
        exponent: impl AsRef<[u64]>,
        modulus: &DensePolynomial<F>,
    ) -> Result<DensePolynomial<F>, Error> {
        let (base, modulus) = (self.cells(base), self.cells(modulus));
        self.inner.power_modulo(base, exponent.as_ref(), modulus).map(polynomial)
    }

    /// The inverse of `series` modulo `X^len`, in `O(len·log len)`.
    ///
    /// # Errors
    /// [`Error::NotInvertible`] if the constant term is 0.
    pub fn inverse_series(
        &self,
        series: &DensePolynomial<F>,
        len: usize,
    ) -> Result<DensePolynomial<F>, Error> {
        self.inner.checked_inverse_series(self.cells(series), len).map(polynomial)
    }

    /// The roots in the field, each once, in increasing order. In a field of `q` elements that takes
    /// `O(n·log² n·log(q·n))` on average.
    ///
    /// # Errors
    /// [`Error::ZeroPolynomial`] if `polynomial` is zero.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// let ring = ecfft_lde::PolyRing::<Fq>::new()?;
    /// let cubic = ring.polynomial_from_roots(&[5, 2, 5].map(Fq::from))?;
    /// assert_eq!(ring.roots(&cubic)?, [2, 5].map(Fq::from));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn roots(&self, polynomial: &DensePolynomial<F>) -> Result<Vec<F>, Error> {
        self.inner.roots(self.cells(polynomial)).map(Column::into_vec)
    }

    /// The product of `X − root`, in `O(n·log² n)`. Roots may repeat.
    pub fn polynomial_from_roots(&self, roots: &[F]) -> Result<DensePolynomial<F>, Error> {
        self.inner.polynomial_from_roots(self.cells(roots)).map(polynomial)
    }

    /// `e_0` to `e_n`, where `e_t` is the sum of all products of `t` of the `n` values, in
    /// `O(n·log² n)`.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// let ring = ecfft_lde::PolyRing::<Fq>::new()?;
    /// assert_eq!(ring.elementary_symmetric(&[2, 3, 4].map(Fq::from))?, [1, 9, 26, 24].map(Fq::from));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn elementary_symmetric(&self, values: &[F]) -> Result<Vec<F>, Error> {
        self.inner.elementary_symmetric(self.cells(values)).map(Column::into_vec)
    }
}

impl<F: EcfftField> fmt::Debug for PolyRing<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut ring = f.debug_struct("PolyRing");
        match self.inner.curve() {
            Some(curve) => ring.field("curve", &Curve::<F>::typed(curve.clone())).finish(),
            None => ring.finish_non_exhaustive(),
        }
    }
}
