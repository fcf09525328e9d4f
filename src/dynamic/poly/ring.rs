//! Arithmetic on coefficients.

use core::fmt;

use crate::dynamic::{BigUint, Column, Field};
use crate::{Error, poly};

/// Fast arithmetic on polynomials of any length. Coefficients come lowest first, and results have
/// no zeros on top. The ring keeps the tables that it builds, so make one and reuse it.
///
/// ```
/// use ecfft_lde::dynamic::{Column, Field, PolyRing};
///
/// let field: Field = "65537".parse()?;
/// let a = Column::from_integers(&field, [1u8, 1])?;
/// assert_eq!(PolyRing::new(&field).mul(&a, &a)?, Column::from_integers(&field, [1u8, 2, 1])?);
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct PolyRing {
    pub(super) inner: poly::PolyRing,
    field: Field,
}

impl PolyRing {
    /// The ring over `field`. It uses no curve.
    pub fn new(field: &Field) -> Self {
        Self { inner: poly::PolyRing::without_curve(&field.kernel), field: field.clone() }
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// `a·b`.
    pub fn mul(
        &self,
        a: &Column<impl AsRef<[u64]>>,
        b: &Column<impl AsRef<[u64]>>,
    ) -> Result<Column, Error> {
        Ok(self.field.polynomial(self.inner.product(self.field.cells(a)?, self.field.cells(b)?)?))
    }

    /// The quotient and the remainder.
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`] if `divisor` is zero.
    pub fn div_rem(
        &self,
        dividend: &Column<impl AsRef<[u64]>>,
        divisor: &Column<impl AsRef<[u64]>>,
    ) -> Result<(Column, Column), Error> {
        let parts = self.inner.divide(self.field.cells(dividend)?, self.field.cells(divisor)?)?;
        Ok(parts.map(|part| self.field.polynomial(part)).into())
    }

    /// The monic greatest common divisor. It is zero only if both are.
    pub fn gcd(
        &self,
        a: &Column<impl AsRef<[u64]>>,
        b: &Column<impl AsRef<[u64]>>,
    ) -> Result<Column, Error> {
        Ok(self.field.column(self.inner.gcd(self.field.cells(a)?, self.field.cells(b)?)?))
    }

    /// `[g, u, v]`, where `g = u·a + v·b` is the [`gcd`](Self::gcd), and `u` and `v` have the least
    /// degrees possible.
    pub fn xgcd(
        &self,
        a: &Column<impl AsRef<[u64]>>,
        b: &Column<impl AsRef<[u64]>>,
    ) -> Result<[Column; 3], Error> {
        let parts = self.inner.extended_gcd(self.field.cells(a)?, self.field.cells(b)?)?;
        Ok(parts.map(|part| self.field.column(part)))
    }

    /// The remainder of `base^exponent` by `modulus`.
    ///
    /// # Errors
    /// [`Error::ZeroDivisor`] if `modulus` is zero.
    pub fn powmod(
        &self,
        base: &Column<impl AsRef<[u64]>>,
        exponent: &BigUint,
        modulus: &Column<impl AsRef<[u64]>>,
    ) -> Result<Column, Error> {
        let (base, modulus) = (self.field.cells(base)?, self.field.cells(modulus)?);
        Ok(self.field.column(self.inner.power_modulo(base, &exponent.to_u64_digits(), modulus)?))
    }

    /// The inverse of `series` modulo `X^len`.
    ///
    /// # Errors
    /// [`Error::NotInvertible`] if the constant term is 0.
    pub fn inverse_series(
        &self,
        series: &Column<impl AsRef<[u64]>>,
        len: usize,
    ) -> Result<Column, Error> {
        Ok(self.field.column(self.inner.checked_inverse_series(self.field.cells(series)?, len)?))
    }

    /// The roots in the field, each once, in increasing order.
    ///
    /// # Errors
    /// [`Error::ZeroPolynomial`] if `polynomial` is zero.
    pub fn roots(&self, polynomial: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        Ok(self.field.column(self.inner.roots(self.field.cells(polynomial)?)?))
    }

    /// The product of `X − root`. Roots may repeat.
    pub fn polynomial_from_roots(
        &self,
        roots: &Column<impl AsRef<[u64]>>,
    ) -> Result<Column, Error> {
        Ok(self.field.polynomial(self.inner.polynomial_from_roots(self.field.cells(roots)?)?))
    }

    /// `e_0` to `e_n`, where `e_t` is the sum of all products of `t` of the `n` values.
    pub fn elementary_symmetric(
        &self,
        values: &Column<impl AsRef<[u64]>>,
    ) -> Result<Column, Error> {
        Ok(self.field.column(self.inner.elementary_symmetric(self.field.cells(values)?)?))
    }
}

impl fmt::Debug for PolyRing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PolyRing").field("field", &self.field).finish()
    }
}
