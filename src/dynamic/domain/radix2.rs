//! The classical domain, a coset of the roots of unity.

use core::fmt;

use num_bigint::BigUint;

use super::lde::HasBlocks;
use super::polynomials::HasPolynomials;
use super::{Domain, Lde};
use crate::Error;
use crate::domain::{self, Blocks, Pair};
use crate::dynamic::Field;
use crate::poly::Polynomials;

/// The points `offset·ω^i` of an FFT-friendly prime, on this crate's kernel.
#[derive(Clone)]
pub struct Radix2Domain {
    inner: domain::Radix2Domain,
    field: Field,
}

impl Radix2Domain {
    /// The smallest group of `n ≥ min_size` roots of unity, with `ω = generator^((p − 1)/n)`. The
    /// multiplicative generator that an ark or `ff` type declares gives that type's order of points.
    ///
    /// # Errors
    /// [`Error::WrongRootOfUnity`] if `generator` is a square, and [`Error::DomainTooLarge`] unless
    /// `n` divides `p − 1`.
    pub fn new(field: &Field, generator: &BigUint, min_size: usize) -> Result<Self, Error> {
        let log_order = field.handle().two_adicity();
        let odd_part = ((field.modulus() - 1u8) >> log_order).to_u64_digits();
        let root = field.scalar(generator, "the generator")?.pow(&odd_part);
        let inner = domain::Radix2Domain::new(&field.kernel, root, log_order, min_size)?;
        Ok(Self { inner, field: field.clone() })
    }

    fn relative(&self, inner: domain::Radix2Domain) -> Self {
        Self { inner, field: self.field.clone() }
    }

    /// The domain of the same size whose point 0 is `offset`.
    ///
    /// # Errors
    /// [`Error::CollidingOffset`] if `offset` is 0.
    pub fn coset(&self, offset: &BigUint) -> Result<Self, Error> {
        Ok(self.relative(self.inner.coset(self.field.scalar(offset, "the offset")?)?))
    }

    /// The same domain, whose LDEs start at `offset`.
    ///
    /// # Errors
    /// [`Error::CollidingOffset`] if `offset` is 0.
    pub fn with_lde_offset(&self, offset: &BigUint) -> Result<Self, Error> {
        Ok(self.relative(self.inner.with_lde_offset(self.field.scalar(offset, "the offset")?)?))
    }
}

impl HasBlocks for Radix2Domain {
    fn blocks(&self) -> &dyn Blocks {
        &self.inner
    }

    fn grown(&self, log_blowup: u32) -> Self {
        self.relative(self.inner.grown(log_blowup))
    }
}

impl HasPolynomials for Radix2Domain {
    fn polynomials(&self) -> &dyn Polynomials {
        &self.inner
    }

    fn pair<'a>(&'a self, target: &'a Self) -> impl Pair + 'a {
        (&self.inner, &target.inner)
    }
}

impl Lde for Radix2Domain {
    fn field(&self) -> &Field {
        &self.field
    }
}

impl Domain for Radix2Domain {}

impl PartialEq for Radix2Domain {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl Eq for Radix2Domain {}

impl fmt::Debug for Radix2Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Radix2Domain");
        fields.field("field", &self.field).field("size", &self.size()).finish_non_exhaustive()
    }
}
