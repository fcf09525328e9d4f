//! The context for arithmetic on coefficients.

use crate::Error;
use crate::curve::Curve;
use crate::domain::{PolyDomain, ceil_log2};
use crate::field::{Cells, Column, Field, Scalar};

#[derive(Clone)]
pub(crate) struct PolyRing {
    /// Any domain at the curve's offset; its relatives are the standard domains.
    family: PolyDomain,
}

impl PolyRing {
    pub fn new(curve: &Curve) -> Self {
        Self { family: PolyDomain::new(curve, 1).expect("every curve carries one point") }
    }

    /// The ring that shares `domain`'s tables.
    pub fn beside(domain: &PolyDomain) -> Self {
        Self { family: domain.at_standard_offset() }
    }

    pub fn curve(&self) -> &Curve {
        self.family.curve()
    }

    pub fn field(&self) -> &Field {
        self.family.field()
    }

    /// The smallest standard domain of at least `min_size` points.
    pub(in crate::poly) fn domain(&self, min_size: usize) -> Result<PolyDomain, Error> {
        let log_size = ceil_log2(min_size);
        self.family.check_size(log_size).map(|()| self.family.resized(log_size))
    }

    /// The size of the curve's largest domain.
    pub(in crate::poly) fn capacity(&self) -> usize {
        2usize.saturating_pow(self.family.curve().max_log_size())
    }
}

/// `sum + factor·X^shift·addend`.
pub(super) fn add_shifted(
    sum: Column,
    addend: Cells,
    factor: &Scalar,
    shift: usize,
) -> Result<Column, Error> {
    let len = sum.len().max(shift + addend.len());
    let mut sum = sum.resized(len)?;
    sum.range_mut(shift..).add_multiple(addend, factor);
    Ok(sum.trimmed())
}

pub(crate) fn difference(a: Cells, b: Cells) -> Result<Column, Error> {
    add_shifted(a.padded(a.len().max(b.len()))?, b, &-a.field().one(), 0)
}
