//! Fixed moduli prepared on a domain: REDC, MOD, DIV and CRT.

use core::fmt;
use std::sync::Arc;

use crate::dynamic::{Column, Field, Lde, PolyDomain};
use crate::{Error, poly};

/// A polynomial `A`, prepared so that values on a domain reduce by it in `O(n·log n)`. Inputs and
/// results are values on the whole domain. [The typed one](crate::Modulus) gives the conditions.
#[derive(Clone)]
pub struct Modulus {
    inner: Arc<poly::Modulus>,
    radix: PolyDomain,
}

impl Modulus {
    /// Prepares the polynomial with these coefficients.
    pub fn new(domain: &PolyDomain, modulus: &Column<impl AsRef<[u64]>>) -> Result<Self, Error> {
        let inner = poly::Modulus::new(&domain.inner, domain.field().cells(modulus)?)?;
        Ok(Self { radix: domain.relative(inner.radix().clone()), inner: inner.into() })
    }

    /// `P mod A` (the paper's MOD).
    pub fn remainder(&self, values: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        let field = self.radix.field();
        Ok(field.column(self.inner.remainder(field.cells(values)?)?))
    }

    /// The quotient of `P` by `A` (the paper's DIV).
    pub fn quotient(&self, values: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        let field = self.radix.field();
        Ok(field.column(self.inner.quotient(field.cells(values)?)?))
    }

    /// A polynomial congruent to `P/Z` modulo `A`, where `Z` is the vanishing polynomial of
    /// [`radix`](Self::radix) (the paper's REDC).
    pub fn montgomery_reduce(&self, values: &Column<impl AsRef<[u64]>>) -> Result<Column, Error> {
        let field = self.radix.field();
        Ok(field.column(self.inner.montgomery_reduce(field.cells(values)?)?))
    }

    /// The moiety without roots of `A` that the reduction uses.
    pub fn radix(&self) -> &PolyDomain {
        &self.radix
    }
}

/// Two coprime moduli `A` and `B`, prepared so that remainders combine in `O(n·log n)`.
#[derive(Clone)]
pub struct ChineseRemainder {
    inner: Arc<poly::ChineseRemainder>,
    field: Field,
}

impl ChineseRemainder {
    /// Prepares the polynomials with these coefficients.
    pub fn new(
        domain: &PolyDomain,
        a: &Column<impl AsRef<[u64]>>,
        b: &Column<impl AsRef<[u64]>>,
    ) -> Result<Self, Error> {
        let field = domain.field();
        let inner = poly::ChineseRemainder::new(&domain.inner, field.cells(a)?, field.cells(b)?)?;
        Ok(Self { inner: inner.into(), field: field.clone() })
    }

    /// The values of the least polynomial that is congruent to `P` modulo `A` and to `Q` modulo `B`
    /// (the paper's CRT). `p` and `q` are values on the whole domain.
    pub fn combine(
        &self,
        p: &Column<impl AsRef<[u64]>>,
        q: &Column<impl AsRef<[u64]>>,
    ) -> Result<Column, Error> {
        Ok(self.field.column(self.inner.combine(self.field.cells(p)?, self.field.cells(q)?)?))
    }
}

impl fmt::Debug for Modulus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Modulus").field("radix", &self.radix).finish_non_exhaustive()
    }
}

impl fmt::Debug for ChineseRemainder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChineseRemainder").field("field", &self.field).finish_non_exhaustive()
    }
}
