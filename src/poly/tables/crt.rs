//! CRT: the polynomial with given remainders by two fixed moduli.

use super::Modulus;
use crate::Error;
use crate::domain::PolyDomain;
use crate::field::{Cells, Column, Grid, GridMut};
use crate::poly::PolyRing;

/// Each of the two coprime moduli multiplies by the other's inverse as it reduces.
pub(crate) struct ChineseRemainder {
    a: Modulus,
    b: Modulus,
}

impl ChineseRemainder {
    pub fn new(domain: &PolyDomain, a: Cells, b: Cells) -> Result<Self, Error> {
        Modulus::check(domain, a)?;
        Modulus::check(domain, b)?;
        let [divisor, v, u] = PolyRing::beside(domain).extended_gcd(a, b)?;
        if divisor.len() != 1 {
            return Err(Error::NotCoprime);
        }
        Ok(Self {
            a: Modulus::with_multiplier(domain, a, u.cells())?,
            b: Modulus::with_multiplier(domain, b, v.cells())?,
        })
    }

    pub fn domain(&self) -> &PolyDomain {
        self.a.domain()
    }

    pub fn combine(&self, p: Cells, q: Cells) -> Result<Column, Error> {
        let (mut sum, q) = (self.a.remainder(p)?, self.b.remainder(q)?);
        let inputs = [&q, &self.a.table, &self.b.table].map(Grid::column);
        self.domain()
            .kernel()
            .update([GridMut::column(&mut sum)], inputs, |[p], [q, a, b]| [p * b + q * a]);
        Ok(sum)
    }
}
